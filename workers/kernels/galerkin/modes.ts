// Solves on a line of eigenvector coefficients. A point is one complex value or, where `paired`, two real ones.
import { COMPLEX, REAL, reciprocal, sumLanes, times, writeParts } from "../simd/complex";
import {
  add,
  both,
  complex,
  div,
  highHalf,
  imaginariesOf,
  lowHalf,
  mul,
  read,
  readReals,
  realsOf,
  sub,
  VECTOR,
  Vector,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";
import { addPoints, keepPoints, SUM } from "../simd/sums";

/** Divides by 1 + i (shift + scale eigenvalue). */
export function divideComplex(line: usize, eigenvalues: usize, shift: f64, scale: f64, count: usize): void {
  const one = both(1);
  const shifts = both(shift);
  const scales = both(scale);
  let at: usize = 0;
  do {
    const slopes = add(shifts, mul(scales, read(eigenvalues + at)));
    const size = div(one, add(one, mul(slopes, slopes)));
    const points = line + 2 * at;
    const re = realsOf(read(points), read(points + VECTOR));
    const im = imaginariesOf(read(points), read(points + VECTOR));
    writeParts(
      points,
      mul(size, add(re, mul(slopes, im))),
      mul(size, sub(im, mul(slopes, re))),
      2 * (count * REAL - at),
    );
    at += VECTOR;
  } while (at < count * REAL);
}

/** In every lane, the sum of weight times value, or of its square times value, over points with real weights. */
// @inline
function sumWeighted(values: usize, weights: usize, count: usize, squared: bool): Vector {
  const bytes = count * COMPLEX;
  let total = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let sums = both(0);
    for (let at = first; at < bytes; at += SUM) {
      const weight = readReals(weights + at / 2);
      sums = add(sums, keepPoints(mul(squared ? mul(weight, weight) : weight, read(values + at)), bytes - at));
    }
    total = addPoints(total, sums);
  }
  return complex(lowHalf(total), highHalf(total));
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
  const along = sumWeighted(solution, v, count, false);
  const response = sumWeighted(inverse, v, count, true);
  const one = complex(1, paired ? 1 : 0);
  const strengths = complex(paired ? strength : 0, strength);
  const divisor = add(one, product(strengths, response, paired));
  const amount = product(product(strengths, along, paired), paired ? div(one, divisor) : reciprocal(divisor), paired);
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const direction = mul(readReals(v + at / 2), read(inverse + at));
    writeUpTo(solution + at, sub(read(solution + at), product(direction, amount, paired)), bytes - at);
  }
}

/** Stores the sum of weight times value, over complex values with real weights. */
export function weightedSum(target: usize, values: usize, weights: usize, count: usize): void {
  writeOne(target, sumWeighted(values, weights, count, false));
}

/** target += (re + i im) weights, for real weights. */
export function addWeights(target: usize, weights: usize, re: f64, im: f64, count: usize): void {
  const amount = complex(re, im);
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    writeUpTo(target + at, add(read(target + at), mul(readReals(weights + at / 2), amount)), bytes - at);
  }
}

/** The sum of eigenvalue times |value|^2. */
export function quadraticForm(values: usize, eigenvalues: usize, count: usize): f64 {
  const bytes = count * COMPLEX;
  let total = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let sums = both(0);
    for (let at = first; at < bytes; at += SUM) {
      const value = read(values + at);
      sums = add(sums, keepPoints(mul(readReals(eigenvalues + at / 2), mul(value, value)), bytes - at));
    }
    total = addPoints(total, sums);
  }
  return sumLanes(total);
}
