// Complex arithmetic, point by point. A point is (re, im).
import {
  add,
  addSub,
  bitXor,
  complex,
  div,
  firstPoints,
  highHalf,
  highLanes,
  imaginariesOf,
  lowHalf,
  lowLanes,
  mul,
  read,
  realsOf,
  secondPoints,
  subAdd,
  swapLanes,
  VECTOR,
  Vector,
  writeUpTo,
} from "./intrinsics";

export const REAL: usize = 8;
export const COMPLEX: usize = 16;

/** Of the first point. */
// @inline
export function sumLanes(a: Vector): f64 {
  return lowHalf(a) + highHalf(a);
}

// @inline
export function conjugate(a: Vector): Vector {
  return bitXor(a, complex(0, -0.0));
}

// @inline
export function timesI(a: Vector): Vector {
  return bitXor(swapLanes(a), complex(-0.0, 0));
}

/** a + i b */
// @inline
export function plusI(a: Vector, b: Vector): Vector {
  return subAdd(a, swapLanes(b));
}

/** a - i b */
// @inline
export function minusI(a: Vector, b: Vector): Vector {
  return addSub(a, swapLanes(b));
}

/** The form (-im, im) in which `timesSplit` takes an imaginary part. */
// @inline
export function splitImaginary(im: f64): Vector {
  return complex(-im, im);
}

/** a times a factor that was split outside the loop, into (re, re) and (-im, im). */
// @inline
export function timesSplit(a: Vector, re: Vector, im: Vector): Vector {
  return add(mul(a, re), mul(swapLanes(a), im));
}

/** a times a factor that comes as (re, re) and (im, im). It rounds as `timesSplit` does. */
// @inline
export function timesParts(a: Vector, re: Vector, im: Vector): Vector {
  return subAdd(mul(a, re), mul(swapLanes(a), im));
}

/** The same with the conjugate factor. */
// @inline
export function overParts(a: Vector, re: Vector, im: Vector): Vector {
  return addSub(mul(a, re), mul(swapLanes(a), im));
}

// @inline
export function times(a: Vector, b: Vector): Vector {
  return timesParts(a, lowLanes(b, b), highLanes(b, b));
}

/** In each point, |a|^2 and |b|^2. */
// @inline
export function densities(a: Vector, b: Vector): Vector {
  const aSquared = mul(a, a);
  const bSquared = mul(b, b);
  return add(lowLanes(aSquared, bSquared), highLanes(aSquared, bSquared));
}

/** |u|^2 as a run of real numbers, for the two vectors of u at an address. */
// @inline
export function densitiesAt(u: usize): Vector {
  const re = realsOf(read(u), read(u + VECTOR));
  const im = imaginariesOf(read(u), read(u + VECTOR));
  return add(mul(re, re), mul(im, im));
}

/** Writes a vector of real parts and one of imaginary parts as complex numbers, up to `bytes` of them. */
// @inline
export function writeParts(address: usize, re: Vector, im: Vector, bytes: usize): void {
  writeUpTo(address, firstPoints(re, im), bytes);
  if (bytes > VECTOR) writeUpTo(address + VECTOR, secondPoints(re, im), bytes - VECTOR);
}

// @inline
export function reciprocal(a: Vector): Vector {
  return div(conjugate(a), densities(a, a));
}
