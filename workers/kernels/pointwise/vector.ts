// Arithmetic on runs of points. Counts are in points; the target comes first and may be one of the sources.
// A kernel that writes real values works in pairs, so it may write one value past an odd count.
import { COMPLEX, densities, REAL, splitImaginary, sumLanes, timesSplit, writeParts } from "../simd/complex";
import {
  add,
  bitOr,
  both,
  choose,
  differs,
  greater,
  integers,
  isAnySet,
  keepUpTo,
  mul,
  read,
  readReal,
  sub,
  VECTOR,
  writeUpTo,
} from "../simd/intrinsics";
import { addPoints, greatestOf, isAnyNaN, keepPoints, SUM } from "../simd/sums";

export function copy(target: usize, source: usize, bytes: usize): void {
  // memory.copy is slow on a shared memory, where V8 moves each word atomically.
  for (let at: usize = 0; at < bytes; at += VECTOR) writeUpTo(target + at, read(source + at), bytes - at);
}

export function clear(target: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) writeUpTo(target + at, both(0), bytes - at);
}

/** target = p a + q b with real p and q, for real or complex values alike. */
export function combine(target: usize, p: f64, a: usize, q: f64, b: usize, bytes: usize): void {
  const pLanes = both(p);
  const qLanes = both(q);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    writeUpTo(target + at, add(mul(pLanes, read(a + at)), mul(qLanes, read(b + at))), bytes - at);
  }
}

/** target = a + (re + i im) b */
export function addScaled(target: usize, a: usize, re: f64, im: f64, b: usize, count: usize): void {
  const reLanes = both(re);
  const imLanes = splitImaginary(im);
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    writeUpTo(target + at, add(read(a + at), timesSplit(read(b + at), reLanes, imLanes)), bytes - at);
  }
}

/** The sum of a b over real values. */
export function dot(a: usize, b: usize, count: usize): f64 {
  const bytes = count * REAL;
  let total = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let sums = both(0);
    for (let at = first; at < bytes; at += SUM) sums = add(sums, keepUpTo(mul(read(a + at), read(b + at)), bytes - at));
    total = addPoints(total, sums);
  }
  return sumLanes(total);
}

/** The largest |a - b|^2 over complex values, or the largest |a|^2 if b is 0. NaN if any is. */
export function maxSquared(a: usize, b: usize, count: usize): f64 {
  const bytes = count * COMPLEX;
  let largest = both(0);
  // `greater` drops NaN, so a sum carries that.
  let sums = both(0);
  for (let at: usize = 0; at < bytes; at += 2 * VECTOR) {
    const next = at + VECTOR < bytes ? at + VECTOR : at;
    const first = b ? sub(read(a + at), read(b + at)) : read(a + at);
    const second = b ? sub(read(a + next), read(b + next)) : read(a + next);
    const squares = densities(keepPoints(first, bytes - at), keepPoints(second, bytes - next));
    largest = greater(largest, squares);
    sums = add(sums, squares);
  }
  return isAnyNaN(sums) ? NaN : greatestOf(largest);
}

/** The largest of real values. NaN if any is. */
export function largest(values: usize, count: usize): f64 {
  const bytes = count * REAL;
  let most = readReal(values);
  let unordered = both(0);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const own = choose(keepUpTo(integers(-1), bytes - at), read(values + at), readReal(values));
    most = greater(most, own);
    unordered = bitOr(unordered, differs(own, own));
  }
  return isAnySet(unordered) ? NaN : greatestOf(most);
}

/** Interleaves real and imaginary parts. An absent `im` is zero. */
export function interleave(target: usize, re: usize, im: usize, count: usize): void {
  const bytes = count * REAL;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    writeParts(target + 2 * at, read(re + at), im ? read(im + at) : both(0), 2 * (bytes - at));
  }
}

/** The sum of |a - b|^2 over complex values. */
export function sumSquaredDifference(a: usize, b: usize, count: usize): f64 {
  const bytes = count * COMPLEX;
  let total = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let sums = both(0);
    for (let at = first; at < bytes; at += SUM) {
      const difference = keepPoints(sub(read(a + at), read(b + at)), bytes - at);
      sums = add(sums, mul(difference, difference));
    }
    total = addPoints(total, sums);
  }
  return sumLanes(total);
}
