// Elimination along lines that lie side by side: a tile of columns. Each step of a sweep streams through one row of the
// tile. `work` holds y for the points 0 to `length`, and the backward sweep keeps z at its point `length`.
// Each variant is an export of its own: the compiler merges the arms of an `if` that differ only in a constant.
import { COMPLEX, REAL, timesI } from "../simd/complex";
import { add, both, mul, neg, readOne, sub, Vector, writeOne } from "../simd/intrinsics";
import { BLEND, blend, DISCARD, eliminate, imaginaryAt, realAt, SCALE, substitute, timesAt } from "./elimination";
import { CLOSING, LOAD, OPENING } from "./line-records";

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
      writeOne(work + bytes, eliminate(readOne(row), readOne(work), re, im));
      work += COMPLEX;
      row += COMPLEX;
      pivot += COMPLEX;
    } while (work !== end);
  }
}

/** `blend`, with its factors at two addresses. */
// @inline
function blendAt(a: Vector, p: usize, b: Vector, q: usize): Vector {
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
      const value = substitute(readOne(y + at), readOne(z + at), re, im);
      writeOne(z + at, value);
      if (output === SCALE) writeOne(x + at, timesAt(value, scales + at));
      if (output === BLEND) {
        const kept = readOne(base + at);
        writeOne(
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
    writeOne(at, opening ? readOne(opening + line * LOAD) : both(0));
    writeOne(at + length * lines * COMPLEX, closing ? readOne(closing + line * LOAD) : both(0));
  }
}

/** After sweeps between zero joints: records what they leave on the joints' right sides. */
export function setLoads(loads: usize, b: usize, work: usize, lines: usize, length: usize): void {
  const closing = work + length * lines * COMPLEX;
  for (let line: usize = 0; line < lines; line++) {
    const at = line * COMPLEX;
    writeOne(loads + line * LOAD + OPENING, sub(readOne(b + at), readOne(closing + at)));
    writeOne(loads + line * LOAD + CLOSING, neg(readOne(closing - lines * COMPLEX + at)));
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
