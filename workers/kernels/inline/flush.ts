/**
 * Zero in place of a negligible lane. A recurrence that decays over a region of zeros would otherwise reach the
 * subnormal numbers, which are slow, and rounding can hold it there for ever.
 */
// @inline
export function flush(a: v128): v128 {
  return v128.andnot(a, f64x2.lt(f64x2.abs(a), f64x2.splat(1e-280)));
}

/** Zero in place of a factor whose square could be subnormal. */
// @inline
export function negligibleToZero(a: v128): v128 {
  return v128.andnot(a, f64x2.lt(f64x2.abs(a), f64x2.splat(1e-130)));
}
