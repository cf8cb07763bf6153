// Helpers for vectors of real numbers.
import { add, bitAnd, both, greater, lesser, mul, Vector } from "./intrinsics";

/** Adding 1.5 * 2^52 rounds to a whole number, and leaves that number in the low bits. */
export const ROUNDER: f64 = 6755399441055744.0;

// @inline
export function signBits(a: Vector): Vector {
  return bitAnd(a, both(-0.0));
}

/** Keeps NaN. */
// @inline
export function clamp(a: Vector, lowest: f64, highest: f64): Vector {
  return lesser(greater(a, both(lowest)), both(highest));
}

/** c0 + c1 z */
// @inline
export function linear(z: Vector, c0: f64, c1: f64): Vector {
  return add(both(c0), mul(z, both(c1)));
}

/** low + power * high: joins two parts of a polynomial, which the processor can evaluate side by side. */
// @inline
export function join(low: Vector, power: Vector, high: Vector): Vector {
  return add(low, mul(power, high));
}

// @inline
export function cubic(z: Vector, c0: f64, c1: f64, c2: f64, c3: f64): Vector {
  return join(linear(z, c0, c1), mul(z, z), linear(z, c2, c3));
}
