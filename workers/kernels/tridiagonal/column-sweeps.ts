// Elimination along a tile of columns whose matrices are constant along them. Each step of a sweep streams through one row
// of the tile. `work` holds y for the points 0 to `length`, and the backward sweep keeps z at its point `length`.
import { COMPLEX, plusI, timesSplit } from "../simd/complex";
import {
  add,
  mul,
  prefetch,
  read,
  readImaginaryParts,
  readRealParts,
  sub,
  VECTOR,
  Vector,
  write,
  writeUpTo,
} from "../simd/intrinsics";
import { blend, imaginaryAt, realAt, timesAt } from "./elimination";

// @inline
function forward(
  work: usize,
  pitch: usize,
  b: usize,
  stride: usize,
  pivots: usize,
  pivotStride: usize,
  bytes: usize,
  length: usize,
  shared: bool,
): void {
  for (let point: usize = 1; point < length; point++) {
    b += stride;
    pivots += pivotStride;
    const sharedRe = realAt(pivots, true);
    const sharedIm = imaginaryAt(pivots, true);
    let at: usize = 0;
    do {
      const re = shared ? sharedRe : realAt(pivots + at, false);
      const im = shared ? sharedIm : imaginaryAt(pivots + at, false);
      write(work + pitch + at, timesSplit(sub(read(b + at), read(work + at)), re, im));
      at += VECTOR;
    } while (at < bytes);
    work += pitch;
  }
}

/** `blend`, with the factors of adjacent lines at two addresses. */
// @inline
function blendAt(a: Vector, p: usize, b: Vector, q: usize): Vector {
  const crossed = add(mul(a, readImaginaryParts(p)), mul(b, readImaginaryParts(q)));
  return plusI(add(mul(a, readRealParts(p)), mul(b, readRealParts(q))), crossed);
}

/** Meanwhile it asks for the next tile. */
// @inline
function backward(
  x: usize,
  base: usize,
  stride: usize,
  pivots: usize,
  pivotStride: usize,
  scales: usize,
  keeps: usize,
  work: usize,
  pitch: usize,
  bytes: usize,
  length: usize,
  shared: bool,
  blends: bool,
): void {
  const z = work + length * pitch;
  const scaleRe = realAt(scales, true);
  const scaleIm = imaginaryAt(scales, true);
  const keepRe = realAt(keeps, true);
  const keepIm = imaginaryAt(keeps, true);
  for (let point = length - 1; point > 0; point--) {
    const y = work + point * pitch;
    const row = x + point * stride;
    const kept = base + point * stride;
    const pivot = pivots + point * pivotStride;
    const sharedRe = realAt(pivot, true);
    const sharedIm = imaginaryAt(pivot, true);
    let at: usize = 0;
    do {
      prefetch(row + bytes + at);
      if (!shared) prefetch(pivot + bytes + at);
      const re = shared ? sharedRe : realAt(pivot + at, false);
      const im = shared ? sharedIm : imaginaryAt(pivot + at, false);
      let value = sub(read(y + at), timesSplit(read(z + at), re, im));
      write(z + at, value);
      if (shared) value = blend(value, scaleRe, scaleIm, read(kept + at), keepRe, keepIm);
      else if (blends) value = blendAt(value, scales + at, read(kept + at), keeps + at);
      else value = timesAt(value, scales + at);
      writeUpTo(row + at, value, bytes - at);
      at += VECTOR;
    } while (at < bytes);
  }
}

/** x = scale z + keep base at the inner points, from z at the separators. `keeps` may be absent, unless the lines share a matrix. */
export function expand(
  x: usize,
  base: usize,
  b: usize,
  stride: usize,
  opening: usize,
  closing: usize,
  pivots: usize,
  pivotStride: usize,
  scales: usize,
  keeps: usize,
  work: usize,
  lines: usize,
  length: usize,
  shared: bool,
): void {
  const bytes = lines * COMPLEX;
  const pitch = (bytes + VECTOR - 1) & ~(VECTOR - 1);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    write(work + at, read(opening + at));
    write(work + length * pitch + at, read(closing + at));
  }
  if (shared) {
    forward(work, pitch, b, stride, pivots, pivotStride, bytes, length, true);
    backward(x, base, stride, pivots, pivotStride, scales, keeps, work, pitch, bytes, length, true, true);
    return;
  }
  forward(work, pitch, b, stride, pivots, pivotStride, bytes, length, false);
  if (keeps) backward(x, base, stride, pivots, pivotStride, scales, keeps, work, pitch, bytes, length, false, true);
  else backward(x, base, stride, pivots, pivotStride, scales, scales, work, pitch, bytes, length, false, false);
}
