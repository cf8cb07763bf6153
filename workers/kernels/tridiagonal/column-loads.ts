// The loads that a chunk leaves on its separators, for columns whose matrix is constant along them. Between zero separators, z at
// the first and at the last inner point are weighted sums of b, and the two rows of weights mirror each other. So they
// are E + O and E - O, where E weighs the sums b[j] + b[length - j] and O the differences: far less work than two sweeps.
import { COMPLEX, times, timesSplit } from "../simd/complex";
import { negligibleToZero } from "../simd/flush";
import { add, both, complex, mul, neg, read, sub, VECTOR, writeUpTo } from "../simd/intrinsics";
import { imaginaryAt, realAt, timesAt } from "./elimination";

/** From the pivots, the weight of E at point j and that of O at point length - j. Both tables have the same strides. */
export function setWeights(weights: usize, pivots: usize, stride: usize, lines: usize, length: usize): void {
  const half = both(0.5);
  const bytes = lines * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    let influence = complex(-1, 0);
    for (let point = length - 1; point > 0; point--) {
      influence = negligibleToZero(neg(times(influence, read(pivots + point * stride + at))));
      writeUpTo(weights + point * stride + at, influence, bytes - at);
    }
    for (let point: usize = 1; point * 2 <= length; point++) {
      const near = weights + point * stride + at;
      const far = weights + (length - point) * stride + at;
      const onLast = mul(half, read(near));
      const onFirst = mul(half, read(far));
      writeUpTo(far, sub(onFirst, onLast), bytes - at);
      // A middle point is its own mirror, and so counts twice.
      writeUpTo(near, near === far ? onLast : add(onFirst, onLast), bytes - at);
    }
  }
}

// @inline
function weighLines(
  opening: usize,
  closing: usize,
  b: usize,
  stride: usize,
  weights: usize,
  tableStride: usize,
  bytes: usize,
  length: usize,
  shared: bool,
): void {
  // Until the end, `opening` holds E and `closing` holds O.
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    writeUpTo(opening + at, both(0), bytes - at);
    writeUpTo(closing + at, both(0), bytes - at);
  }
  for (let point: usize = 1; point * 2 <= length; point++) {
    const near = b + point * stride;
    const far = b + (length - point) * stride;
    const even = weights + point * tableStride;
    const odd = weights + (length - point) * tableStride;
    const evenRe = realAt(even, true);
    const evenIm = imaginaryAt(even, true);
    const oddRe = realAt(odd, true);
    const oddIm = imaginaryAt(odd, true);
    let at: usize = 0;
    do {
      const sum = add(read(near + at), read(far + at));
      const difference = sub(read(near + at), read(far + at));
      const evenPart = shared ? timesSplit(sum, evenRe, evenIm) : timesAt(sum, even + at);
      const oddPart = shared ? timesSplit(difference, oddRe, oddIm) : timesAt(difference, odd + at);
      writeUpTo(opening + at, add(read(opening + at), evenPart), bytes - at);
      writeUpTo(closing + at, add(read(closing + at), oddPart), bytes - at);
      at += VECTOR;
    } while (at < bytes);
  }
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const evenTotal = read(opening + at);
    const oddTotal = read(closing + at);
    writeUpTo(opening + at, sub(read(b + at), add(evenTotal, oddTotal)), bytes - at);
    writeUpTo(closing + at, sub(oddTotal, evenTotal), bytes - at);
  }
}

/** Writes the chunks' loads to `opening` and `closing`. */
export function weigh(
  opening: usize,
  closing: usize,
  b: usize,
  stride: usize,
  weights: usize,
  tableStride: usize,
  lines: usize,
  length: usize,
  shared: bool,
): void {
  if (shared) weighLines(opening, closing, b, stride, weights, tableStride, lines * COMPLEX, length, true);
  else weighLines(opening, closing, b, stride, weights, tableStride, lines * COMPLEX, length, false);
}
