// Which dimension of a stored array is which axis of the grid.
import type { Coordinates } from "./coordinates.js";
import { type ArrayRequest, directionOf, permutationsOf } from "./request.js";
import type { Container, Dimension, StoredArray } from "./stored-array.js";

const AXIS_NAME = /^(?:n_?|dim_?)?([xyz])(?:[_ ]?(?:dim|axis|coords?|grid|points)| *[([].*)?$/i;

export interface AxisOrder {
  /** The dimension of x, then of y and z. */
  dimensions: readonly number[];
  /** Whether the file says so. */
  isStated: boolean;
}

/** By its name, or by the attribute `axis` of its coordinates, as the CF conventions have it. */
function letterOf({ arrays }: Container, { names, scale }: Dimension = { names: [] }): string | undefined {
  const stated = arrays.find(({ name }) => name === scale)?.attribute?.("axis") ?? [];
  return [...names, ...stated].map((name) => AXIS_NAME.exec(String(name))?.[1].toLowerCase()).find(Boolean);
}

/** `spatial` are the array's dimensions in space, one for each axis. Unless the file says otherwise, x is the last. */
export async function findAxisOrder(
  { axes }: ArrayRequest,
  container: Container,
  array: StoredArray,
  spatial: readonly number[],
  coordinates: Coordinates,
): Promise<AxisOrder> {
  const usual = spatial.toReversed();
  if (axes.length === 1) return { dimensions: usual, isStated: true };
  const letters = new Map(usual.map((dimension) => [dimension, letterOf(container, array.dimensions?.()[dimension])]));
  const bearing = (letter: string): number[] => usual.filter((dimension) => letters.get(dimension) === letter);
  // This also makes a plane of x and y from one of x and z, or of y and z.
  const byName = ["x", "y", "z"].map(bearing).flatMap((found) => (found.length === 1 ? found : []));
  if (byName.length === axes.length) return { dimensions: byName, isStated: true };

  const stated: (number | undefined)[] = [];
  for (const axis of axes) {
    const named = bearing(axis.name);
    stated.push(named.length === 1 ? named[0] : await coordinates.dimensionInMesh(axis, usual));
  }
  const orders = permutationsOf(usual).filter((order) => order.every((one, axis) => (stated[axis] ?? one) === one));
  if (orders.length === 1) return { dimensions: orders[0], isStated: true };

  const scales = new Map<number, Float64Array | undefined>();
  for (const dimension of usual) scales.set(dimension, await coordinates.attached(dimension));
  const hasScaleOf = (dimension: number, axis: number): boolean => {
    const scale = scales.get(dimension);
    return scale !== undefined && directionOf(scale, axes[axis]) !== undefined;
  };
  return { dimensions: orders.find((order) => order.every(hasScaleOf)) ?? orders[0] ?? usual, isStated: false };
}
