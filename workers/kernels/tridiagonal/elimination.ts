// Gaussian elimination inside the chunks of lines  z[j-1] + q[j] z[j] + z[j+1] = b[j].
//
// A chunk runs from a separator at point 0 to the next separator at point `length`. With the pivots p[j] = 1/(q[j] - p[j-1]):
//   forward  y[j] = p[j] (b[j] - y[j-1]),  y[0] = z[0];      backward  z[j] = y[j] - p[j] z[j+1].
// Between zero separators a chunk leaves the loads b[0] - z[1] and -z[length - 1] on its separators' right sides.
// Factors are split as for `timesSplit`.
import { REAL, timesParts } from "../simd/complex";
import {
  add,
  bitXor,
  complex,
  mul,
  readImaginaryParts,
  readReal,
  readRealParts,
  sub,
  swapLanes,
  Vector,
} from "../simd/intrinsics";

/** Of one factor for all lines if they share it, and otherwise of the factors of adjacent lines. */
// @inline
export function realAt(at: usize, shared: bool): Vector {
  return shared ? readReal(at) : readRealParts(at);
}

// @inline
export function imaginaryAt(at: usize, shared: bool): Vector {
  return bitXor(shared ? readReal(at + REAL) : readImaginaryParts(at), complex(-0.0, 0));
}

/** a times the factors of adjacent lines. */
// @inline
export function timesAt(a: Vector, at: usize): Vector {
  return timesParts(a, readRealParts(at), readImaginaryParts(at));
}

/** p a + q b */
// @inline
export function blend(a: Vector, pRe: Vector, pIm: Vector, b: Vector, qRe: Vector, qIm: Vector): Vector {
  return sub(add(mul(a, pRe), mul(b, qRe)), swapLanes(add(mul(a, pIm), mul(b, qIm))));
}

/** Of numbers whose real and imaginary parts are in vectors of their own. */
// @inline
export function productRe(aRe: Vector, aIm: Vector, bRe: Vector, bIm: Vector): Vector {
  return sub(mul(aRe, bRe), mul(aIm, bIm));
}

// @inline
export function productIm(aRe: Vector, aIm: Vector, bRe: Vector, bIm: Vector): Vector {
  return add(mul(aRe, bIm), mul(aIm, bRe));
}
