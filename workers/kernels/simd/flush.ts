import { absolute, andNot, both, isLess, Vector } from "./intrinsics";

/**
 * Zero in place of a negligible lane. A recurrence that decays over a region of zeros would otherwise reach the
 * subnormal numbers, which are slow, and rounding can hold it there for ever.
 */
// @inline
export function flush(a: Vector): Vector {
  return andNot(a, isLess(absolute(a), both(1e-280)));
}

/** Zero in place of a factor whose square could be subnormal. */
// @inline
export function negligibleToZero(a: Vector): Vector {
  return andNot(a, isLess(absolute(a), both(1e-130)));
}
