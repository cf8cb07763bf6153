// The words in pictures. A label of the user's always comes first.
import { typeset } from "../charts/ticks.js";
import { inDecibels, type Picture, type View } from "./request.js";
import type { Subject } from "./subject.js";

const REAL_FIELDS = new Map([
  ["long_wave", ["long wave", "L"]],
  ["poisson_potential", ["Poisson potential", "Φ"]],
]);

export const labelOf = ({ labels }: Subject, name: string, otherwise = name): string =>
  Object.hasOwn(labels, name) ? String(labels[name]) : otherwise;

/** "Distance (m)" and "2" give "Distance = 2 m". */
export function equate(label: string, value: string): string {
  const [, name = label, unit] = /^(.*\S)\s+[([](.+)[)\]]$/.exec(label) ?? [];
  return `${name} = ${value}${unit ? ` ${unit}` : ""}`;
}

/** `isSteady` gives all times the same decimals, so that a caption stands still from frame to frame. */
export function timeText({ times }: Subject, snapshot: number, isSteady = false): string {
  const span = Math.abs(times[times.length - 1] - times[0]);
  const largest = Math.max(Math.abs(times[0]), Math.abs(times[times.length - 1]));
  // Enough digits to tell neighbours apart.
  const digits = Math.min(15, Math.max(4, Math.ceil(Math.log10((largest * times.length) / span || 1)) + 1));
  if (!isSteady || !(span > 1e-6) || largest < 0.01 || largest >= 1e5) return typeset(times[snapshot], digits);
  const most = Math.max(0, Math.ceil(0.5 - Math.log10(span / (times.length - 1))));
  const decimals = times.reduce(
    (needed, t) => Math.max(needed, t.toFixed(most).replace(/^[^.]*\.?|0+$/g, "").length),
    0,
  );
  return times[snapshot].toFixed(decimals).replace("-", "−");
}

export function momentOf(result: Subject, snapshot: number, isSteady = false): string {
  const { isGroundState, times, energies } = result;
  if (!isGroundState) return equate(labelOf(result, "t"), timeText(result, snapshot, isSteady));
  if (times.length === 1) return "ground state";
  return `state ${snapshot}${energies ? `, E = ${typeset(energies[snapshot], 6)}` : ""}`;
}

/** "y = 0", or "integrated over z" */
export function placeOf({ result, quantity }: Picture, view: View): string {
  const held = result.axes.flatMap(({ name, coordinates }, axis) => {
    const index = view[axis];
    if (typeof index !== "number") return [];
    // A point that is zero but for rounding is shown as zero.
    const position = Math.abs(coordinates[index]) < 1e-9 * (coordinates[1] - coordinates[0]) ? 0 : coordinates[index];
    return [equate(labelOf(result, name), typeset(position, 4))];
  });
  const summed = result.axes
    .filter((_, axis) => view[axis] === "sum")
    .map(({ name }) => (quantity === "spectrum" ? `k${name}` : name));
  return [...held, ...(summed.length > 0 ? [`integrated over ${summed.join(" and ")}`] : [])].join(", ");
}

function fibreLabel(picture: Picture): string {
  const { quantity, result } = picture;
  if (quantity === "spectrum")
    return inDecibels(picture) ? "Spectrum (dB re 1 pJ/nm)" : labelOf(result, "spectrum", "Spectrum (pJ/nm)");
  return inDecibels(picture) ? "Power (dBW)" : labelOf(result, "rho", "Power (W)");
}

/** For the colour bar, or the axis of curves. */
export function valueLabel(picture: Picture): string {
  const { quantity, fields, kind, result, view, wavelength } = picture;
  const [words, realSymbol = fields[0]] = REAL_FIELDS.get(fields[0]) ?? [];
  const symbol = fields.length > 1 ? "u" : realSymbol;
  if (kind === "potential") return quantity === "imag" ? "Im V" : labelOf(result, "potential", "potential V");
  if (kind === "real" && quantity !== "spectrum")
    return labelOf(result, fields[0], words ? `${words} ${symbol}` : symbol);
  const name = fields.length > 1 ? symbol : labelOf(result, fields[0], symbol);
  // A short label is a symbol, such as ψ, and can stand in a formula.
  const isSymbol = [...name].length <= 2 || name === symbol;
  const phrase = (noun: string, formula: string): string => (isSymbol ? `${noun} ${formula}` : `${name}: ${noun}`);
  if (quantity === "phase") return phrase("phase", `arg ${name}`);
  if (quantity === "real") return phrase("real part", `Re ${name}`);
  if (quantity === "imag") return phrase("imaginary part", `Im ${name}`);
  if (wavelength !== undefined && kind === "component") return fibreLabel(picture);
  const isProjected = view.includes("sum") || (quantity === "spectrum" && view.length === 3);
  const prefix = isProjected ? "projected " : "";
  if (quantity === "spectrum") return labelOf(result, "spectrum", phrase(`${prefix}spectrum`, `|${name}(k)|²`));
  // An integral has another unit than the label names.
  return isProjected
    ? phrase("projected density", `∫|${name}|²`)
    : labelOf(result, "rho", phrase("density", `|${name}|²`));
}

/** What a reader must know to trust the picture. */
export function caveatsOf({ result, quantity, showsPotential }: Picture): string[] {
  const isThinned = quantity === "spectrum" && result.attributes.output_stride !== undefined;
  return [
    ...(isThinned ? ["from thinned snapshots, so it may be aliased"] : []),
    ...(showsPotential && result.unknownPotential ? ["V is not drawn: it needs the checkpoint"] : []),
  ];
}

export const joined = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(";  ");
