// The pointwise parts of self-steepening and of the Raman response. u and its derivative are interleaved.
import { add, COMPLEX, conjugate, highLanes, lowLanes, mul, REAL, sumLanes, swapLanes } from "./inline/complex";

/** target = (rho, rho_x) from one component, or += for a further one. */
export function densityAndSlope(target: usize, u: usize, gradient: usize, count: usize, accumulate: bool): void {
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const value = v128.load(u + at);
    const squares = mul(value, value);
    const products = mul(add(value, value), v128.load(gradient + at));
    const pair = add(lowLanes(squares, products), highLanes(squares, products));
    v128.store(target + at, accumulate ? add(pair, v128.load(target + at)) : pair);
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
  const coefficients = f64x2(s1, s2);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const factors = mul(coefficients, v128.load(densities + at));
    const advection = mul(lowLanes(factors, factors), v128.load(gradient + at));
    const growth = mul(highLanes(factors, factors), v128.load(u + at));
    v128.store(slope + at, add(v128.load(slope + at), add(advection, growth)));
  }
}

/** target = Im(conj(u) u_x), or += for a further component. */
export function current(target: usize, u: usize, gradient: usize, count: usize, accumulate: bool): void {
  for (let index: usize = 0; index < count; index++) {
    const value = sumLanes(
      mul(conjugate(v128.load(u + index * COMPLEX)), swapLanes(v128.load(gradient + index * COMPLEX))),
    );
    store<f64>(target + index * REAL, accumulate ? value + load<f64>(target + index * REAL) : value);
  }
}

/** May write one value past an odd count. */
export function realParts(target: usize, source: usize, count: usize): void {
  for (let at: usize = 0; at < count * REAL; at += 2 * REAL) {
    v128.store(target + at, lowLanes(v128.load(source + 2 * at), v128.load(source + 2 * at, COMPLEX)));
  }
}
