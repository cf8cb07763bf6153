// Stencils with constant weights on a run of points, and the pointwise products that they are applied to.
import { COMPLEX, plusI, splitImaginary, timesSplit } from "../simd/complex";
import {
  add,
  both,
  LANES,
  mul,
  pointsAfter,
  pointsBefore,
  read,
  readOne,
  readReals,
  sub,
  swapLanes,
  VECTOR,
  Vector,
  writeUpTo,
} from "../simd/intrinsics";
import { ALONG_X, ALONG_Y, CENTRE, CORNER, imaginaryWeight, realWeight } from "./stencil-weights";

/** The point that follows each of `here`. At the end of a run, the one `toLast` bytes on is followed by the first of `next`. */
// @inline
function rightOf(here: Vector, next: Vector, isLast: bool, toLast: usize): Vector {
  if (LANES === 1 || !isLast) return pointsAfter(here, next);
  // Rotating `here` brings its last point to the end, and rotating the result takes it back.
  for (let at = toLast + COMPLEX; at < VECTOR; at += COMPLEX) here = pointsBefore(here, here);
  let right = pointsAfter(here, next);
  for (let at = toLast + COMPLEX; at < VECTOR; at += COMPLEX) right = pointsAfter(right, right);
  return right;
}

/**
 * target = base + the stencil of 3, 5 or 9 `points` on three rows. `base` may be absent, or the target. `before` and
 * `after` lead from the first point to the outer neighbours of the run.
 */
// @inline
function applyTo(
  target: usize,
  base: usize,
  row: usize,
  below: usize,
  above: usize,
  before: usize,
  after: usize,
  weights: usize,
  count: usize,
  points: i32,
): void {
  const centreRe = realWeight(weights, CENTRE);
  const centreIm = imaginaryWeight(weights, CENTRE);
  const xRe = realWeight(weights, ALONG_X);
  const xIm = imaginaryWeight(weights, ALONG_X);
  const yRe = realWeight(weights, ALONG_Y);
  const yIm = imaginaryWeight(weights, ALONG_Y);
  const cornerRe = realWeight(weights, CORNER);
  const cornerIm = imaginaryWeight(weights, CORNER);
  const bytes = count * COMPLEX;
  let earlier = readOne(row + before);
  let here = read(row);
  let earlierPair = add(readOne(below + before), readOne(above + before));
  let pair = add(read(below), read(above));
  let at: usize = 0;
  do {
    const isLast = at + VECTOR >= bytes;
    const toLast = bytes - COMPLEX - at;
    const ahead = isLast ? after : at + VECTOR;
    const next = read(row + ahead);
    const sides = add(pointsBefore(earlier, here), rightOf(here, next, isLast, toLast));
    let straight = add(mul(here, centreRe), mul(sides, xRe));
    let crossed = add(mul(here, centreIm), mul(sides, xIm));
    if (points > 3) {
      const nextPair = add(read(below + ahead), read(above + ahead));
      straight = add(straight, mul(pair, yRe));
      crossed = add(crossed, mul(pair, yIm));
      if (points > 5) {
        const corners = add(pointsBefore(earlierPair, pair), rightOf(pair, nextPair, isLast, toLast));
        straight = add(straight, mul(corners, cornerRe));
        crossed = add(crossed, mul(corners, cornerIm));
      }
      earlierPair = pair;
      pair = nextPair;
    }
    const sum = sub(straight, swapLanes(crossed));
    writeUpTo(target + at, base ? add(sum, read(base + at)) : sum, bytes - at);
    earlier = here;
    here = next;
    at += VECTOR;
  } while (at < bytes);
}

export function apply3(
  target: usize,
  base: usize,
  row: usize,
  below: usize,
  above: usize,
  before: usize,
  after: usize,
  weights: usize,
  count: usize,
): void {
  applyTo(target, base, row, below, above, before, after, weights, count, 3);
}

export function apply5(
  target: usize,
  base: usize,
  row: usize,
  below: usize,
  above: usize,
  before: usize,
  after: usize,
  weights: usize,
  count: usize,
): void {
  applyTo(target, base, row, below, above, before, after, weights, count, 5);
}

export function apply9(
  target: usize,
  base: usize,
  row: usize,
  below: usize,
  above: usize,
  before: usize,
  after: usize,
  weights: usize,
  count: usize,
): void {
  applyTo(target, base, row, below, above, before, after, weights, count, 9);
}

/** target = base + p (re + i im) u + q source. `base`, `re`, `im` and `source` may be absent. */
export function products(
  target: usize,
  base: usize,
  pRe: f64,
  pIm: f64,
  re: usize,
  im: usize,
  u: usize,
  qRe: f64,
  qIm: f64,
  source: usize,
  count: usize,
): void {
  const pReLanes = both(pRe);
  const pImLanes = splitImaginary(pIm);
  const qReLanes = both(qRe);
  const qImLanes = splitImaginary(qIm);
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    let sum = base ? read(base + at) : both(0);
    if (re) {
      const scaled = timesSplit(read(u + at), pReLanes, pImLanes);
      sum = add(sum, mul(scaled, readReals(re + (at >> 1))));
      if (im) sum = plusI(sum, mul(scaled, readReals(im + (at >> 1))));
    }
    if (source) sum = add(sum, timesSplit(read(source + at), qReLanes, qImLanes));
    writeUpTo(target + at, sum, bytes - at);
  }
}
