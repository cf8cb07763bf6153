// From values to places on a colour bar or an axis.
import { inDecibels, isSigned, type Picture, type Range } from "./request.js";

export interface Scale {
  /** In the units of `shown`. */
  from: number;
  to: number;
  log: boolean;
  /** The colours follow this power of the value. */
  exponent: number;
  shown(value: number): number;
  colormap: string;
}

/** How far below the largest value a logarithmic scale reaches. */
const DEPTH = { density: 1e-12, spectrum: 1e-6, fibreMap: 1e-4, fibreCurve: 1e-6 };
const EXPONENTS = [1, 1 / 2, 1 / 3];
/** A colour this far along the bar is easily told from its foot. */
const VISIBLE = 0.25;

export function finiteExtent(values: ArrayLike<number>): Range {
  let [low, high] = [Infinity, -Infinity];
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value < low && value > -Infinity) low = value;
    if (value > high && value < Infinity) high = value;
  }
  return [low, high];
}

export const union = (ranges: readonly Range[]): Range => finiteExtent(ranges.flat());

const decibels = (value: number): number => 10 * Math.log10(Math.max(value, Number.MIN_VALUE));

function depthOf(picture: Picture): number {
  if (inDecibels(picture)) return picture.form === "curves" ? DEPTH.fibreCurve : DEPTH.fibreMap;
  return picture.quantity === "spectrum" ? DEPTH.spectrum : DEPTH.density;
}

/** The least value that must be in view on a logarithmic scale. Noise far down a fibre's curve need not be. */
export function floorOf(picture: Picture, peak: number): number {
  const { range } = picture;
  if (!range) return depthOf({ ...picture, form: "history" }) * peak;
  return inDecibels(picture) ? 10 ** (range[0] / 10) : range[0];
}

function ownScale(picture: Picture, [low, high]: Range): [colormap: string, from: number, to: number] {
  const top = high > 0 ? high : 1;
  const sequential = picture.quantity === "spectrum" ? "viridis" : "inferno";
  if (picture.log) return [sequential, Math.min(Math.max(low, depthOf(picture) * top), top / 10), top];
  if (!isSigned(picture)) return [sequential, 0, top];
  // A field that falls from zero or crosses it gets a scale that is white there. A ripple does not count.
  const size = Math.max(-low, high, 0) || 1;
  const isCentred = picture.kind === "component" || (low < -size / 20 && high > -size / 20) || !(high > low);
  return isCentred ? ["rdbu_r", -size, size] : ["viridis", low, high];
}

/** On one linear scale, a packet that spreads would vanish from the later frames. A root keeps it in sight. */
function exponentFor(picture: Picture, share: number): number {
  if (picture.log || picture.range || isSigned(picture) || !(share > 0)) return 1;
  return EXPONENTS.find((exponent) => share ** exponent >= VISIBLE) ?? EXPONENTS[EXPONENTS.length - 1];
}

export function scaleOf(picture: Picture, values: Range, faintPeak = values[1]): Scale {
  const [colormap, ...ends] = ownScale(picture, values);
  const shown = inDecibels(picture) ? decibels : (value: number) => value;
  const [from, to] = picture.range ?? ends.map(shown);
  return {
    from,
    to,
    exponent: exponentFor(picture, faintPeak / values[1]),
    log: picture.log && !inDecibels(picture),
    shown,
    colormap,
  };
}
