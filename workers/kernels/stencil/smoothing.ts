// What the smoothers share. They relax K v = b, or take its residual, at the points `first`, `first + 2` and so on of
// a row, which are one colour. There is at least one, and the outer neighbours are walls or ghosts.
import { add, greaterWords, mul, readOne, sub, swapLanes, Vector, writeOne } from "../simd/intrinsics";
import { peakValues } from "../simd/peak";
import { PEAKS } from "./job-layout";
import { WEIGHTS } from "./stencil-weights";

// The stencil of K without a varying W is followed by that of s M, and then by the reciprocal of K's centre.
export const MASS: usize = WEIGHTS;
export const INVERSE: usize = 2 * WEIGHTS;

/**
 * b less the neighbours' part of K v, from the sums of those along x, along y and at the corners. The real parts of the
 * weights come from M, which treats the axes alike, and has no neighbours unless it is compact.
 */
// @inline
export function withoutNeighbours(
  b: Vector,
  sides: Vector,
  pair: Vector,
  corners: Vector,
  xIm: Vector,
  yIm: Vector,
  cornerIm: Vector,
  sideRe: Vector,
  cornerRe: Vector,
  compact: bool,
): Vector {
  const crossed = add(mul(sides, xIm), mul(pair, yIm));
  if (!compact) return add(b, swapLanes(crossed));
  const straight = add(mul(add(sides, pair), sideRe), mul(corners, cornerRe));
  return add(sub(b, straight), swapLanes(add(crossed, mul(corners, cornerIm))));
}

/** Raises the job's two peaks, of the residual and of v. */
// @inline
export function recordPeaks(job: usize, peaks: Vector): void {
  const record = load<usize>(job, PEAKS);
  writeOne(record, greaterWords(readOne(record), peakValues(peaks)));
}
