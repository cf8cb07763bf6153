// The largest real or imaginary part met so far, rounded down to 20 bits. Nothing is squared, so nothing underflows.
import { highLanes } from "./complex";

/** Compares the upper halves of the numbers as integers, where NaN is the largest of all. */
// @inline
export function raisePeak(peak: v128, value: v128): v128 {
  return i32x4.max_u(peak, v128.and(value, i32x4(0, 0x7fffffff, 0, 0x7fffffff)));
}

// @inline
export function peakValue(peak: v128): f64 {
  return f64x2.extract_lane(i32x4.max_u(peak, highLanes(peak, peak)), 0);
}
