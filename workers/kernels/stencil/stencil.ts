// Stencils with constant weights on a run of points, and the pointwise products that they are applied to.
import { COMPLEX, REAL, splitImaginary, timesI, timesSplit } from "../simd/complex";
import {
  add,
  both,
  greater,
  greaterWords,
  highHalf,
  lesser,
  lowHalf,
  mul,
  readOne,
  readReal,
  sub,
  swapLanes,
  writeOne,
} from "../simd/intrinsics";
import { peakValues, raisePeaks } from "../simd/peak";
import { ALONG_X, ALONG_Y, CENTRE, CORNER, imaginaryWeight, realWeight } from "./stencil-weights";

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
  const last = (count - 1) * COMPLEX;
  let left = readOne(row + before);
  let here = readOne(row);
  let leftPair = add(readOne(below + before), readOne(above + before));
  let pair = add(readOne(below), readOne(above));
  let at: usize = 0;
  do {
    const next = at === last ? after : at + COMPLEX;
    const right = readOne(row + next);
    const sides = add(left, right);
    let straight = add(mul(here, centreRe), mul(sides, xRe));
    let crossed = add(mul(here, centreIm), mul(sides, xIm));
    if (points > 3) {
      const rightPair = add(readOne(below + next), readOne(above + next));
      straight = add(straight, mul(pair, yRe));
      crossed = add(crossed, mul(pair, yIm));
      if (points > 5) {
        const corners = add(leftPair, rightPair);
        straight = add(straight, mul(corners, cornerRe));
        crossed = add(crossed, mul(corners, cornerIm));
      }
      leftPair = pair;
      pair = rightPair;
    }
    const sum = sub(straight, swapLanes(crossed));
    writeOne(target + at, base ? add(sum, readOne(base + at)) : sum);
    left = here;
    here = right;
    at += COMPLEX;
  } while (at <= last);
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
  for (let index: usize = 0; index < count; index++) {
    const at = index * COMPLEX;
    let sum = base ? readOne(base + at) : both(0);
    if (re) {
      const scaled = timesSplit(readOne(u + at), pReLanes, pImLanes);
      sum = add(sum, mul(scaled, readReal(re + index * REAL)));
      if (im) sum = add(sum, mul(timesI(scaled), readReal(im + index * REAL)));
    }
    if (source) sum = add(sum, timesSplit(readOne(source + at), qReLanes, qImLanes));
    writeOne(target + at, sum);
  }
}

/** Raises two numbers to the largest real or imaginary parts of a and of b. */
export function raiseToPeaks(target: usize, a: usize, b: usize, count: usize): void {
  let peaks = both(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    peaks = raisePeaks(peaks, readOne(a + at), readOne(b + at));
  }
  writeOne(target, greaterWords(readOne(target), peakValues(peaks)));
}

/** Widens the interval at `target` to hold two or more real values. Returns whether they are all finite. */
export function widenInterval(target: usize, values: usize, count: usize): bool {
  const lastPair = values + (count - 2) * REAL;
  let least = readOne(lastPair);
  let most = least;
  let peaks = raisePeaks(both(0), least, least);
  for (let at = values; at < lastPair; at += 2 * REAL) {
    const pair = readOne(at);
    least = lesser(least, pair);
    most = greater(most, pair);
    peaks = raisePeaks(peaks, pair, pair);
  }
  store<f64>(target, min(load<f64>(target), min(lowHalf(least), highHalf(least))));
  store<f64>(target, max(load<f64>(target, REAL), max(lowHalf(most), highHalf(most))), REAL);
  return isFinite<f64>(lowHalf(peakValues(peaks)));
}

/** Stores the sum of conj(a) b. */
export function innerProduct(target: usize, a: usize, b: usize, count: usize): void {
  let straight = both(0);
  let crossed = both(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const first = readOne(a + at);
    const second = readOne(b + at);
    straight = add(straight, mul(first, second));
    crossed = add(crossed, mul(first, swapLanes(second)));
  }
  store<f64>(target, lowHalf(straight) + highHalf(straight));
  store<f64>(target, lowHalf(crossed) - highHalf(crossed), 8);
}
