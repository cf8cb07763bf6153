// The loads that a cell leaves on its joints, for columns whose matrix is constant along them. Between zero joints, z at
// the first and at the last inner point are weighted sums of b, and the two rows of weights mirror each other. So they
// are E + O and E - O, where E weighs the sums b[j] + b[length - j] and O the differences: far less work than two sweeps.
import { add, COMPLEX, mul, sub, times, timesSplit } from "./inline/complex";
import { imaginaryAt, realAt, timesAt } from "./inline/elimination";
import { negligibleToZero } from "./inline/flush";
import { CLOSING, LOAD, OPENING } from "./inline/line-records";

/** From the pivots, the weight of E at point j and that of O at point length - j. Both tables have the same strides. */
export function setWeights(weights: usize, pivots: usize, stride: usize, lines: usize, length: usize): void {
  const half = f64x2.splat(0.5);
  for (let at: usize = 0; at < lines * COMPLEX; at += COMPLEX) {
    let influence = f64x2(-1, 0);
    for (let point = length - 1; point > 0; point--) {
      influence = negligibleToZero(f64x2.neg(times(influence, v128.load(pivots + point * stride + at))));
      v128.store(weights + point * stride + at, influence);
    }
    for (let point: usize = 1; point * 2 <= length; point++) {
      const near = weights + point * stride + at;
      const far = weights + (length - point) * stride + at;
      const onLast = mul(half, v128.load(near));
      const onFirst = mul(half, v128.load(far));
      v128.store(far, sub(onFirst, onLast));
      // A middle point is its own mirror, and so counts twice.
      v128.store(near, near === far ? onLast : add(onFirst, onLast));
    }
  }
}

/** `work` holds E and O of each line. */
// @inline
function weigh(
  loads: usize,
  b: usize,
  stride: usize,
  weights: usize,
  weightStride: usize,
  work: usize,
  lines: usize,
  length: usize,
  shared: bool,
): void {
  const bytes = lines * COMPLEX;
  for (let at: usize = 0; at < bytes * 2; at += COMPLEX) v128.store(work + at, f64x2.splat(0));
  let near = b;
  let far = b + length * stride;
  let even = weights;
  let odd = weights + length * weightStride;
  for (let point: usize = 1; point * 2 <= length; point++) {
    near += stride;
    far -= stride;
    even += weightStride;
    odd -= weightStride;
    const evenRe = realAt(even);
    const evenIm = imaginaryAt(even);
    const oddRe = realAt(odd);
    const oddIm = imaginaryAt(odd);
    let at: usize = 0;
    do {
      const sum = add(v128.load(near + at), v128.load(far + at));
      const difference = sub(v128.load(near + at), v128.load(far + at));
      const evenPart = shared ? timesSplit(sum, evenRe, evenIm) : timesAt(sum, even + at);
      const oddPart = shared ? timesSplit(difference, oddRe, oddIm) : timesAt(difference, odd + at);
      const totals = work + at * 2;
      v128.store(totals, add(v128.load(totals), evenPart));
      v128.store(totals, add(v128.load(totals, COMPLEX), oddPart), COMPLEX);
      at += COMPLEX;
    } while (at !== bytes);
  }
  for (let line: usize = 0; line < lines; line++) {
    const evenTotal = v128.load(work + line * 2 * COMPLEX);
    const oddTotal = v128.load(work + line * 2 * COMPLEX, COMPLEX);
    v128.store(loads + line * LOAD, sub(v128.load(b + line * COMPLEX), add(evenTotal, oddTotal)), OPENING);
    v128.store(loads + line * LOAD, sub(oddTotal, evenTotal), CLOSING);
  }
}

export function weighShared(
  loads: usize,
  b: usize,
  stride: usize,
  weights: usize,
  weightStride: usize,
  work: usize,
  lines: usize,
  length: usize,
): void {
  weigh(loads, b, stride, weights, weightStride, work, lines, length, true);
}

export function weighByLine(
  loads: usize,
  b: usize,
  stride: usize,
  weights: usize,
  weightStride: usize,
  work: usize,
  lines: usize,
  length: usize,
): void {
  weigh(loads, b, stride, weights, weightStride, work, lines, length, false);
}
