// What the smoothers share. They relax K v = b, or take its residual, at the points `first`, `first + 2` and so on of
// a row, which are one colour. There is at least one, and the outer neighbours are walls or ghosts.
import { add, mul, sub, swapLanes } from "./complex";
import { peakValues } from "./peak";
import { WEIGHTS } from "./stencil-weights";

// A job is a list of 32-bit words, which src/numerics/plane/multigrid/smoother.ts fills.
export const ROW: usize = 0;
export const BELOW: usize = 4;
export const ABOVE: usize = 8;
export const RIGHT_SIDE: usize = 12;
export const W_ROW: usize = 16;
export const W_BELOW: usize = 20;
export const W_ABOVE: usize = 24;
/** Bytes from Re W to Im W. */
export const IMAGINARY: usize = 28;
export const STENCILS: usize = 32;
export const END: usize = 36;
const PEAKS: usize = 40;

// The stencil of K without a varying W is followed by that of s M, and then by the reciprocal of K's centre.
export const MASS: usize = WEIGHTS;
export const INVERSE: usize = 2 * WEIGHTS;

/**
 * b less the neighbours' part of K v, from the sums of those along x, along y and at the corners. The real parts of the
 * weights come from M, which treats the axes alike, and has no neighbours unless it is compact.
 */
// @inline
export function withoutNeighbours(
  b: v128,
  sides: v128,
  pair: v128,
  corners: v128,
  xIm: v128,
  yIm: v128,
  cornerIm: v128,
  sideRe: v128,
  cornerRe: v128,
  compact: bool,
): v128 {
  const crossed = add(mul(sides, xIm), mul(pair, yIm));
  if (!compact) return add(b, swapLanes(crossed));
  const straight = add(mul(add(sides, pair), sideRe), mul(corners, cornerRe));
  return add(sub(b, straight), swapLanes(add(crossed, mul(corners, cornerIm))));
}

/** Raises the job's two peaks, of the residual and of v. */
// @inline
export function recordPeaks(job: usize, peaks: v128): void {
  const record = load<usize>(job, PEAKS);
  v128.store(record, i32x4.max_u(v128.load(record), peakValues(peaks)));
}
