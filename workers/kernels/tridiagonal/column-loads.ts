// The loads that a cell leaves on its joints, for columns whose matrix is constant along them. Between zero joints, z at
// the first and at the last inner point are weighted sums of b, and the two rows of weights mirror each other. So they
// are E + O and E - O, where E weighs the sums b[j] + b[length - j] and O the differences: far less work than two sweeps.
import { COMPLEX, times, timesSplit } from "../simd/complex";
import { negligibleToZero } from "../simd/flush";
import { add, both, complex, mul, neg, readOne, sub, writeOne } from "../simd/intrinsics";
import { imaginaryAt, realAt, timesAt } from "./elimination";
import { CLOSING, LOAD, OPENING } from "./line-records";

/** From the pivots, the weight of E at point j and that of O at point length - j. Both tables have the same strides. */
export function setWeights(weights: usize, pivots: usize, stride: usize, lines: usize, length: usize): void {
  const half = both(0.5);
  for (let at: usize = 0; at < lines * COMPLEX; at += COMPLEX) {
    let influence = complex(-1, 0);
    for (let point = length - 1; point > 0; point--) {
      influence = negligibleToZero(neg(times(influence, readOne(pivots + point * stride + at))));
      writeOne(weights + point * stride + at, influence);
    }
    for (let point: usize = 1; point * 2 <= length; point++) {
      const near = weights + point * stride + at;
      const far = weights + (length - point) * stride + at;
      const onLast = mul(half, readOne(near));
      const onFirst = mul(half, readOne(far));
      writeOne(far, sub(onFirst, onLast));
      // A middle point is its own mirror, and so counts twice.
      writeOne(near, near === far ? onLast : add(onFirst, onLast));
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
  for (let at: usize = 0; at < bytes * 2; at += COMPLEX) writeOne(work + at, both(0));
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
      const sum = add(readOne(near + at), readOne(far + at));
      const difference = sub(readOne(near + at), readOne(far + at));
      const evenPart = shared ? timesSplit(sum, evenRe, evenIm) : timesAt(sum, even + at);
      const oddPart = shared ? timesSplit(difference, oddRe, oddIm) : timesAt(difference, odd + at);
      const totals = work + at * 2;
      writeOne(totals, add(readOne(totals), evenPart));
      writeOne(totals + COMPLEX, add(readOne(totals + COMPLEX), oddPart));
      at += COMPLEX;
    } while (at !== bytes);
  }
  for (let line: usize = 0; line < lines; line++) {
    const evenTotal = readOne(work + line * 2 * COMPLEX);
    const oddTotal = readOne(work + line * 2 * COMPLEX + COMPLEX);
    writeOne(loads + line * LOAD + OPENING, sub(readOne(b + line * COMPLEX), add(evenTotal, oddTotal)));
    writeOne(loads + line * LOAD + CLOSING, sub(oddTotal, evenTotal));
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
