// From values to places on a colour bar or an axis.
import { inDecibels, isSigned, type Picture, type Range } from "./request.js";

export interface Scale {
  /** In the units of `shown`. */
  from: number;
  to: number;
  log: boolean;
  shown(value: number): number;
  colormap: string;
}

/** How far below the largest value a logarithmic scale reaches. */
const DEPTH = { density: 1e-12, spectrum: 1e-6, fibreMap: 1e-4, fibreCurve: 1e-6 };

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

/** The least value that a logarithmic scale shows. */
export function floorOf(picture: Picture, peak: number): number {
  const { range } = picture;
  if (!range) return depthOf(picture) * peak;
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

export function scaleOf(picture: Picture, values: Range): Scale {
  const [colormap, ...ends] = ownScale(picture, values);
  const shown = inDecibels(picture) ? decibels : (value: number) => value;
  const [from, to] = picture.range ?? ends.map(shown);
  return { from, to, log: picture.log && !inDecibels(picture), shown, colormap };
}
