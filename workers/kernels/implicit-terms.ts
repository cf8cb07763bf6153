// The pointwise work of a nonlinear iteration, on runs that are not empty.
import { add, COMPLEX, mul, REAL, sub, sumLanes, timesI } from "./inline/complex";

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
  const weights = f64x2.splat(weight);
  let at: usize = 0;
  do {
    const value = mul(weights, v128.load(u + at));
    let sum = mul(v128.load64_splat(re + at / 2), value);
    if (im) sum = add(sum, mul(v128.load64_splat(im + at / 2), timesI(value)));
    v128.store(target + at, addend ? add(v128.load(addend + at), sum) : sum);
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

/** Sets the real values target = a + b. Returns the largest of their squared changes times rho, or NaN if any is. */
export function replacePotential(target: usize, a: usize, b: usize, rho: usize, count: usize): f64 {
  let largest = f64x2.splat(0);
  // pmax is one instruction but drops NaN, so a sum carries that.
  let sums = f64x2.splat(0);
  for (let at: usize = 0; at < count * REAL; at += 2 * REAL) {
    const value = add(v128.load(a + at), v128.load(b + at));
    const change = sub(value, v128.load(target + at));
    let weighted = mul(mul(change, change), v128.load(rho + at));
    if (at + REAL === count * REAL) weighted = f64x2.replace_lane(weighted, 1, 0);
    largest = f64x2.pmax(largest, weighted);
    sums = add(sums, weighted);
    v128.store(target + at, value);
  }
  return isNaN<f64>(sumLanes(sums)) ? NaN : max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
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
  const firstWeight = f64x2.splat(first);
  const secondWeight = f64x2.splat(second);
  let size = v128.load(largest);
  let slope = v128.load(largest, COMPLEX);
  let bend = v128.load(largest, 2 * COMPLEX);
  let at: usize = 0;
  do {
    const now = v128.load(u + at);
    const before = v128.load(previous + at);
    const difference = sub(now, before);
    const secondDifference = sub(difference, sub(before, v128.load(oldest + at)));
    v128.store(oldest + at, add(now, add(mul(firstWeight, difference), mul(secondWeight, secondDifference))));
    size = f64x2.pmax(size, f64x2.abs(now));
    slope = f64x2.pmax(slope, f64x2.abs(difference));
    bend = f64x2.pmax(bend, f64x2.abs(secondDifference));
    at += COMPLEX;
  } while (at < count * COMPLEX);
  v128.store(largest, size);
  v128.store(largest, slope, COMPLEX);
  v128.store(largest, bend, 2 * COMPLEX);
}
