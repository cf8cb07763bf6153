// psigrid takes MATLAB's u(x, y, z), as ndgrid makes it. But meshgrid makes u(y, x, z), and SciPy saves u[z, y, x] as it is.
import { partReader } from "./array-values.js";
import {
  type ArrayRequest,
  type ArrayValues,
  formatShape,
  gridShape,
  product,
  refuse,
  squeezed,
  warn,
} from "./request.js";
import type { StoredArray } from "./stored-array.js";

const ROUNDING = 1e-6;

const orderOf = ({ axes }: ArrayRequest, name: string): string => name + formatShape(axes.map((axis) => axis.name));
const meshesOf = ({ axes }: ArrayRequest): string => axes.map(({ name }) => name.toUpperCase()).join(", ");

/** Says in MATLAB's terms that an array has its axes in another order. Returns if that is not what is wrong with it. */
export function refuseMatlabSize(request: ArrayRequest, { name, shape }: StoredArray): void {
  const [size, wanted] = [squeezed(shape).reverse(), gridShape(request).reverse()];
  if (String(size.toSorted()) !== String(wanted.toSorted())) return;
  const cause = `${name} has size ${size.join(" x ")}, but the grid needs ${wanted.join(" x ")}, as ${orderOf(request, name)}.`;
  const fix = wanted.length === 2 ? `${name}.' (${name}.T from SciPy)` : "it permuted";
  refuse(request, `${cause} It is transposed: save ${fix}, or save the meshes ${meshesOf(request)} with it.`);
}

/** Whether it matters that x and another axis of its length are exchanged. */
function isChangedBySwap(request: ArrayRequest, values: ArrayValues, other: number): boolean {
  const lengths = gridShape(request).reverse();
  const [length, stride, points] = [lengths[0], product(lengths.slice(0, other)), product(lengths)];
  if (lengths[other] !== length) return false;
  let [largest, change] = [0, 0];
  for (const valueAt of (values.complex ? [0, 1] : [0]).map((part) => partReader(values, part))) {
    for (let point = 0; point < points; point++) {
      const shift = (Math.floor(point / stride) % length) - (point % length);
      largest = Math.max(largest, Math.abs(valueAt(point)));
      change = Math.max(change, Math.abs(valueAt(point) - valueAt(point + shift * (1 - stride))));
    }
  }
  return change > ROUNDING * largest;
}

/** With axes of one length, the size cannot show the slip. */
export function warnOfMatlabOrder(request: ArrayRequest, { name }: StoredArray, values: ArrayValues): void {
  if (!request.axes.some((_, other) => other > 0 && isChangedBySwap(request, values, other))) return;
  const cause = `it is read as ${orderOf(request, name)}, as ndgrid makes it, but meshgrid and SciPy give another order.`;
  warn(request, `${cause} Save the meshes ${meshesOf(request)} with it to settle this.`);
}
