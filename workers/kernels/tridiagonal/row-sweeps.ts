// Elimination along lines whose points are adjacent: rows, or the chunks of one long line. A vector holds one point of
// LANES lines, and a bundle is CHAINS such vectors. Tables of pivots and scales have the strides of b.
import { COMPLEX, times, timesSplit } from "../simd/complex";
import { flush } from "../simd/flush";
import { add, both, LANES, mul, neg, prefetch, read, sub, swapLanes, VECTOR, Vector, write } from "../simd/intrinsics";
import { readLines, writeLines } from "./across";
import { imaginaryAt, realAt } from "./elimination";
import { CHAINS } from "./line-layout";

// What a backward sweep makes of z.
/** The loads. */
const CONDENSE = 0;
/** x = scale z, with one scale. */
const SCALE = 1;
/** The same with a table of scales. */
const SCALE_BY_POINT = 2;
/** x = scale z + base, with one imaginary scale. */
const REFLECT = 3;

const BUNDLE: usize = CHAINS * LANES;
/** `work` holds y point by point, the bundle's lines side by side. */
const WORK_POINT: usize = CHAINS * VECTOR;
const CACHE_LINE: usize = 64;
/** The bytes of a line between two flushes. */
const STRETCH: usize = 64 * COMPLEX;

/** A chain past the last line reads that line again. */
// @inline
function readChain(chain: usize, address: usize, stride: usize, lines: usize): Vector {
  const first = min(chain * LANES, lines - 1);
  return readLines(address + first * stride, stride, lines - first);
}

// @inline
function writeChain(chain: usize, address: usize, stride: usize, value: Vector, lines: usize): void {
  if (chain * LANES < lines) writeLines(address + chain * LANES * stride, stride, value, lines - chain * LANES);
}

// @inline
function timesPivot(chain: usize, a: Vector, pivot: usize, stride: usize, lines: usize, shared: bool): Vector {
  if (shared) return timesSplit(a, realAt(pivot, true), imaginaryAt(pivot, true));
  return times(a, readChain(chain, pivot, stride, lines));
}

// @inline
function sweepBundle(
  x: usize,
  base: usize,
  b: usize,
  stride: usize,
  opening: usize,
  closing: usize,
  loadLine: usize,
  pivots: usize,
  scales: usize,
  work: usize,
  lines: usize,
  length: usize,
  shared: bool,
  output: i32,
): void {
  let z0 = output === CONDENSE ? both(0) : readChain(0, opening, loadLine, lines);
  let z1 = output === CONDENSE ? both(0) : readChain(1, opening, loadLine, lines);
  let z2 = output === CONDENSE ? both(0) : readChain(2, opening, loadLine, lines);
  let z3 = output === CONDENSE ? both(0) : readChain(3, opening, loadLine, lines);
  let y = work;
  for (let at = COMPLEX; at < length * COMPLEX; ) {
    for (const end = min(at + STRETCH, length * COMPLEX); at < end; at += COMPLEX) {
      z0 = timesPivot(0, sub(readChain(0, b + at, stride, lines), z0), pivots + at, stride, lines, shared);
      z1 = timesPivot(1, sub(readChain(1, b + at, stride, lines), z1), pivots + at, stride, lines, shared);
      z2 = timesPivot(2, sub(readChain(2, b + at, stride, lines), z2), pivots + at, stride, lines, shared);
      z3 = timesPivot(3, sub(readChain(3, b + at, stride, lines), z3), pivots + at, stride, lines, shared);
      write(y + 0 * VECTOR, z0);
      write(y + 1 * VECTOR, z1);
      write(y + 2 * VECTOR, z2);
      write(y + 3 * VECTOR, z3);
      y += WORK_POINT;
    }
    z0 = flush(z0);
    z1 = flush(z1);
    z2 = flush(z2);
    z3 = flush(z3);
  }

  z0 = turn(0, z0, closing, loadLine, lines, output);
  z1 = turn(1, z1, closing, loadLine, lines, output);
  z2 = turn(2, z2, closing, loadLine, lines, output);
  z3 = turn(3, z3, closing, loadLine, lines, output);
  const scaleRe = realAt(scales, true);
  const scaleIm = imaginaryAt(scales, true);
  let ahead = b + BUNDLE * stride;
  for (let at = (length - 1) * COMPLEX; at > 0; ) {
    for (const end = at - min(at, STRETCH); at > end; at -= COMPLEX) {
      // @unroll
      for (let part: usize = 0; part < WORK_POINT; part += CACHE_LINE) prefetch(ahead + part);
      ahead += WORK_POINT;
      y -= WORK_POINT;
      z0 = sub(read(y + 0 * VECTOR), timesPivot(0, z0, pivots + at, stride, lines, shared));
      z1 = sub(read(y + 1 * VECTOR), timesPivot(1, z1, pivots + at, stride, lines, shared));
      z2 = sub(read(y + 2 * VECTOR), timesPivot(2, z2, pivots + at, stride, lines, shared));
      z3 = sub(read(y + 3 * VECTOR), timesPivot(3, z3, pivots + at, stride, lines, shared));
      if (output === CONDENSE) continue;
      finish(0, x + at, z0, base + at, scales + at, scaleRe, scaleIm, stride, lines, output);
      finish(1, x + at, z1, base + at, scales + at, scaleRe, scaleIm, stride, lines, output);
      finish(2, x + at, z2, base + at, scales + at, scaleRe, scaleIm, stride, lines, output);
      finish(3, x + at, z3, base + at, scales + at, scaleRe, scaleIm, stride, lines, output);
    }
    z0 = flush(z0);
    z1 = flush(z1);
    z2 = flush(z2);
    z3 = flush(z3);
  }
  if (output !== CONDENSE) return;
  writeChain(0, opening, loadLine, sub(readChain(0, b, stride, lines), z0), lines);
  writeChain(1, opening, loadLine, sub(readChain(1, b, stride, lines), z1), lines);
  writeChain(2, opening, loadLine, sub(readChain(2, b, stride, lines), z2), lines);
  writeChain(3, opening, loadLine, sub(readChain(3, b, stride, lines), z3), lines);
}

/** At the closing separator, from the last y to the first z. */
// @inline
function turn(chain: usize, y: Vector, closing: usize, loadLine: usize, lines: usize, output: i32): Vector {
  if (output !== CONDENSE) return readChain(chain, closing, loadLine, lines);
  writeChain(chain, closing, loadLine, neg(y), lines);
  return both(0);
}

// @inline
function finish(
  chain: usize,
  x: usize,
  z: Vector,
  base: usize,
  scales: usize,
  scaleRe: Vector,
  scaleIm: Vector,
  stride: usize,
  lines: usize,
  output: i32,
): void {
  if (output === REFLECT) z = add(readChain(chain, base, stride, lines), mul(swapLanes(z), scaleIm));
  else if (output === SCALE) z = timesSplit(z, scaleRe, scaleIm);
  else z = times(z, readChain(chain, scales, stride, lines));
  writeChain(chain, x, stride, z, lines);
}

// @inline
function sweep(
  x: usize,
  base: usize,
  b: usize,
  stride: usize,
  opening: usize,
  closing: usize,
  loadLine: usize,
  pivots: usize,
  scales: usize,
  work: usize,
  lines: usize,
  length: usize,
  shared: bool,
  output: i32,
): void {
  // A whole bundle has code of its own, which is free of the tests for the last line.
  for (; lines >= BUNDLE; lines -= BUNDLE) {
    sweepBundle(x, base, b, stride, opening, closing, loadLine, pivots, scales, work, BUNDLE, length, shared, output);
    x += BUNDLE * stride;
    base += BUNDLE * stride;
    b += BUNDLE * stride;
    opening += BUNDLE * loadLine;
    closing += BUNDLE * loadLine;
    if (!shared) pivots += BUNDLE * stride;
    if (output === SCALE_BY_POINT) scales += BUNDLE * stride;
  }
  if (lines > 0)
    sweepBundle(x, base, b, stride, opening, closing, loadLine, pivots, scales, work, lines, length, shared, output);
}

/** Writes the chunks' loads to `opening` and `closing`. */
export function condense(
  opening: usize,
  closing: usize,
  loadLine: usize,
  b: usize,
  stride: usize,
  pivots: usize,
  work: usize,
  lines: usize,
  length: usize,
  shared: bool,
): void {
  if (shared) sweep(0, 0, b, stride, opening, closing, loadLine, pivots, pivots, work, lines, length, true, CONDENSE);
  else sweep(0, 0, b, stride, opening, closing, loadLine, pivots, pivots, work, lines, length, false, CONDENSE);
}

/** Finds x at the inner points, from z at `opening` and `closing`. Only shared pivots can have a base, for REFLECT. */
export function expand(
  x: usize,
  base: usize,
  b: usize,
  stride: usize,
  opening: usize,
  closing: usize,
  loadLine: usize,
  pivots: usize,
  scales: usize,
  work: usize,
  lines: usize,
  length: usize,
  shared: bool,
  scalesVary: bool,
): void {
  if (base) sweep(x, base, b, stride, opening, closing, loadLine, pivots, scales, work, lines, length, true, REFLECT);
  else if (shared) sweep(x, 0, b, stride, opening, closing, loadLine, pivots, scales, work, lines, length, true, SCALE);
  else if (scalesVary)
    sweep(x, 0, b, stride, opening, closing, loadLine, pivots, scales, work, lines, length, false, SCALE_BY_POINT);
  else sweep(x, 0, b, stride, opening, closing, loadLine, pivots, scales, work, lines, length, false, SCALE);
}
