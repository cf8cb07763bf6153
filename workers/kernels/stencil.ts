// Stencils with constant weights on a run of points, and the pointwise products that they are applied to.
import { add, COMPLEX, mul, REAL, splitImaginary, sub, swapLanes, timesI, timesSplit } from "./inline/complex";
import { peakValues, raisePeaks } from "./inline/peak";
import { ALONG_X, ALONG_Y, CENTRE, CORNER, imaginaryWeight, realWeight } from "./inline/stencil-weights";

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
  let left = v128.load(row + before);
  let here = v128.load(row);
  let leftPair = add(v128.load(below + before), v128.load(above + before));
  let pair = add(v128.load(below), v128.load(above));
  let at: usize = 0;
  do {
    const next = at === last ? after : at + COMPLEX;
    const right = v128.load(row + next);
    const sides = add(left, right);
    let straight = add(mul(here, centreRe), mul(sides, xRe));
    let crossed = add(mul(here, centreIm), mul(sides, xIm));
    if (points > 3) {
      const rightPair = add(v128.load(below + next), v128.load(above + next));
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
    v128.store(target + at, base ? add(sum, v128.load(base + at)) : sum);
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
  const pReLanes = f64x2.splat(pRe);
  const pImLanes = splitImaginary(pIm);
  const qReLanes = f64x2.splat(qRe);
  const qImLanes = splitImaginary(qIm);
  for (let index: usize = 0; index < count; index++) {
    const at = index * COMPLEX;
    let sum = base ? v128.load(base + at) : f64x2.splat(0);
    if (re) {
      const scaled = timesSplit(v128.load(u + at), pReLanes, pImLanes);
      sum = add(sum, mul(scaled, v128.load64_splat(re + index * REAL)));
      if (im) sum = add(sum, mul(timesI(scaled), v128.load64_splat(im + index * REAL)));
    }
    if (source) sum = add(sum, timesSplit(v128.load(source + at), qReLanes, qImLanes));
    v128.store(target + at, sum);
  }
}

/** Raises two numbers to the largest real or imaginary parts of a and of b. */
export function raiseToPeaks(target: usize, a: usize, b: usize, count: usize): void {
  let peaks = f64x2.splat(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    peaks = raisePeaks(peaks, v128.load(a + at), v128.load(b + at));
  }
  v128.store(target, i32x4.max_u(v128.load(target), peakValues(peaks)));
}

/** Widens the interval at `target` to hold two or more real values. Returns whether they are all finite. */
export function widenInterval(target: usize, values: usize, count: usize): bool {
  const lastPair = values + (count - 2) * REAL;
  let least = v128.load(lastPair);
  let most = least;
  let peaks = raisePeaks(f64x2.splat(0), least, least);
  for (let at = values; at < lastPair; at += 2 * REAL) {
    const pair = v128.load(at);
    least = f64x2.pmin(least, pair);
    most = f64x2.pmax(most, pair);
    peaks = raisePeaks(peaks, pair, pair);
  }
  store<f64>(target, min(load<f64>(target), min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1))));
  store<f64>(target, max(load<f64>(target, REAL), max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1))), REAL);
  return isFinite<f64>(f64x2.extract_lane(peakValues(peaks), 0));
}

/** Stores the sum of conj(a) b. */
export function innerProduct(target: usize, a: usize, b: usize, count: usize): void {
  let straight = f64x2.splat(0);
  let crossed = f64x2.splat(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const first = v128.load(a + at);
    const second = v128.load(b + at);
    straight = add(straight, mul(first, second));
    crossed = add(crossed, mul(first, swapLanes(second)));
  }
  store<f64>(target, f64x2.extract_lane(straight, 0) + f64x2.extract_lane(straight, 1));
  store<f64>(target, f64x2.extract_lane(crossed, 0) - f64x2.extract_lane(crossed, 1), 8);
}
