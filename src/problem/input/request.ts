import { inputError } from "../../errors.js";
import type { Axis, InputArray } from "../problem.js";

/** A file that should hold one value for each point of a grid. */
export interface ArrayRequest {
  key: string;
  /** The field, which names the default dataset. */
  name: string;
  /** All the fields of the run, whose names a header may use. */
  fields?: readonly string[];
  file: string;
  dataset?: string;
  axes: readonly Axis[];
  warnings: string[];
}

export type ArrayValues = Pick<InputArray, "complex" | "buffer">;

export const labelOf = ({ key, file }: ArrayRequest): string => `${key}: ${file}`;

export function refuse(request: ArrayRequest, cause: string): never {
  throw inputError(labelOf(request), cause);
}

export function warn(request: ArrayRequest, text: string): void {
  request.warnings.push(`${labelOf(request)}: ${text}`);
}

export const gridShape = ({ axes }: ArrayRequest): number[] => axes.map(({ points }) => points).reverse();
export const product = (shape: readonly number[]): number => shape.reduce((count, length) => count * length, 1);
export const formatShape = (shape: readonly (number | string)[]): string => `(${shape.join(", ")})`;

/** Lengths of 1 do not count: MATLAB has no true vectors. */
const squeezed = (shape: readonly number[]): number[] => shape.filter((length) => length !== 1);

export function fitsGrid(request: ArrayRequest, shape: readonly number[]): boolean {
  return String(squeezed(shape)) === String(gridShape(request));
}

function explainShape(found: readonly number[], wanted: readonly number[]): string {
  if (String(found.toReversed()) === String(wanted)) {
    return "It is transposed: save its transpose (u.T), so that x runs along the last axis.";
  }
  if (found.length === wanted.length && found.every((length, axis) => Math.abs(length - wanted[axis]) <= 1)) {
    return "n intervals are n points on a periodic axis, without the far end, and n + 1 with walls.";
  }
  if (product(found) === product(wanted)) return "Reshape it.";
  return "Change grid.intervals, or resample the values.";
}

export function requireGridShape(request: ArrayRequest, shape: readonly number[], subject = "the array"): void {
  if (fitsGrid(request, shape)) return;
  const wanted = gridShape(request);
  const order = formatShape(request.axes.map(({ name }) => name).reverse());
  const shapes = `${subject} has shape ${formatShape(shape)}, but the grid needs ${formatShape(wanted)}, as ${order}.`;
  refuse(request, `${shapes} ${explainShape(squeezed(shape), wanted)}`);
}

/** Whether these are the points of an axis, allowing for a table that was rounded to a few digits. */
export function matchesAxis(coordinates: Float64Array, { from, points, spacing }: Axis): boolean {
  const near = (value: number, index: number): boolean => Math.abs(value - (from + index * spacing)) <= spacing / 20;
  return coordinates.length === points && coordinates.every(near);
}
