// Solves on a line of eigenvector coefficients. A vector is one complex value or, where `paired`, two real ones.
import {
  add,
  COMPLEX,
  complex,
  highLanes,
  lowLanes,
  mul,
  REAL,
  reciprocal,
  sub,
  sumLanes,
  times,
  timesI,
} from "./inline/complex";

/** Divides by 1 + i (shift + scale eigenvalue). It works in pairs, so it may pass an odd count by one. */
export function divideComplex(line: usize, eigenvalues: usize, shift: f64, scale: f64, count: usize): void {
  const one = f64x2.splat(1);
  const shifts = f64x2.splat(shift);
  const scales = f64x2.splat(scale);
  let at: usize = 0;
  do {
    const slopes = add(shifts, mul(scales, v128.load(eigenvalues + at)));
    const re = f64x2.div(one, add(one, mul(slopes, slopes)));
    const im = mul(slopes, re);
    const first = v128.load(line + 2 * at);
    const second = v128.load(line + 2 * at, COMPLEX);
    v128.store(line + 2 * at, sub(mul(first, lowLanes(re, re)), mul(timesI(first), lowLanes(im, im))));
    v128.store(line + 2 * at, sub(mul(second, highLanes(re, re)), mul(timesI(second), highLanes(im, im))), COMPLEX);
    at += 2 * REAL;
  } while (at < count * REAL);
}

// @inline
function product(a: v128, b: v128, paired: bool): v128 {
  return paired ? mul(a, b) : times(a, b);
}

/**
 * Sherman and Morrison's formula: turns a solution for the diagonal matrix D into one for D + strength v v^T.
 * `inverse` is 1/D. The strength is imaginary for complex values.
 */
export function addRankOne(solution: usize, inverse: usize, v: usize, strength: f64, count: usize, paired: bool): void {
  let along = f64x2.splat(0);
  let response = f64x2.splat(0);
  for (let index: usize = 0; index < count; index++) {
    const entry = v128.load64_splat(v + index * REAL);
    along = add(along, mul(entry, v128.load(solution + index * COMPLEX)));
    response = add(response, mul(mul(entry, entry), v128.load(inverse + index * COMPLEX)));
  }
  const one = complex(1, paired ? 1 : 0);
  const strengths = complex(paired ? strength : 0, strength);
  const divisor = add(one, product(strengths, response, paired));
  const amount = product(
    product(strengths, along, paired),
    paired ? f64x2.div(one, divisor) : reciprocal(divisor),
    paired,
  );
  for (let index: usize = 0; index < count; index++) {
    const at = index * COMPLEX;
    const direction = mul(v128.load64_splat(v + index * REAL), v128.load(inverse + at));
    v128.store(solution + at, sub(v128.load(solution + at), product(direction, amount, paired)));
  }
}

/** Stores the sum of weight times value, over complex values with real weights. */
export function weightedSum(target: usize, values: usize, weights: usize, count: usize): void {
  let sum = f64x2.splat(0);
  for (let index: usize = 0; index < count; index++) {
    sum = add(sum, mul(v128.load64_splat(weights + index * REAL), v128.load(values + index * COMPLEX)));
  }
  v128.store(target, sum);
}

/** target += (re + i im) weights, for real weights. */
export function addWeights(target: usize, weights: usize, re: f64, im: f64, count: usize): void {
  const amount = complex(re, im);
  for (let index: usize = 0; index < count; index++) {
    const at = target + index * COMPLEX;
    v128.store(at, add(v128.load(at), mul(v128.load64_splat(weights + index * REAL), amount)));
  }
}

/** The sum of eigenvalue times |value|^2. */
export function quadraticForm(values: usize, eigenvalues: usize, count: usize): f64 {
  let sum = f64x2.splat(0);
  for (let index: usize = 0; index < count; index++) {
    const value = v128.load(values + index * COMPLEX);
    sum = add(sum, mul(v128.load64_splat(eigenvalues + index * REAL), mul(value, value)));
  }
  return sumLanes(sum);
}
