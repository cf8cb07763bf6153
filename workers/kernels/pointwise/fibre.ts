// The pointwise parts of self-steepening and of the Raman response. u and its derivative are interleaved.
import { COMPLEX, conjugate, REAL, sumLanes } from "../simd/complex";
import { add, complex, highLanes, lowLanes, mul, readOne, swapLanes, writeOne } from "../simd/intrinsics";

/** target = (rho, rho_x) from one component, or += for a further one. */
export function densityAndSlope(target: usize, u: usize, gradient: usize, count: usize, accumulate: bool): void {
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const value = readOne(u + at);
    const squares = mul(value, value);
    const products = mul(add(value, value), readOne(gradient + at));
    const pair = add(lowLanes(squares, products), highLanes(squares, products));
    writeOne(target + at, accumulate ? add(pair, readOne(target + at)) : pair);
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
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const factors = mul(coefficients, readOne(densities + at));
    const advection = mul(lowLanes(factors, factors), readOne(gradient + at));
    const growth = mul(highLanes(factors, factors), readOne(u + at));
    writeOne(slope + at, add(readOne(slope + at), add(advection, growth)));
  }
}

/** target = Im(conj(u) u_x), or += for a further component. */
export function current(target: usize, u: usize, gradient: usize, count: usize, accumulate: bool): void {
  for (let index: usize = 0; index < count; index++) {
    const value = sumLanes(
      mul(conjugate(readOne(u + index * COMPLEX)), swapLanes(readOne(gradient + index * COMPLEX))),
    );
    store<f64>(target + index * REAL, accumulate ? value + load<f64>(target + index * REAL) : value);
  }
}

/** May write one value past an odd count. */
export function realParts(target: usize, source: usize, count: usize): void {
  for (let at: usize = 0; at < count * REAL; at += 2 * REAL) {
    writeOne(target + at, lowLanes(readOne(source + 2 * at), readOne(source + 2 * at + COMPLEX)));
  }
}
