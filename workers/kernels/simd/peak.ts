// The largest real or imaginary parts met so far in two series, rounded down to 20 bits. Nothing is squared, so nothing
// underflows, and one register holds it all.
import { doubleWords, greaterWords, shiftLeft, shiftRight, upperWords, Vector } from "./intrinsics";

/** Compares the upper halves of the numbers without their signs, as integers, where NaN is the largest of all. */
// @inline
export function raisePeaks(peaks: Vector, a: Vector, b: Vector): Vector {
  return greaterWords(peaks, doubleWords(upperWords(a, b)));
}

/** The peak of each series, as two numbers. */
// @inline
export function peakValues(peaks: Vector): Vector {
  const upperHalves = shiftRight(greaterWords(peaks, shiftLeft(peaks, 32)), 33);
  return shiftLeft(upperHalves, 32);
}
