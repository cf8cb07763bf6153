// Elimination along lines that lie side by side: a tile of columns. Each step of a sweep streams through one row of the
// tile. `work` holds y for the points 0 to `length`, and the backward sweep keeps z at its point `length`.
// Each variant is an export of its own: the compiler merges the arms of an `if` that differ only in a constant.
import { add, COMPLEX, mul, REAL, sub, timesI } from "./inline/complex";
import {
  BLEND,
  blend,
  DISCARD,
  eliminate,
  imaginaryAt,
  realAt,
  SCALE,
  substitute,
  timesAt,
} from "./inline/elimination";
import { CLOSING, LOAD, OPENING } from "./inline/line-records";

// @inline
function forward(
  work: usize,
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
    const sharedRe = realAt(pivots);
    const sharedIm = imaginaryAt(pivots);
    const end = work + bytes;
    let row = b;
    let pivot = pivots;
    do {
      const re = shared ? sharedRe : realAt(pivot);
      const im = shared ? sharedIm : imaginaryAt(pivot);
      v128.store(work + bytes, eliminate(v128.load(row), v128.load(work), re, im));
      work += COMPLEX;
      row += COMPLEX;
      pivot += COMPLEX;
    } while (work !== end);
  }
}

/** `blend`, with its factors at two addresses. */
// @inline
function blendAt(a: v128, p: usize, b: v128, q: usize): v128 {
  const crossed = add(mul(a, realAt(p + REAL)), mul(b, realAt(q + REAL)));
  return add(add(mul(a, realAt(p)), mul(b, realAt(q))), timesI(crossed));
}

// @inline
function backward(
  x: usize,
  base: usize,
  stride: usize,
  work: usize,
  pivots: usize,
  pivotStride: usize,
  scales: usize,
  scaleStride: usize,
  keep: usize,
  bytes: usize,
  length: usize,
  shared: bool,
  output: i32,
): void {
  const z = work + length * bytes;
  const scaleRe = realAt(scales);
  const scaleIm = imaginaryAt(scales);
  const keepRe = realAt(keep);
  const keepIm = imaginaryAt(keep);
  let y = z;
  x += length * stride;
  base += length * stride;
  pivots += length * pivotStride;
  scales += length * scaleStride;
  for (let point = length - 1; point > 0; point--) {
    y -= bytes;
    x -= stride;
    base -= stride;
    pivots -= pivotStride;
    scales -= scaleStride;
    const sharedRe = realAt(pivots);
    const sharedIm = imaginaryAt(pivots);
    let at: usize = 0;
    do {
      const re = shared ? sharedRe : realAt(pivots + at);
      const im = shared ? sharedIm : imaginaryAt(pivots + at);
      const value = substitute(v128.load(y + at), v128.load(z + at), re, im);
      v128.store(z + at, value);
      if (output === SCALE) v128.store(x + at, timesAt(value, scales + at));
      if (output === BLEND) {
        const kept = v128.load(base + at);
        v128.store(
          x + at,
          shared ? blend(value, scaleRe, scaleIm, kept, keepRe, keepIm) : blendAt(value, scales + at, kept, keep + at),
        );
      }
      at += COMPLEX;
    } while (at !== bytes);
  }
}

/** Puts z at the two joints into `work`, from the first numbers of two runs of loads. Absent ones are zero. */
export function setJoints(work: usize, opening: usize, closing: usize, lines: usize, length: usize): void {
  for (let line: usize = 0; line < lines; line++) {
    const at = work + line * COMPLEX;
    v128.store(at, opening ? v128.load(opening + line * LOAD) : f64x2.splat(0));
    v128.store(at + length * lines * COMPLEX, closing ? v128.load(closing + line * LOAD) : f64x2.splat(0));
  }
}

/** After sweeps between zero joints: records what they leave on the joints' right sides. */
export function setLoads(loads: usize, b: usize, work: usize, lines: usize, length: usize): void {
  const closing = work + length * lines * COMPLEX;
  for (let line: usize = 0; line < lines; line++) {
    const at = line * COMPLEX;
    v128.store(loads + line * LOAD, sub(v128.load(b + at), v128.load(closing + at)), OPENING);
    v128.store(loads + line * LOAD, f64x2.neg(v128.load(closing - lines * COMPLEX + at)), CLOSING);
  }
}

export function forwardShared(
  work: usize,
  b: usize,
  stride: usize,
  pivots: usize,
  pivotStride: usize,
  lines: usize,
  length: usize,
): void {
  forward(work, b, stride, pivots, pivotStride, lines * COMPLEX, length, true);
}

export function forwardByLine(
  work: usize,
  b: usize,
  stride: usize,
  pivots: usize,
  pivotStride: usize,
  lines: usize,
  length: usize,
): void {
  forward(work, b, stride, pivots, pivotStride, lines * COMPLEX, length, false);
}

export function backwardByLine(work: usize, pivots: usize, pivotStride: usize, lines: usize, length: usize): void {
  backward(0, 0, 0, work, pivots, pivotStride, 0, 0, 0, lines * COMPLEX, length, false, DISCARD);
}

/** x = scale z, with a table of scales. */
export function finishScaled(
  x: usize,
  stride: usize,
  work: usize,
  pivots: usize,
  pivotStride: usize,
  scales: usize,
  scaleStride: usize,
  lines: usize,
  length: usize,
): void {
  backward(x, 0, stride, work, pivots, pivotStride, scales, scaleStride, 0, lines * COMPLEX, length, false, SCALE);
}

/** x = scale z + keep base. */
export function blendShared(
  x: usize,
  base: usize,
  stride: usize,
  work: usize,
  pivots: usize,
  pivotStride: usize,
  scale: usize,
  keep: usize,
  lines: usize,
  length: usize,
): void {
  backward(x, base, stride, work, pivots, pivotStride, scale, 0, keep, lines * COMPLEX, length, true, BLEND);
}

export function blendByLine(
  x: usize,
  base: usize,
  stride: usize,
  work: usize,
  pivots: usize,
  pivotStride: usize,
  scales: usize,
  keep: usize,
  lines: usize,
  length: usize,
): void {
  backward(x, base, stride, work, pivots, pivotStride, scales, 0, keep, lines * COMPLEX, length, false, BLEND);
}
