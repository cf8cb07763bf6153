import { inputError } from "../../errors.js";
import { formatNumber } from "../../units.js";
import { coordinatesAlong } from "../coordinates.js";
import { knotBefore } from "../formula/spline.js";
import type { Axis, InputArray } from "../problem.js";
import type { PeriodicInterpolator } from "./resample.js";

/** A file that is to be resampled is first read on axes of its own, whose rising `knots` need not be evenly spaced. */
type FileAxis = Axis & { knots?: Float64Array };

/** A file that should hold one value for each point of a grid. */
export interface ArrayRequest {
  key: string;
  /** The field, which names the default dataset. */
  name: string;
  /** All the fields of the run, whose names a header may use. */
  fields?: readonly string[];
  file: string;
  dataset?: string;
  /** Which snapshot to read. */
  time?: number;
  index?: number;
  resample?: boolean;
  periodicInterpolator?: PeriodicInterpolator;
  /** Whether it is an initial field, but no component. */
  isReal?: boolean;
  /** Whether it is one of `[tables]`. It then has no axes, and gives its arguments and then its values. */
  isTable?: boolean;
  /** Whether a text table must have more than one column. */
  hasCoordinates?: boolean;
  axes: readonly FileAxis[];
  warnings: string[];
  /** The points, by their numbers, whose values do not count and need not be finite. */
  isUnused?: (point: number) => boolean;
}

export type ArrayValues = Pick<InputArray, "complex" | "buffer">;

export const labelOf = ({ key, file }: ArrayRequest): string => `${key}: ${file}`;

export function refuse(request: ArrayRequest, cause: string): never {
  throw inputError(labelOf(request), cause);
}

export function warn(request: ArrayRequest, text: string): void {
  request.warnings.push(`${labelOf(request)}: ${text}`);
}

/** Returns only if neither key is given. */
export function refuseSnapshotKeys(request: ArrayRequest): undefined {
  const key = (["time", "index"] as const).find((name) => request[name] !== undefined);
  return key && refuse(request, `it holds one array, and no series of snapshots. Remove ${key}.`);
}

export const isComponent = ({ key, name, isReal }: ArrayRequest): boolean =>
  key.startsWith("initial.") && name !== "long_wave" && !isReal;

export const gridShape = ({ axes }: ArrayRequest): number[] => axes.map(({ points }) => points).reverse();
export const product = (shape: readonly number[]): number => shape.reduce((count, length) => count * length, 1);
export const formatShape = (shape: readonly (number | string)[]): string => `(${shape.join(", ")})`;

/** The given order comes first. */
export function permutationsOf<Item>(items: readonly Item[]): Item[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((first, index) => permutationsOf(items.toSpliced(index, 1)).map((rest) => [first, ...rest]));
}

/** Lengths of 1 do not count: MATLAB has no true vectors. */
export const squeezed = (shape: readonly number[]): number[] => shape.filter((length) => length !== 1);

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
  return "Change grid.intervals, or add resample = true to interpolate from the file's own coordinates.";
}

export function requireGridShape(request: ArrayRequest, shape: readonly number[], subject = "the array"): void {
  if (fitsGrid(request, shape)) return;
  const wanted = gridShape(request);
  const order = formatShape(request.axes.map(({ name }) => name).reverse());
  const shapes = `${subject} has shape ${formatShape(shape)}, but the grid needs ${formatShape(wanted)}, as ${order}.`;
  refuse(request, `${shapes} ${explainShape(squeezed(shape), wanted)}`);
}

/** The point of an axis that a coordinate stands for, allowing for a table that was rounded to a few digits. Else -1. */
export function indexOn({ from, points, spacing, knots }: FileAxis, coordinate: number): number {
  if (knots) {
    const before = knotBefore((knot) => knots[knot], points, coordinate);
    return knots[before] === coordinate ? before : -1;
  }
  const position = (coordinate - from) / spacing;
  const index = Math.abs(Math.round(position));
  return index < points && Math.abs(position - index) <= 1 / 20 ? index : -1;
}

function matchesAxis(coordinates: Float64Array, axis: Axis): boolean {
  return coordinates.length === axis.points && coordinates.every((value, index) => indexOn(axis, value) === index);
}

/** 1 if these are the points of an axis, -1 if they are in reverse, and otherwise nothing. */
export function directionOf(coordinates: Float64Array, axis: Axis): number | undefined {
  return matchesAxis(coordinates, axis) ? 1 : matchesAxis(coordinates.toReversed(), axis) ? -1 : undefined;
}

export const runsOneWay = (values: Float64Array): boolean =>
  values.every((value, at) => at === 0 || (value - values[at - 1]) * (values[1] - values[0]) > 0);

export const gridEnds = (axis: Axis): number[] => [axis.from, coordinatesAlong(axis)(axis.points - 1)];

export function describeEnds(values: ArrayLike<number>): string {
  return `${formatNumber(values[0], 8)} to ${formatNumber(values[values.length - 1], 8)}`;
}
