// Arithmetic on runs of points. Counts are in points; the target comes first and may be one of the sources.
// A kernel that writes real values works in pairs, so it may write one value past an odd count.
import { add, COMPLEX, densities, mul, REAL, splitImaginary, sub, sumLanes, timesSplit } from "./inline/complex";

const VECTOR: usize = 16;

export function copy(target: usize, source: usize, bytes: usize): void {
  // memory.copy is slow on a shared memory, where V8 moves each word atomically.
  for (let at: usize = 0; at < bytes; at += VECTOR) v128.store(target + at, v128.load(source + at));
}

export function clear(target: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) v128.store(target + at, f64x2.splat(0));
}

/** target = p a + q b with real p and q, for real or complex values alike. */
export function combine(target: usize, p: f64, a: usize, q: f64, b: usize, bytes: usize): void {
  const pLanes = f64x2.splat(p);
  const qLanes = f64x2.splat(q);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    v128.store(target + at, add(mul(pLanes, v128.load(a + at)), mul(qLanes, v128.load(b + at))));
  }
}

/** target = a + (re + i im) b */
export function addScaled(target: usize, a: usize, re: f64, im: f64, b: usize, count: usize): void {
  const reLanes = f64x2.splat(re);
  const imLanes = splitImaginary(im);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    v128.store(target + at, add(v128.load(a + at), timesSplit(v128.load(b + at), reLanes, imLanes)));
  }
}

/** rho = |u|^2, or rho += |u|^2 for a further component. */
export function density(rho: usize, u: usize, count: usize, accumulate: bool): void {
  for (let at: usize = 0; at < count * REAL; at += VECTOR) {
    const pair = densities(v128.load(u + 2 * at), v128.load(u + 2 * at, COMPLEX));
    v128.store(rho + at, accumulate ? add(pair, v128.load(rho + at)) : pair);
  }
}

/** The sum of a b over real values. */
export function dot(a: usize, b: usize, count: usize): f64 {
  const pairsEnd = (count & ~1) * REAL;
  let sums = f64x2.splat(0);
  for (let at: usize = 0; at < pairsEnd; at += VECTOR) sums = add(sums, mul(v128.load(a + at), v128.load(b + at)));
  return sumLanes(sums) + (count & 1 ? load<f64>(a + pairsEnd) * load<f64>(b + pairsEnd) : 0);
}

/** The largest |a - b|^2 over complex values, or the largest |a|^2 if b is 0. NaN if any is. */
export function maxSquared(a: usize, b: usize, count: usize): f64 {
  const last = (count - 1) * COMPLEX;
  let largest = f64x2.splat(0);
  // pmax is one instruction but drops NaN, so a sum carries that.
  let sums = f64x2.splat(0);
  for (let at: usize = 0; at < count * COMPLEX; at += 2 * COMPLEX) {
    const next = min(at + COMPLEX, last);
    const first = b ? sub(v128.load(a + at), v128.load(b + at)) : v128.load(a + at);
    const second = b ? sub(v128.load(a + next), v128.load(b + next)) : v128.load(a + next);
    const pair = densities(first, second);
    largest = f64x2.pmax(largest, pair);
    sums = add(sums, pair);
  }
  return isNaN<f64>(sumLanes(sums)) ? NaN : max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** Interleaves real and imaginary parts. An absent `im` is zero. */
export function interleave(target: usize, re: usize, im: usize, count: usize): void {
  for (let index: usize = 0; index < count; index++) {
    const value = v128.load64_zero(re + index * REAL);
    v128.store(target + index * COMPLEX, im ? v128.load64_lane(im + index * REAL, value, 1) : value);
  }
}

/** The sum of |a - b|^2 over complex values. */
export function sumSquaredDifference(a: usize, b: usize, count: usize): f64 {
  let sums = f64x2.splat(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const difference = sub(v128.load(a + at), v128.load(b + at));
    sums = add(sums, mul(difference, difference));
  }
  return sumLanes(sums);
}
