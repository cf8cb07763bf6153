// Gaussian elimination inside the cells of lines  z[j-1] + q[j] z[j] + z[j+1] = b[j].
//
// A cell runs from a joint at point 0 to the next joint at point `length`. With the pivots p[j] = 1/(q[j] - p[j-1]):
//   forward  y[j] = p[j] (b[j] - y[j-1]),  y[0] = z[0];      backward  z[j] = y[j] - p[j] z[j+1].
// Factors are split as for `timesSplit`.
import { timesSplit } from "../simd/complex";
import { add, bitXor, complex, mul, readReal, sub, swapLanes, Vector } from "../simd/intrinsics";

// How a backward sweep turns z into the solution x.
export const DISCARD = 0;
/** x = scale z, with a table of scales. */
export const SCALE = 1;
/** x = scale z + keep base */
export const BLEND = 2;
/** The same with keep = 1 and an imaginary scale. */
export const REFLECT = 3;

// @inline
export function realAt(at: usize): Vector {
  return readReal(at);
}

// @inline
export function imaginaryAt(at: usize): Vector {
  return bitXor(readReal(at + 8), complex(-0.0, 0));
}

// @inline
export function timesAt(a: Vector, at: usize): Vector {
  return timesSplit(a, realAt(at), imaginaryAt(at));
}

// @inline
export function eliminate(b: Vector, y: Vector, pivotRe: Vector, pivotIm: Vector): Vector {
  return timesSplit(sub(b, y), pivotRe, pivotIm);
}

// @inline
export function substitute(y: Vector, z: Vector, pivotRe: Vector, pivotIm: Vector): Vector {
  return sub(sub(y, mul(z, pivotRe)), mul(swapLanes(z), pivotIm));
}

/** p a + q b */
// @inline
export function blend(a: Vector, pRe: Vector, pIm: Vector, b: Vector, qRe: Vector, qIm: Vector): Vector {
  return sub(add(mul(a, pRe), mul(b, qRe)), swapLanes(add(mul(a, pIm), mul(b, qIm))));
}
