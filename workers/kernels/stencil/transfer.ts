// Restriction and interpolation between the rows of two multigrid levels. Complex rows are deinterleaved, and no run is empty.
import { COMPLEX, REAL } from "../simd/complex";
import {
  add,
  both,
  evenPoints,
  firstMerged,
  imaginariesOf,
  mul,
  oddPoints,
  pointsAfter,
  pointsBefore,
  read,
  readOne,
  readReals,
  realsOf,
  secondMerged,
  VECTOR,
  Vector,
  writeUpTo,
} from "../simd/intrinsics";
import { BLOCK, prefetchBlock, writeBlock } from "./deinterleaved";

export function wrapReal(row: usize, count: usize): void {
  store<f64>(row - REAL, load<f64>(row + (count - 1) * REAL));
  store<f64>(row + count * REAL, load<f64>(row));
}

// @inline
function columnSums(below: usize, row: usize, above: usize, at: usize, hasMiddle: bool, hasOuter: bool): Vector {
  if (!hasMiddle) return add(read(below + at), read(above + at));
  const middle = read(row + at);
  return hasOuter ? add(add(read(below + at), read(above + at)), add(middle, middle)) : add(middle, middle);
}

// @inline
function weightedAlong(earlierOdds: Vector, evens: Vector, odds: Vector): Vector {
  return add(mul(add(pointsBefore(earlierOdds, odds), odds), both(1 / 16.0)), mul(evens, both(1 / 8.0)));
}

/**
 * Full weighting, [1 2 1]/4 in both directions, for the first `count` points of a coarse row. The row after it, which
 * lies `stride` bytes on, is fetched meanwhile. Zeros are left unread: after a regular sweep the even points of
 * the outer rows, and after a red-black one the odd points of the middle row too.
 */
export function restrict(
  coarse: usize,
  stride: usize,
  below: usize,
  row: usize,
  above: usize,
  count: usize,
  isRegular: bool,
  isRedBlack: bool,
): void {
  const bytes = count * COMPLEX;
  let earlier = columnSums(below, row, above, -VECTOR, !isRedBlack, true);
  let at: usize = 0;
  do {
    const firstOdds = columnSums(below, row, above, 2 * at + VECTOR, !isRedBlack, true);
    const first = weightedAlong(earlier, columnSums(below, row, above, 2 * at, true, !isRegular), firstOdds);
    earlier = columnSums(below, row, above, 2 * at + BLOCK + VECTOR, !isRedBlack, true);
    const second = weightedAlong(firstOdds, columnSums(below, row, above, 2 * at + BLOCK, true, !isRegular), earlier);
    writeBlock(coarse + at, evenPoints(first, second), oddPoints(first, second), bytes - at);
    prefetchBlock(coarse + stride + at);
    at += BLOCK;
  } while (at < bytes);
}

/** `sums` are twice the coarse values under the even points of a block, and `next` those that follow. */
// @inline
function correctBlock(block: usize, sums: Vector, next: Vector, even: bool, odd: bool, bytes: usize): void {
  if (even) writeUpTo(block, add(read(block), mul(sums, both(0.5))), bytes);
  if (odd)
    writeUpTo(block + VECTOR, add(read(block + VECTOR), mul(add(sums, pointsAfter(sums, next)), both(0.25))), bytes);
}

/**
 * Adds the linear interpolant of the mean of two coarse rows, which may be one, of `intervals` intervals. The points
 * that the next half-sweep overwrites unread can be left out.
 */
export function interpolate(
  row: usize,
  below: usize,
  above: usize,
  stride: usize,
  intervals: usize,
  even: bool,
  odd: bool,
): void {
  const bytes = intervals * COMPLEX;
  let evens = add(read(below), read(above));
  let at: usize = 0;
  do {
    const odds = add(read(below + at + VECTOR), read(above + at + VECTOR));
    const second = secondMerged(evens, odds);
    correctBlock(row + 2 * at, firstMerged(evens, odds), second, even, odd, bytes - at);
    evens = add(read(below + at + BLOCK), read(above + at + BLOCK));
    if (bytes - at > VECTOR) correctBlock(row + 2 * at + BLOCK, second, evens, even, odd, bytes - at - VECTOR);
    prefetchBlock(above + stride + at);
    at += BLOCK;
  } while (at < bytes);
}

/** target = p a + q b + r c + s d, for real or complex values alike. */
export function mixRows(
  target: usize,
  p: f64,
  a: usize,
  q: f64,
  b: usize,
  r: f64,
  c: usize,
  s: f64,
  d: usize,
  bytes: usize,
): void {
  let at: usize = 0;
  do {
    const first = add(mul(both(p), read(a + at)), mul(both(q), read(b + at)));
    const second = add(mul(both(r), read(c + at)), mul(both(s), read(d + at)));
    writeUpTo(target + at, add(first, second), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

// The rest takes the weights of its terms from tables of real numbers, which lie `table` bytes apart.

// @inline
function weightedPair(weights: usize, table: usize, a: Vector, b: Vector): Vector {
  return add(mul(readReals(weights), a), mul(readReals(weights + table), b));
}

/** Point j of `count`, in the plain order, becomes a weighted sum of the fine points from 2 j - 2 to 2 j + 1. */
export function restrictAlong(coarse: usize, fine: usize, weights: usize, table: usize, count: usize): void {
  const bytes = count * COMPLEX;
  let earlierEvens = both(0);
  let earlierOdds = readOne(fine - COMPLEX);
  let at: usize = 0;
  do {
    const evens = read(fine + 2 * at);
    const odds = read(fine + 2 * at + VECTOR);
    const own = weights + (at >> 1);
    const first = weightedPair(own, table, pointsBefore(earlierEvens, evens), pointsBefore(earlierOdds, odds));
    writeUpTo(coarse + at, add(first, weightedPair(own + 2 * table, table, evens, odds)), bytes - at);
    earlierEvens = evens;
    earlierOdds = odds;
    at += VECTOR;
  } while (at < bytes);
}

// @inline
function weightedRealPairs(values: usize, weights: usize, table: usize): Vector {
  const lower = read(values);
  const upper = read(values + VECTOR);
  return add(mul(read(weights), realsOf(lower, upper)), mul(read(weights + table), imaginariesOf(lower, upper)));
}

/** The same for real values. It writes one value past an odd count. */
export function restrictRealsAlong(coarse: usize, fine: usize, weights: usize, table: usize, count: usize): void {
  const bytes = count * REAL;
  let at: usize = 0;
  do {
    const first = weightedRealPairs(fine + 2 * at - 2 * REAL, weights + at, table);
    writeUpTo(coarse + at, add(first, weightedRealPairs(fine + 2 * at, weights + at + 2 * table, table)), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/** The points 2 j and 2 j + 1 of `count` each gain a weighted sum of the points j and j + 1 of a plain row. */
export function interpolateAlong(row: usize, coarse: usize, weights: usize, table: usize, count: usize): void {
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const left = read(coarse + (at >> 1));
    const right = read(coarse + (at >> 1) + COMPLEX);
    const own = weights + (at >> 2);
    const evens = add(read(row + at), weightedPair(own, table, left, right));
    const odds = add(read(row + at + VECTOR), weightedPair(own + 2 * table, table, left, right));
    writeBlock(row + at, evens, odds, bytes - at);
    at += BLOCK;
  } while (at < bytes);
}
