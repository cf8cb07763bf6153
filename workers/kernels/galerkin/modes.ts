// Solves on a line of eigenvector coefficients. A vector is one complex value or, where `paired`, two real ones.
import { COMPLEX, REAL, reciprocal, sumLanes, times, timesI } from "../simd/complex";
import {
  add,
  both,
  complex,
  div,
  highLanes,
  lowLanes,
  mul,
  readOne,
  readReal,
  sub,
  Vector,
  writeOne,
} from "../simd/intrinsics";

/** Divides by 1 + i (shift + scale eigenvalue). It works in pairs, so it may pass an odd count by one. */
export function divideComplex(line: usize, eigenvalues: usize, shift: f64, scale: f64, count: usize): void {
  const one = both(1);
  const shifts = both(shift);
  const scales = both(scale);
  let at: usize = 0;
  do {
    const slopes = add(shifts, mul(scales, readOne(eigenvalues + at)));
    const re = div(one, add(one, mul(slopes, slopes)));
    const im = mul(slopes, re);
    const first = readOne(line + 2 * at);
    const second = readOne(line + 2 * at + COMPLEX);
    writeOne(line + 2 * at, sub(mul(first, lowLanes(re, re)), mul(timesI(first), lowLanes(im, im))));
    writeOne(line + 2 * at + COMPLEX, sub(mul(second, highLanes(re, re)), mul(timesI(second), highLanes(im, im))));
    at += 2 * REAL;
  } while (at < count * REAL);
}

// @inline
function product(a: Vector, b: Vector, paired: bool): Vector {
  return paired ? mul(a, b) : times(a, b);
}

/**
 * Sherman and Morrison's formula: turns a solution for the diagonal matrix D into one for D + strength v v^T.
 * `inverse` is 1/D. The strength is imaginary for complex values.
 */
export function addRankOne(solution: usize, inverse: usize, v: usize, strength: f64, count: usize, paired: bool): void {
  let along = both(0);
  let response = both(0);
  for (let index: usize = 0; index < count; index++) {
    const entry = readReal(v + index * REAL);
    along = add(along, mul(entry, readOne(solution + index * COMPLEX)));
    response = add(response, mul(mul(entry, entry), readOne(inverse + index * COMPLEX)));
  }
  const one = complex(1, paired ? 1 : 0);
  const strengths = complex(paired ? strength : 0, strength);
  const divisor = add(one, product(strengths, response, paired));
  const amount = product(product(strengths, along, paired), paired ? div(one, divisor) : reciprocal(divisor), paired);
  for (let index: usize = 0; index < count; index++) {
    const at = index * COMPLEX;
    const direction = mul(readReal(v + index * REAL), readOne(inverse + at));
    writeOne(solution + at, sub(readOne(solution + at), product(direction, amount, paired)));
  }
}

/** Stores the sum of weight times value, over complex values with real weights. */
export function weightedSum(target: usize, values: usize, weights: usize, count: usize): void {
  let sum = both(0);
  for (let index: usize = 0; index < count; index++) {
    sum = add(sum, mul(readReal(weights + index * REAL), readOne(values + index * COMPLEX)));
  }
  writeOne(target, sum);
}

/** target += (re + i im) weights, for real weights. */
export function addWeights(target: usize, weights: usize, re: f64, im: f64, count: usize): void {
  const amount = complex(re, im);
  for (let index: usize = 0; index < count; index++) {
    const at = target + index * COMPLEX;
    writeOne(at, add(readOne(at), mul(readReal(weights + index * REAL), amount)));
  }
}

/** The sum of eigenvalue times |value|^2. */
export function quadraticForm(values: usize, eigenvalues: usize, count: usize): f64 {
  let sum = both(0);
  for (let index: usize = 0; index < count; index++) {
    const value = readOne(values + index * COMPLEX);
    sum = add(sum, mul(readReal(eigenvalues + index * REAL), mul(value, value)));
  }
  return sumLanes(sum);
}
