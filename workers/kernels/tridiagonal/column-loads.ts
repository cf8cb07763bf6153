// The loads that a cell leaves on its joints, for columns whose matrix is constant along them. Between zero joints, z at
// the first and at the last inner point are weighted sums of b, and the two rows of weights mirror each other. So they
// are E + O and E - O, where E weighs the sums b[j] + b[length - j] and O the differences: far less work than two sweeps.
import { COMPLEX, plusI, REAL, times } from "../simd/complex";
import { negligibleToZero } from "../simd/flush";
import {
  add,
  both,
  complex,
  mul,
  neg,
  read,
  readImaginaryParts,
  readReal,
  sub,
  VECTOR,
  writeUpTo,
} from "../simd/intrinsics";
import { realAt } from "./elimination";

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
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    // The products with the weights' real and imaginary parts are summed apart, which needs no shuffle.
    let evenRe = both(0);
    let evenIm = both(0);
    let oddRe = both(0);
    let oddIm = both(0);
    let near = b + at + stride;
    let far = b + at + (length - 1) * stride;
    let even = (shared ? weights : weights + at) + tableStride;
    let odd = even + (length - 2) * tableStride;
    for (; near <= far; near += stride, far -= stride, even += tableStride, odd -= tableStride) {
      const sum = add(read(near), read(far));
      const difference = sub(read(near), read(far));
      evenRe = add(evenRe, mul(sum, realAt(even, shared)));
      evenIm = add(evenIm, mul(sum, shared ? readReal(even + REAL) : readImaginaryParts(even)));
      oddRe = add(oddRe, mul(difference, realAt(odd, shared)));
      oddIm = add(oddIm, mul(difference, shared ? readReal(odd + REAL) : readImaginaryParts(odd)));
    }
    const evenTotal = plusI(evenRe, evenIm);
    const oddTotal = plusI(oddRe, oddIm);
    writeUpTo(opening + at, sub(read(b + at), add(evenTotal, oddTotal)), bytes - at);
    writeUpTo(closing + at, sub(oddTotal, evenTotal), bytes - at);
  }
}

/** Writes the cells' loads to `opening` and `closing`. */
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
