import type { Backend } from "../../backend/backend.js";
import { inputError } from "../../errors.js";
import { suggest } from "../../problem/suggest.js";
import type { Result, ResultAxis } from "../../storage/read-result.js";
import { formatNumber } from "../../units.js";
import { nearestIndex } from "./raster.js";

const QUANTITIES = ["density", "phase", "spectrum"] as const;
type Quantity = (typeof QUANTITIES)[number];

type AxisName = ResultAxis["name"];

export interface PictureOptions {
  /** "density" by default. Of a real field, such as `long_wave`, that shows the field itself. */
  quantity?: Quantity;
  /** By default, every component. */
  field?: string;
  /** The snapshot nearest to this time. By default the last, or in 1D all of them as a map of space and time. */
  time?: number;
  /** In 3D, the planes to show, as in `{ z: 0 }`. By default three, through the centre of mass. */
  slice?: Partial<Record<AxisName, number>>;
  /** The part to show, as in `{ x: [-5, 5] }`. Of a spectrum, these are wavenumbers. */
  window?: Partial<Record<AxisName, readonly [number, number]>>;
  /** A logarithmic scale. By default only for a spectrum. */
  log?: boolean;
}

/** Options that have been checked against a result. */
export interface Picture {
  result: Result;
  quantity: Quantity;
  fields: readonly string[];
  complex: boolean;
  /** Absent for a map of space and time. */
  snapshot?: number;
  slice: NonNullable<PictureOptions["slice"]>;
  window: NonNullable<PictureOptions["window"]>;
  log: boolean;
  /** For the transforms of a spectrum. By default WebAssembly, which needs no build. */
  backend?: Backend;
}

const MOST_COMPONENTS = 9;

export const componentsOf = ({ fields }: Result): string[] =>
  fields.filter(({ complex }) => complex).map(({ name }) => name);

export const holdsGroundState = ({ attributes }: Result): boolean => attributes.scheme === "ground-state";

export function isEvenlySpaced({ coordinates }: ResultAxis): boolean {
  const spacing = coordinates[1] - coordinates[0];
  return coordinates.every(
    (value, index) => index === 0 || Math.abs(value - coordinates[index - 1] - spacing) < spacing / 100,
  );
}

function requireWithin(key: string, value: number, values: Float64Array, what: string): void {
  const [first, last] = [values[0], values[values.length - 1]];
  // Half a step of grace, so that a rounded end is still inside.
  const grace = values.length > 1 ? Math.abs(values[1] - first) / 2 : 1e-6 * Math.abs(first);
  const [low, high] = [Math.min(first, last), Math.max(first, last)];
  if (typeof value === "number" && value >= low - grace && value <= high + grace) return;
  throw inputError(key, `${value} is outside ${what}, from ${formatNumber(first, 8)} to ${formatNumber(last, 8)}.`);
}

function axisNamed({ axes }: Result, key: string, name: string): ResultAxis {
  const axis = axes.find((candidate) => candidate.name === name);
  if (axis) return axis;
  throw inputError(key, `the result has no axis "${name}". Its axes are ${axes.map((one) => one.name).join(", ")}.`);
}

function chooseFields(result: Result, field: string | undefined): string[] {
  const names = result.fields.map(({ name }) => name);
  if (field !== undefined && !names.includes(field)) {
    throw inputError("field", `the result has no field "${field}". ${suggest(String(field), names)}`);
  }
  const fields = field === undefined ? componentsOf(result) : [field];
  if (fields.length > MOST_COMPONENTS) {
    throw inputError(
      "field",
      `${fields.length} components are too many for one picture. Choose one, such as ${fields[0]}.`,
    );
  }
  return fields;
}

export function checkPicture(result: Result, options: PictureOptions): Picture {
  const { quantity = "density", time, slice = {}, window = {}, log = quantity === "spectrum" } = options;
  const { axes, times } = result;
  if (!QUANTITIES.includes(quantity)) {
    throw inputError("quantity", `"${quantity}" is not known. ${suggest(String(quantity), QUANTITIES)}`);
  }
  const fields = chooseFields(result, options.field);
  const complex = componentsOf(result).includes(fields[0]);
  if (quantity === "phase" && !complex) throw inputError("quantity", `${fields[0]} is real, so it has no phase.`);
  if (log && (quantity === "phase" || (quantity === "density" && !complex))) {
    throw inputError("log", "this quantity can be negative, so it has no logarithmic scale.");
  }
  if (quantity === "spectrum" && !axes.every(isEvenlySpaced)) {
    throw inputError("quantity", "a spectrum needs evenly spaced points, and this result has Gauss points.");
  }
  for (const [name, position] of Object.entries(slice)) {
    if (axes.length < 3) throw inputError("slice", `only a 3D result has slices, and this one is ${axes.length}D.`);
    if (quantity === "spectrum") throw inputError("slice", "a 3D spectrum is integrated along each axis, not sliced.");
    requireWithin("slice", position, axisNamed(result, "slice", name).coordinates, `the ${name} axis`);
  }
  for (const [name, ends] of Object.entries(window)) {
    axisNamed(result, "window", name);
    if (!Array.isArray(ends) || !(ends[0] < ends[1]))
      throw inputError("window", `${name} needs two numbers, the lower first.`);
  }
  if (time !== undefined) requireWithin("time", time, times, "the stored times");
  const overTime = axes.length === 1 && times.length > 1 && time === undefined && !holdsGroundState(result);
  const snapshot = overTime ? undefined : time === undefined ? times.length - 1 : nearestIndex(times, time);
  return { result, quantity, fields, complex, snapshot, slice, window, log };
}

/** The part of an axis, in space or in wavenumber, that the window leaves. */
export function visibleRange({ window }: Picture, name: AxisName, first: number, last: number): [number, number] {
  const [from, to] = window[name] ?? [first, last];
  if (from >= last || to <= first) {
    const range = `from ${formatNumber(first, 6)} to ${formatNumber(last, 6)}`;
    throw inputError("window", `${name}=${from}:${to} is outside the values that there are, ${range}.`);
  }
  return [Math.max(from, first), Math.min(to, last)];
}
