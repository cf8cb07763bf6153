// The largest real or imaginary parts met so far in two series, rounded down to 20 bits. Nothing is squared, so nothing
// underflows, and one register holds it all.
import {
  doubleWords,
  greaterWords,
  LANES,
  pointsAfter,
  readOne,
  shiftLeft,
  shiftRight,
  upperWords,
  Vector,
  writeOne,
} from "./intrinsics";

/** Compares the upper halves of the numbers without their signs, as integers, where NaN is the largest of all. */
// @inline
export function raisePeaks(peaks: Vector, a: Vector, b: Vector): Vector {
  return greaterWords(peaks, doubleWords(upperWords(a, b)));
}

/** The peak of each series, as two numbers. */
// @inline
function peakValues(peaks: Vector): Vector {
  const upperHalves = shiftRight(greaterWords(peaks, shiftLeft(peaks, 32)), 33);
  return shiftLeft(upperHalves, 32);
}

/** Raises the two numbers at `target` to the peaks. */
// @inline
export function recordPeaks(target: usize, peaks: Vector): void {
  // @unroll
  for (let lane: usize = 1; lane < LANES; lane++) peaks = greaterWords(peaks, pointsAfter(peaks, peaks));
  writeOne(target, greaterWords(readOne(target), peakValues(peaks)));
}
