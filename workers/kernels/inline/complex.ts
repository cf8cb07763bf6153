// Complex arithmetic on vectors that hold one number each, as (re, im).

export const REAL: usize = 8;
export const COMPLEX: usize = 16;

// @inline
export function complex(re: f64, im: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(re), 1, im);
}

// @inline
export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

// @inline
export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

/** Lane by lane: a complex number times a splatted real one, or two real products. */
// @inline
export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

// @inline
export function swapLanes(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

// @inline
export function lowLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

// @inline
export function highLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

// @inline
export function sumLanes(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

// @inline
export function conjugate(a: v128): v128 {
  return v128.xor(a, f64x2(0, -0.0));
}

// @inline
export function timesI(a: v128): v128 {
  return v128.xor(swapLanes(a), f64x2(-0.0, 0));
}

/** The form (-im, im) in which `timesSplit` takes an imaginary part. */
// @inline
export function splitImaginary(im: f64): v128 {
  return complex(-im, im);
}

/** a times a factor that was split outside the loop, into (re, re) and (-im, im). */
// @inline
export function timesSplit(a: v128, re: v128, im: v128): v128 {
  return add(mul(a, re), mul(swapLanes(a), im));
}

// @inline
export function times(a: v128, b: v128): v128 {
  return add(mul(a, lowLanes(b, b)), mul(timesI(a), highLanes(b, b)));
}

/** |a|^2 and |b|^2, one in each lane. */
// @inline
export function densities(a: v128, b: v128): v128 {
  const aSquared = mul(a, a);
  const bSquared = mul(b, b);
  return add(lowLanes(aSquared, bSquared), highLanes(aSquared, bSquared));
}

// @inline
export function reciprocal(a: v128): v128 {
  return f64x2.div(conjugate(a), densities(a, a));
}
