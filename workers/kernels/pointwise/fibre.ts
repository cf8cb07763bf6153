// The pointwise parts of self-steepening and of the Raman response. u and its derivative are interleaved.
// A kernel that writes real values may write one past an odd count.
import { COMPLEX, REAL } from "../simd/complex";
import {
  add,
  complex,
  highLanes,
  imaginariesOf,
  lowLanes,
  mul,
  read,
  realsOf,
  sub,
  swapLanes,
  VECTOR,
  writeUpTo,
} from "../simd/intrinsics";

/** target = (rho, rho_x) from one component, or += for a further one. */
export function densityAndSlope(target: usize, u: usize, gradient: usize, count: usize, accumulate: bool): void {
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const value = read(u + at);
    const squares = mul(value, value);
    const products = mul(add(value, value), read(gradient + at));
    const pair = add(lowLanes(squares, products), highLanes(squares, products));
    writeUpTo(target + at, accumulate ? add(pair, read(target + at)) : pair, bytes - at);
  }
}

/** slope += s1 rho u_x + s2 rho_x u, where `densities` holds (rho, rho_x). */
export function addSteepening(
  slope: usize,
  u: usize,
  gradient: usize,
  densities: usize,
  s1: f64,
  s2: f64,
  count: usize,
): void {
  const coefficients = complex(s1, s2);
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const factors = mul(coefficients, read(densities + at));
    const advection = mul(lowLanes(factors, factors), read(gradient + at));
    const growth = mul(highLanes(factors, factors), read(u + at));
    writeUpTo(slope + at, add(read(slope + at), add(advection, growth)), bytes - at);
  }
}

/** target = Im(conj(u) u_x), or += for a further component. */
export function current(target: usize, u: usize, gradient: usize, count: usize, accumulate: bool): void {
  const bytes = count * REAL;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const first = mul(read(u + 2 * at), swapLanes(read(gradient + 2 * at)));
    const second = mul(read(u + 2 * at + VECTOR), swapLanes(read(gradient + 2 * at + VECTOR)));
    const values = sub(realsOf(first, second), imaginariesOf(first, second));
    writeUpTo(target + at, accumulate ? add(values, read(target + at)) : values, bytes - at);
  }
}

export function realParts(target: usize, source: usize, count: usize): void {
  const bytes = count * REAL;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    writeUpTo(target + at, realsOf(read(source + 2 * at), read(source + 2 * at + VECTOR)), bytes - at);
  }
}
