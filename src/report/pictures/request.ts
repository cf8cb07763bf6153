import type { Backend } from "../../backend/backend.js";
import { dependsOnTime } from "../../equation/features.js";
import { inputError } from "../../errors.js";
import { suggest } from "../../problem/suggest.js";
import type { Result, ResultAxis } from "../../storage/read-result.js";
import { formatNumber } from "../../units.js";
import { COLOUR_MAPS, schemeOf } from "./colour-maps.js";
import { potentialOf } from "./potential.js";
import { nearestIndex, spread } from "./raster.js";
import type { Subject } from "./subject.js";

const QUANTITIES = ["density", "phase", "spectrum", "real", "imag"] as const;
type Quantity = (typeof QUANTITIES)[number];
const STYLES = ["curves", "map"] as const;

type AxisName = ResultAxis["name"];
export type Range = readonly [low: number, high: number];

export interface PictureOptions {
  /** "density" by default. Of a real field, such as `long_wave`, that shows the field itself. */
  quantity?: Quantity;
  /** By default, every component. `"potential"` draws V. */
  field?: string;
  /** The snapshot nearest to this time. By default the last, or in 1D all of them. */
  time?: number;
  /** How a line is shown at all times. By default as curves if the snapshots are few, and otherwise as a map. */
  style?: (typeof STYLES)[number];
  /** In 3D, the planes to show, as in `{ z: 0 }`. By default three, through the centre of mass. */
  slice?: Partial<Record<AxisName, number>>;
  /** The coordinates to hold fixed. `{ y: 0 }` gives a line of a 2D result. */
  cut?: Partial<Record<AxisName, number>>;
  /** The axes to integrate along. */
  project?: AxisName | readonly AxisName[];
  /** The part to show, as in `{ x: [-5, 5] }`. Of a spectrum, these are wavenumbers, or a fibre's wavelengths. */
  window?: Partial<Record<AxisName | "t", Range>>;
  /** A logarithmic scale, which for a fibre is in dB. By default for a spectrum, and for a fibre's map. */
  log?: boolean;
  /** The ends of the colour scale, or of a curve's axis. */
  range?: Range;
  colormap?: string;
  /** Whether to draw the potential over the field. True by default. */
  potential?: boolean;
}

/** For each axis: the index at which it is held, or that it is integrated over, or nothing if it is shown. */
export type View = readonly (number | "sum" | undefined)[];

/** Options that have been checked against a result. */
export interface Picture extends Pick<PictureOptions, "range" | "colormap"> {
  result: Subject;
  quantity: Quantity;
  fields: readonly string[];
  /** A potential is drawn under the names of the components that it acts on. */
  kind: "component" | "real" | "potential";
  /** A history is a map of a line against time. */
  form: "curves" | "history" | "planes";
  /** Those that one figure shows together. */
  snapshots: readonly number[];
  view: View;
  slice: NonNullable<PictureOptions["slice"]>;
  window: NonNullable<PictureOptions["window"]>;
  log: boolean;
  /** A fibre's carrier, in nm. */
  wavelength?: number;
  showsPotential: boolean;
  /** Of a movie, or behind a slider. */
  isFrame: boolean;
  /** For the transforms of a spectrum. By default WebAssembly, which needs no build. */
  backend?: Backend;
}

export const MOST_COMPONENTS = 9;
/** More would tangle. */
const MOST_CURVES = { unasked: 7, asked: 21 };
/** With fewer snapshots than this, a map would show bands. */
const LEAST_ROWS = 40;

export function isEvenlySpaced({ coordinates }: ResultAxis): boolean {
  const spacing = coordinates[1] - coordinates[0];
  return coordinates.every(
    (value, index) => index === 0 || Math.abs(value - coordinates[index - 1] - spacing) < spacing / 100,
  );
}

/** Whether what is drawn takes both signs by its nature. */
export const isSigned = ({ quantity, kind }: Pick<Picture, "quantity" | "kind">): boolean =>
  quantity !== "spectrum" && (quantity !== "density" || kind !== "component");

function requireWithin(key: string, value: number, values: Float64Array, what: string): void {
  const [first, last] = [values[0], values[values.length - 1]];
  // Half a step of grace, so that a rounded end is still inside.
  const grace = values.length > 1 ? Math.abs(values[1] - first) / 2 : 1e-6 * Math.abs(first);
  const [low, high] = [Math.min(first, last), Math.max(first, last)];
  if (typeof value === "number" && value >= low - grace && value <= high + grace) return;
  throw inputError(key, `${value} is outside ${what}, from ${formatNumber(first, 8)} to ${formatNumber(last, 8)}.`);
}

function requireKnown(key: string, word: string, known: readonly string[]): void {
  if (!known.includes(word)) throw inputError(key, `"${word}" is not known. ${suggest(String(word), known)}`);
}

export function requireRange(key: string, ends: Range, log = false, what = "it"): void {
  if (!Array.isArray(ends) || !ends.every(Number.isFinite) || !(ends[0] < ends[1]))
    throw inputError(key, `${what} needs two numbers, the lower first.`);
  if (log && ends[0] <= 0)
    throw inputError(key, "a logarithmic scale cannot reach 0. Raise the lower end, or add --no-log.");
}

function axisNamed({ axes }: Result, key: string, name: string): ResultAxis {
  const axis = axes.find((candidate) => candidate.name === name);
  if (axis) return axis;
  throw inputError(key, `the result has no axis "${name}". Its axes are ${axes.map((one) => one.name).join(", ")}.`);
}

/** Components that share a potential are drawn once. */
function choosePotentials(result: Subject): string[] {
  const sources = result.components.map((name) => potentialOf(result, name));
  const fields = result.components.filter(
    (_, index) => sources[index] && sources.findIndex((other) => other?.key === sources[index]?.key) === index,
  );
  if (fields.length > 0) return fields;
  throw inputError(
    "field",
    result.unknownPotential ? `the potential is not known: ${result.unknownPotential}` : "this run has no potential.",
  );
}

function chooseFields(result: Subject, field: string | undefined): Pick<Picture, "fields" | "kind"> {
  const { components } = result;
  const names = result.fields.map(({ name }) => name);
  if (field === undefined) {
    if (components.length <= MOST_COMPONENTS) return { fields: components, kind: "component" };
    throw inputError(
      "field",
      `${components.length} components are too many for one picture. Choose one, such as ${components[0]}.`,
    );
  }
  if (names.includes(field)) return { fields: [field], kind: components.includes(field) ? "component" : "real" };
  if (field === "potential") return { fields: choosePotentials(result), kind: "potential" };
  const fix = Object.hasOwn(result.diagnostics, field)
    ? `Use --diagnostic ${field}.`
    : suggest(String(field), [...names, "potential"]);
  throw inputError("field", `the result has no field "${field}". ${fix}`);
}

function checkQuantity({ axes }: Result, quantity: Quantity, { fields, kind }: Pick<Picture, "fields" | "kind">): void {
  requireKnown("quantity", quantity, QUANTITIES);
  if (kind === "real" && (quantity === "phase" || quantity === "imag"))
    throw inputError(
      "quantity",
      `${fields[0]} is real, so it has no ${quantity === "imag" ? "imaginary part" : "phase"}.`,
    );
  if (kind === "potential" && (quantity === "phase" || quantity === "spectrum"))
    throw inputError("quantity", "of the potential, only real and imag can be drawn.");
  if (quantity === "spectrum" && !axes.every(isEvenlySpaced))
    throw inputError("quantity", "a spectrum needs evenly spaced points, and this result has Gauss points.");
}

function chooseView(
  result: Result,
  { quantity, slice = {}, cut = {}, project = [] }: PictureOptions,
  kind: Picture["kind"],
): View {
  const { axes } = result;
  const summed: string[] = [project].flat();
  for (const [key, positions] of Object.entries({ slice, cut })) {
    for (const [name, position] of Object.entries(positions)) {
      if (key === "slice" && axes.length < 3)
        throw inputError(
          key,
          `only a 3D result has slices, and this one is ${axes.length}D.${axes.length > 1 ? " For a line, use --cut." : ""}`,
        );
      if (quantity === "spectrum")
        throw inputError(key, "a spectrum is integrated along an axis, not cut. Use --project.");
      requireWithin(key, position, axisNamed(result, key, name).coordinates, `the ${name} axis`);
    }
  }
  for (const name of summed) {
    axisNamed(result, "project", name);
    if (name in cut) throw inputError("project", `${name} is cut too. Keep one of the two.`);
    if (quantity === "phase" || kind === "potential")
      throw inputError("project", `a ${kind === "potential" ? kind : quantity} cannot be integrated. Use --cut.`);
  }
  const view = axes.map(({ name, coordinates }) => {
    const position = cut[name];
    return summed.includes(name) ? "sum" : position === undefined ? undefined : nearestIndex(coordinates, position);
  });
  const key = summed.length > 0 ? "project" : "cut";
  if (!view.includes(undefined))
    throw inputError(key, `this leaves no axis of the ${axes.length}D result to draw along.`);
  if (Object.keys(slice).length > 0 && view.some((each) => each !== undefined))
    throw inputError("slice", `it cannot go with --${key}. Hold an axis fixed with --cut.`);
  return view;
}

/** Those in the window of time. */
export function snapshotsIn({ times }: Result, { t }: Picture["window"]): number[] {
  const slack = t ? 1e-9 * (t[1] - t[0]) : 0;
  const within = [...times.keys()].filter(
    (index) => !t || (times[index] >= t[0] - slack && times[index] <= t[1] + slack),
  );
  if (within.length > 0) return within;
  throw inputError("window", `no snapshot lies in t=${t?.join(":")}. They go from ${times[0]} to ${times.at(-1)}.`);
}

function chooseSnapshots(
  result: Subject,
  { time, style, window = {} }: PictureOptions,
  isLine: boolean,
  isStill: boolean,
): Pick<Picture, "form" | "snapshots"> {
  const form = isLine ? "curves" : "planes";
  const all = snapshotsIn(result, window);
  if (style !== undefined) {
    requireKnown("style", style, STYLES);
    if (!isLine) throw inputError("style", "it is for a line at all times. Choose a line with --cut or --project.");
    if (time !== undefined) throw inputError("style", "it is for all times, so leave out --time.");
    if (style === "map" && (all.length < 2 || result.isGroundState))
      throw inputError("style", "a map needs snapshots at two times or more.");
  }
  if (time !== undefined) {
    requireWithin("time", time, result.times, result.isGroundState ? "the states" : "the stored times");
    return { form, snapshots: [nearestIndex(result.times, time)] };
  }
  if (style === undefined && isStill) return { form, snapshots: all.slice(-1) };
  if (result.isGroundState) return { form, snapshots: all };
  if (style === undefined && result.axes.length > 1) return { form, snapshots: all.slice(-1) };
  if (style === "map" || (style === undefined && all.length >= LEAST_ROWS)) return { form: "history", snapshots: all };
  return { form, snapshots: spread(all.length, MOST_CURVES[style ? "asked" : "unasked"]).map((index) => all[index]) };
}

export function checkPicture(result: Subject, options: PictureOptions, isFrame = false): Picture {
  const { quantity = "density", slice = {}, window = {}, range, colormap } = options;
  const { fields, kind } = chooseFields(result, options.field);
  checkQuantity(result, quantity, { fields, kind });
  const view = chooseView(result, options, kind);
  for (const [name, ends] of Object.entries(window)) {
    if (name !== "t") axisNamed(result, "window", name);
    requireRange("window", ends, false, name);
  }
  const isStatic = kind === "potential" && fields.every((name) => !dependsOnTime(potentialOf(result, name)));
  const isLine = view.filter((each) => each === undefined).length === 1;
  const { form, snapshots } = chooseSnapshots(result, options, isLine, isFrame || isStatic);
  const { wavelength } = result;
  const signed = isSigned({ quantity, kind });
  const { log = quantity === "spectrum" || (wavelength !== undefined && form === "history" && !signed) } = options;
  if (log && signed) throw inputError("log", "this quantity can be negative, so it has no logarithmic scale.");
  if (range !== undefined) {
    if (quantity === "phase") throw inputError("range", "a phase always goes from -pi to pi. Leave it out.");
    requireRange("range", range, log && !inDecibels({ log, wavelength, quantity, kind }));
  }
  if (colormap !== undefined && !schemeOf(String(colormap))) requireKnown("colormap", colormap, COLOUR_MAPS);
  const showsPotential =
    options.potential !== false &&
    kind === "component" &&
    !["phase", "spectrum"].includes(quantity) &&
    !view.includes("sum");
  return {
    result,
    quantity,
    fields,
    kind,
    form,
    snapshots,
    view,
    slice,
    window,
    log,
    range,
    colormap,
    wavelength,
    showsPotential,
    isFrame,
  };
}

/** A fibre's powers and spectra, in place of a logarithmic axis. */
export function inDecibels(picture: Pick<Picture, "log" | "wavelength" | "quantity" | "kind">): boolean {
  return picture.log && picture.wavelength !== undefined && !isSigned(picture);
}

/** The part of an axis, in space or in wavenumber, that the window leaves. */
export function visibleRange(
  { window }: Pick<Picture, "window">,
  name: AxisName | "t",
  first: number,
  last: number,
): [number, number] {
  const [from, to] = window[name] ?? [first, last];
  if (from >= last || to <= first) {
    const range = `from ${formatNumber(first, 6)} to ${formatNumber(last, 6)}`;
    throw inputError("window", `${name}=${from}:${to} is outside the values that there are, ${range}.`);
  }
  return [Math.max(from, first), Math.min(to, last)];
}
