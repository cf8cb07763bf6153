// The pointwise work of a nonlinear iteration, on runs that are not empty.
import { COMPLEX, plusI, REAL } from "../simd/complex";
import {
  absolute,
  add,
  both,
  greater,
  keepUpTo,
  mul,
  read,
  readOne,
  readReals,
  sub,
  VECTOR,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";
import { greatestOf, greatestPoint, isAnyNaN, keepPoints } from "../simd/sums";

/** target = addend + weight (re + i im) u, with rows of real values `re` and `im`. `addend` and `im` may be absent. */
export function addProduct(
  target: usize,
  addend: usize,
  weight: f64,
  re: usize,
  im: usize,
  u: usize,
  count: usize,
): void {
  const weights = both(weight);
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const value = mul(weights, read(u + at));
    let sum = mul(readReals(re + at / 2), value);
    if (im) sum = plusI(sum, mul(readReals(im + at / 2), value));
    writeUpTo(target + at, addend ? add(read(addend + at), sum) : sum, bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/** Sets the real values target = a + b. Returns the largest of their squared changes times rho, or NaN if any is. */
export function replacePotential(target: usize, a: usize, b: usize, rho: usize, count: usize): f64 {
  let largest = both(0);
  // `greater` drops NaN, so a sum carries that.
  let sums = both(0);
  const bytes = count * REAL;
  let at: usize = 0;
  do {
    const value = add(read(a + at), read(b + at));
    const change = sub(value, read(target + at));
    const weighted = keepUpTo(mul(mul(change, change), read(rho + at)), bytes - at);
    largest = greater(largest, weighted);
    sums = add(sums, weighted);
    writeUpTo(target + at, value, bytes - at);
    at += VECTOR;
  } while (at < bytes);
  return isAnyNaN(sums) ? NaN : greatestOf(largest);
}

/**
 * With the backward differences D of three levels, replaces the oldest by  u + first D u + second D^2 u.
 * Raises three points at `largest` to the largest real and imaginary parts of |u|, |D u| and |D^2 u|.
 */
export function extrapolate(
  oldest: usize,
  previous: usize,
  u: usize,
  count: usize,
  first: f64,
  second: f64,
  largest: usize,
): void {
  const firstWeight = both(first);
  const secondWeight = both(second);
  let size = readOne(largest);
  let slope = readOne(largest + COMPLEX);
  let bend = readOne(largest + 2 * COMPLEX);
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const now = keepPoints(read(u + at), bytes - at);
    const before = keepPoints(read(previous + at), bytes - at);
    const difference = sub(now, before);
    const secondDifference = sub(difference, sub(before, keepPoints(read(oldest + at), bytes - at)));
    writeUpTo(
      oldest + at,
      add(now, add(mul(firstWeight, difference), mul(secondWeight, secondDifference))),
      bytes - at,
    );
    size = greater(size, absolute(now));
    slope = greater(slope, absolute(difference));
    bend = greater(bend, absolute(secondDifference));
    at += VECTOR;
  } while (at < bytes);
  writeOne(largest, greatestPoint(size));
  writeOne(largest + COMPLEX, greatestPoint(slope));
  writeOne(largest + 2 * COMPLEX, greatestPoint(bend));
}
