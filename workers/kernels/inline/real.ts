// Helpers for vectors that hold two real numbers.
import { add, mul } from "./complex";

/** Adding 1.5 * 2^52 rounds to a whole number, and leaves that number in the low bits. */
export const ROUNDER: f64 = 6755399441055744.0;

// @inline
export function both(value: f64): v128 {
  return f64x2.splat(value);
}

/** Lane by lane: `a` where the mask is set, otherwise `b`. */
// @inline
export function choose(mask: v128, a: v128, b: v128): v128 {
  return v128.bitselect(a, b, mask);
}

// @inline
export function signBits(a: v128): v128 {
  return v128.and(a, both(-0.0));
}

/** Keeps NaN. */
// @inline
export function clamp(a: v128, lowest: f64, highest: f64): v128 {
  return f64x2.pmin(f64x2.pmax(a, both(lowest)), both(highest));
}

/** c0 + c1 z */
// @inline
export function linear(z: v128, c0: f64, c1: f64): v128 {
  return add(both(c0), mul(z, both(c1)));
}

/** low + power * high: joins two parts of a polynomial, which the processor can evaluate side by side. */
// @inline
export function join(low: v128, power: v128, high: v128): v128 {
  return add(low, mul(power, high));
}

// @inline
export function cubic(z: v128, c0: f64, c1: f64, c2: f64, c3: f64): v128 {
  return join(linear(z, c0, c1), mul(z, z), linear(z, c2, c3));
}
