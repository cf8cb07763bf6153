import { COMPLEX_BYTES, rowStride } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { createFft } from "./choose-fft.js";
import { signed, type VaryingFilters, type WallTransform } from "./fft.js";
import { alone, type LineGroup, together } from "./line-group.js";
import { createWallTransform } from "./walls.js";

/**
 * The Fourier, sine or cosine transform of `points` contiguous complex values, wall points included; a target may be
 * its source. With walls the coefficients are, up to a sign, those of the odd or even extension. The sine transform
 * ignores the values on the walls and returns zeros there, as it does for the modes 0 and n.
 */
export interface LineTransform extends WallTransform {
  points: number;
  /** The intervals in one period: n, or 2n with walls. Going forward and back multiplies by it. */
  period: number;
  /** The signed m of the wave exp(2 pi i m j / period) whose coefficient is at a position. */
  mode(position: number): number;
  varying?: VaryingFilters;
}

type Line = Pick<Axis, "intervals" | "boundary">;

function createFor(group: LineGroup, { intervals, boundary }: Line): LineTransform {
  if (boundary !== "periodic") {
    const transform = createWallTransform(group, intervals, boundary === "dirichlet");
    return { ...transform, points: intervals + 1, period: 2 * intervals };
  }
  const { frequency, ...transform } = createFft(group, intervals);
  return { ...transform, points: intervals, period: intervals, mode: (at) => signed(frequency(at), intervals) };
}

/** A factory. Each thread transforms lines of its own. */
export function createLineTransform(team: Team, line: Line): LineTransform {
  const stride = rowStride(line.intervals + Number(line.boundary !== "periodic"), COMPLEX_BYTES);
  return createFor({ ...alone(team), stride }, line);
}

/** The same for a line in a thread's scratch. It asks memory for no next line, which would be another thread's scratch. */
export function createScratchTransform(team: Team, line: Line): LineTransform {
  return createFor({ ...alone(team), stride: 0 }, line);
}

/** A factory. The transform is collective: all threads work on the same line. */
export function createSharedTransform(team: Team, line: Line): LineTransform {
  return createFor(together(team), line);
}

export function wavenumber(line: LineTransform, spacing: number, position: number): number {
  return (2 * Math.PI * line.mode(position)) / (line.period * spacing);
}
