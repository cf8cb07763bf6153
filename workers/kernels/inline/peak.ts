// The largest real or imaginary parts met so far in two series, rounded down to 20 bits. Nothing is squared, so nothing
// underflows, and one register holds it all.

/** Compares the upper halves of the numbers without their signs, as integers, where NaN is the largest of all. */
// @inline
export function raisePeaks(peaks: v128, a: v128, b: v128): v128 {
  return i32x4.max_u(peaks, i32x4.shl(v128.shuffle<i32>(a, b, 1, 3, 5, 7), 1));
}

/** The peak of each series, as two numbers. */
// @inline
export function peakValues(peaks: v128): v128 {
  const upperHalves = i32x4.shr_u(i32x4.max_u(peaks, v128.shuffle<i32>(peaks, peaks, 1, 0, 3, 2)), 1);
  return i64x2.shl(upperHalves, 32);
}
