// The pointwise work of a nonlinear iteration, on runs that are not empty.
import { COMPLEX, REAL, sumLanes, timesI } from "../simd/complex";
import {
  absolute,
  add,
  both,
  complex,
  greater,
  highHalf,
  lowHalf,
  mul,
  readOne,
  readReal,
  sub,
  writeOne,
} from "../simd/intrinsics";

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
  let at: usize = 0;
  do {
    const value = mul(weights, readOne(u + at));
    let sum = mul(readReal(re + at / 2), value);
    if (im) sum = add(sum, mul(readReal(im + at / 2), timesI(value)));
    writeOne(target + at, addend ? add(readOne(addend + at), sum) : sum);
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

/** Sets the real values target = a + b. Returns the largest of their squared changes times rho, or NaN if any is. */
export function replacePotential(target: usize, a: usize, b: usize, rho: usize, count: usize): f64 {
  let largest = both(0);
  // pmax is one instruction but drops NaN, so a sum carries that.
  let sums = both(0);
  for (let at: usize = 0; at < count * REAL; at += 2 * REAL) {
    const value = add(readOne(a + at), readOne(b + at));
    const change = sub(value, readOne(target + at));
    let weighted = mul(mul(change, change), readOne(rho + at));
    if (at + REAL === count * REAL) weighted = complex(lowHalf(weighted), 0);
    largest = greater(largest, weighted);
    sums = add(sums, weighted);
    writeOne(target + at, value);
  }
  return isNaN<f64>(sumLanes(sums)) ? NaN : max(lowHalf(largest), highHalf(largest));
}

/**
 * With the backward differences D of three levels, replaces the oldest by  u + first D u + second D^2 u.
 * Raises three vectors at `largest` to the largest real and imaginary parts of |u|, |D u| and |D^2 u|.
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
  let at: usize = 0;
  do {
    const now = readOne(u + at);
    const before = readOne(previous + at);
    const difference = sub(now, before);
    const secondDifference = sub(difference, sub(before, readOne(oldest + at)));
    writeOne(oldest + at, add(now, add(mul(firstWeight, difference), mul(secondWeight, secondDifference))));
    size = greater(size, absolute(now));
    slope = greater(slope, absolute(difference));
    bend = greater(bend, absolute(secondDifference));
    at += COMPLEX;
  } while (at < count * COMPLEX);
  writeOne(largest, size);
  writeOne(largest + COMPLEX, slope);
  writeOne(largest + 2 * COMPLEX, bend);
}
