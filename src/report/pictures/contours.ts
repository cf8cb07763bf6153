// The potential over a map.
import { linearTicks } from "../charts/figure.js";
import type { Contours } from "../charts/maps.js";
import { type Samples, toRaster } from "./raster.js";
import type { Range } from "./request.js";

const MOST_LEVELS = 4;
/** Contours that pass through more than this share of the lattice would hide the field. */
const MOST_COVER = 0.1;

/** A few round values, clear of the ends, where rounding would decide a contour's course. */
export function levelsIn([low, high]: Range): number[] {
  if (!(high - low > 1e-12 * Math.abs(high))) return [];
  const margin = (high - low) / 50;
  const { values } = linearTicks([low + margin, high - margin], 70 * MOST_LEVELS);
  return values.length > MOST_LEVELS ? values.filter((_, index) => index % 2 === 1) : values;
}

export function latticeOf(samples: Samples, [width, height]: readonly number[]): Contours["grid"] {
  const counts = [width, height].map((length) => Math.max(2, Math.round(length)));
  // Half a cell more on each side puts the outer centres on the panel's edges.
  const axes = samples.axes.map((axis, index) => {
    const half = (axis.to - axis.from) / (2 * (counts[index] - 1));
    return { ...axis, from: axis.from - half, to: axis.to + half };
  });
  const { values } = toRaster({ ...samples, axes }, counts[0], counts[1]);
  return { width: counts[0], height: counts[1], values };
}

function coverOf({ width, values }: Contours["grid"], level: number): number {
  let crossings = 0;
  for (let point = width; point < values.length; point++) {
    const isAbove = values[point] >= level;
    if (isAbove !== values[point - 1] >= level || isAbove !== values[point - width] >= level) crossings++;
  }
  return crossings / values.length;
}

/** All the levels, or the middle one, or none if the potential is too rough for contours. */
export function legibleLevels(lattices: readonly Contours["grid"][], levels: readonly number[]): readonly number[] {
  const isLegible = (some: readonly number[]): boolean =>
    lattices.every((lattice) => some.reduce((sum, level) => sum + coverOf(lattice, level), 0) <= MOST_COVER);
  const middle = Math.floor(levels.length / 2);
  return [levels, levels.slice(middle, middle + 1)].find(isLegible) ?? [];
}
