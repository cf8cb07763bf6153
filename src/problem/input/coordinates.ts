// The coordinates that a file keeps beside an array.
import type { Axis } from "../problem.js";
import { unpacked } from "./packing.js";
import { type ArrayRequest, product, squeezed } from "./request.js";
import { type Container, type StoredArray, strideOf } from "./stored-array.js";

/** The first `count` values along one dimension. Nothing if the array is complex. */
async function lineOf(
  request: ArrayRequest,
  array: StoredArray,
  dimension: number,
  count: number,
): Promise<Float64Array | undefined> {
  // What is remarkable in the packing of coordinates shows when they are compared with the grid.
  const source = unpacked({ ...request, warnings: [] }, array);
  if (source.complex) return undefined;
  const stride = strideOf(array, dimension);
  const line = new Float64Array(count);
  let [filled, passed] = [0, 0];
  for await (const piece of source.pieces()) {
    for (; filled < count && filled * stride < passed + piece.length; filled++) {
      line[filled] = piece[filled * stride - passed];
    }
    if (filled === count) break;
    passed += piece.length;
  }
  return line;
}

/** Nothing unless it is one line of real numbers. */
export async function vectorIn(request: ArrayRequest, array: StoredArray): Promise<Float64Array | undefined> {
  const length = product(array.shape);
  if (!array.hasNumbers || squeezed(array.shape).length > 1) return undefined;
  return lineOf(request, array, Math.max(0, array.shape.indexOf(length)), length);
}

export class Coordinates {
  constructor(
    private readonly request: ArrayRequest,
    private readonly container: Container,
    private readonly field: StoredArray,
  ) {}

  /** Arrays of numbers named after an axis: first those in the field's own group, then those at the root. */
  private namedAfter({ name }: Axis): StoredArray[] {
    const group = this.field.name.replace(/[^/]*$/, "");
    return [group, ""]
      .flatMap((prefix) => [prefix + name, prefix + name.toUpperCase()])
      .flatMap((path) => this.container.arrays.filter((array) => array.name === path))
      .filter((array) => array !== this.field && array.hasNumbers);
  }

  private meshOf(axis: Axis): StoredArray | undefined {
    return this.namedAfter(axis).find(({ shape }) => String(shape) === String(this.field.shape));
  }

  private async vector(array: StoredArray | undefined, length: number): Promise<Float64Array | undefined> {
    if (!array?.hasNumbers || String(squeezed(array.shape)) !== String(length)) return undefined;
    return vectorIn(this.request, array);
  }

  /** Those that the file attaches to a dimension. */
  attached(dimension: number): Promise<Float64Array | undefined> {
    const name = this.field.dimensions?.()[dimension]?.scale;
    const scale = this.container.arrays.find((array) => array.name === name && array !== this.field);
    return this.vector(scale, this.field.shape[dimension]);
  }

  /** The one dimension along which an axis varies in a mesh, as meshgrid and ndgrid make it. */
  async dimensionInMesh(axis: Axis, dimensions: readonly number[]): Promise<number | undefined> {
    const mesh = this.meshOf(axis);
    if (!mesh) return undefined;
    const varying: number[] = [];
    for (const dimension of dimensions) {
      const pair = await lineOf(this.request, mesh, dimension, 2);
      if (pair && pair[0] !== pair[1]) varying.push(dimension);
    }
    return varying.length === 1 ? varying[0] : undefined;
  }

  /** Those of the axis that runs along a dimension, from wherever the file has them. */
  async along(axis: Axis, dimension: number): Promise<Float64Array | undefined> {
    let line = await this.attached(dimension);
    for (const array of this.namedAfter(axis)) line ??= await this.vector(array, axis.points);
    const mesh = this.meshOf(axis);
    return line ?? (mesh && lineOf(this.request, mesh, dimension, axis.points));
  }
}
