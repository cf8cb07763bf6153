// Elimination along lines whose points are adjacent: rows, or the cells of one long line.
// Eight lines advance together to hide the latency of the recurrence. A short group reads its last line again.
// Each variant is an export of its own: the compiler merges the arms of an `if` that differ only in a constant.
import { COMPLEX } from "../simd/complex";
import { flush } from "../simd/flush";
import { add, both, mul, neg, readOne, sub, swapLanes, Vector, writeOne } from "../simd/intrinsics";
import { DISCARD, eliminate, imaginaryAt, REFLECT, realAt, SCALE, substitute, timesAt } from "./elimination";
import { CLOSING, LOAD, OPENING } from "./line-records";

const GROUP: usize = 8;
/** `work` holds y point by point, the group's lines side by side. */
const WORK_POINT: usize = GROUP * COMPLEX;
/** The bytes of a line between two flushes. */
const STRETCH: usize = 64 * COMPLEX;

// @inline
function offsetOf(member: usize, lines: usize, stride: usize): usize {
  return min(member, lines - 1) * stride;
}

/** One point of one line. A table of pivots has the strides of b; `shared` ones come as `re` and `im`. */
// @inline
function stepForward(y: Vector, b: usize, pivot: usize, re: Vector, im: Vector, shared: bool): Vector {
  return eliminate(readOne(b), y, shared ? re : realAt(pivot), shared ? im : imaginaryAt(pivot));
}

/** Starts from point 0 of `work`. */
// @inline
function forward(work: usize, b: usize, stride: usize, pivots: usize, lines: usize, length: usize, shared: bool): void {
  const line0 = offsetOf(0, lines, stride);
  const line1 = offsetOf(1, lines, stride);
  const line2 = offsetOf(2, lines, stride);
  const line3 = offsetOf(3, lines, stride);
  const line4 = offsetOf(4, lines, stride);
  const line5 = offsetOf(5, lines, stride);
  const line6 = offsetOf(6, lines, stride);
  const line7 = offsetOf(7, lines, stride);
  let y0 = readOne(work + 0 * COMPLEX);
  let y1 = readOne(work + 1 * COMPLEX);
  let y2 = readOne(work + 2 * COMPLEX);
  let y3 = readOne(work + 3 * COMPLEX);
  let y4 = readOne(work + 4 * COMPLEX);
  let y5 = readOne(work + 5 * COMPLEX);
  let y6 = readOne(work + 6 * COMPLEX);
  let y7 = readOne(work + 7 * COMPLEX);
  for (let at = COMPLEX; at < length * COMPLEX; ) {
    for (const end = min(at + STRETCH, length * COMPLEX); at < end; at += COMPLEX) {
      const pivot = pivots + at;
      const re = realAt(pivot);
      const im = imaginaryAt(pivot);
      work += WORK_POINT;
      y0 = stepForward(y0, b + at + line0, pivot + line0, re, im, shared);
      y1 = stepForward(y1, b + at + line1, pivot + line1, re, im, shared);
      y2 = stepForward(y2, b + at + line2, pivot + line2, re, im, shared);
      y3 = stepForward(y3, b + at + line3, pivot + line3, re, im, shared);
      y4 = stepForward(y4, b + at + line4, pivot + line4, re, im, shared);
      y5 = stepForward(y5, b + at + line5, pivot + line5, re, im, shared);
      y6 = stepForward(y6, b + at + line6, pivot + line6, re, im, shared);
      y7 = stepForward(y7, b + at + line7, pivot + line7, re, im, shared);
      writeOne(work + 0 * COMPLEX, y0);
      writeOne(work + 1 * COMPLEX, y1);
      writeOne(work + 2 * COMPLEX, y2);
      writeOne(work + 3 * COMPLEX, y3);
      writeOne(work + 4 * COMPLEX, y4);
      writeOne(work + 5 * COMPLEX, y5);
      writeOne(work + 6 * COMPLEX, y6);
      writeOne(work + 7 * COMPLEX, y7);
    }
    y0 = flush(y0);
    y1 = flush(y1);
    y2 = flush(y2);
    y3 = flush(y3);
    y4 = flush(y4);
    y5 = flush(y5);
    y6 = flush(y6);
    y7 = flush(y7);
  }
}

// @inline
function stepBackward(z: Vector, y: Vector, pivot: usize, re: Vector, im: Vector, shared: bool): Vector {
  return substitute(y, z, shared ? re : realAt(pivot), shared ? im : imaginaryAt(pivot));
}

// @inline
function finish(x: usize, z: Vector, base: usize, scale: usize, scaleIm: Vector, output: i32): void {
  if (output === SCALE) writeOne(x, timesAt(z, scale));
  else writeOne(x, add(readOne(base), mul(swapLanes(z), scaleIm)));
}

/** Starts from point `length` of `work`, and leaves z[1] at its point 0. `scaleMask` is 0 if there is just one scale. */
// @inline
function backward(
  x: usize,
  base: usize,
  stride: usize,
  work: usize,
  pivots: usize,
  scales: usize,
  scaleMask: usize,
  lines: usize,
  length: usize,
  shared: bool,
  output: i32,
): void {
  const line0 = offsetOf(0, lines, stride);
  const line1 = offsetOf(1, lines, stride);
  const line2 = offsetOf(2, lines, stride);
  const line3 = offsetOf(3, lines, stride);
  const line4 = offsetOf(4, lines, stride);
  const line5 = offsetOf(5, lines, stride);
  const line6 = offsetOf(6, lines, stride);
  const line7 = offsetOf(7, lines, stride);
  const scaleIm = imaginaryAt(scales);
  let y = work + length * WORK_POINT;
  let z0 = readOne(y + 0 * COMPLEX);
  let z1 = readOne(y + 1 * COMPLEX);
  let z2 = readOne(y + 2 * COMPLEX);
  let z3 = readOne(y + 3 * COMPLEX);
  let z4 = readOne(y + 4 * COMPLEX);
  let z5 = readOne(y + 5 * COMPLEX);
  let z6 = readOne(y + 6 * COMPLEX);
  let z7 = readOne(y + 7 * COMPLEX);
  for (let at = (length - 1) * COMPLEX; at > 0; ) {
    for (const end = at - min(at, STRETCH); at > end; at -= COMPLEX) {
      const pivot = pivots + at;
      const re = realAt(pivot);
      const im = imaginaryAt(pivot);
      y -= WORK_POINT;
      z0 = stepBackward(z0, readOne(y + 0 * COMPLEX), pivot + line0, re, im, shared);
      z1 = stepBackward(z1, readOne(y + 1 * COMPLEX), pivot + line1, re, im, shared);
      z2 = stepBackward(z2, readOne(y + 2 * COMPLEX), pivot + line2, re, im, shared);
      z3 = stepBackward(z3, readOne(y + 3 * COMPLEX), pivot + line3, re, im, shared);
      z4 = stepBackward(z4, readOne(y + 4 * COMPLEX), pivot + line4, re, im, shared);
      z5 = stepBackward(z5, readOne(y + 5 * COMPLEX), pivot + line5, re, im, shared);
      z6 = stepBackward(z6, readOne(y + 6 * COMPLEX), pivot + line6, re, im, shared);
      z7 = stepBackward(z7, readOne(y + 7 * COMPLEX), pivot + line7, re, im, shared);
      if (output === DISCARD) continue;
      if (lines > 0)
        finish(x + at + line0, z0, base + at + line0, scales + ((at + line0) & scaleMask), scaleIm, output);
      if (lines > 1)
        finish(x + at + line1, z1, base + at + line1, scales + ((at + line1) & scaleMask), scaleIm, output);
      if (lines > 2)
        finish(x + at + line2, z2, base + at + line2, scales + ((at + line2) & scaleMask), scaleIm, output);
      if (lines > 3)
        finish(x + at + line3, z3, base + at + line3, scales + ((at + line3) & scaleMask), scaleIm, output);
      if (lines > 4)
        finish(x + at + line4, z4, base + at + line4, scales + ((at + line4) & scaleMask), scaleIm, output);
      if (lines > 5)
        finish(x + at + line5, z5, base + at + line5, scales + ((at + line5) & scaleMask), scaleIm, output);
      if (lines > 6)
        finish(x + at + line6, z6, base + at + line6, scales + ((at + line6) & scaleMask), scaleIm, output);
      if (lines > 7)
        finish(x + at + line7, z7, base + at + line7, scales + ((at + line7) & scaleMask), scaleIm, output);
    }
    z0 = flush(z0);
    z1 = flush(z1);
    z2 = flush(z2);
    z3 = flush(z3);
    z4 = flush(z4);
    z5 = flush(z5);
    z6 = flush(z6);
    z7 = flush(z7);
  }
  writeOne(work + 0 * COMPLEX, z0);
  writeOne(work + 1 * COMPLEX, z1);
  writeOne(work + 2 * COMPLEX, z2);
  writeOne(work + 3 * COMPLEX, z3);
  writeOne(work + 4 * COMPLEX, z4);
  writeOne(work + 5 * COMPLEX, z5);
  writeOne(work + 6 * COMPLEX, z6);
  writeOne(work + 7 * COMPLEX, z7);
}

/** Puts z at the two joints into `work`, from the first numbers of two runs of loads. Absent ones are zero. */
export function setJoints(work: usize, opening: usize, closing: usize, lines: usize, length: usize): void {
  for (let member: usize = 0; member < GROUP; member++) {
    const at = work + member * COMPLEX;
    const load = offsetOf(member, lines, LOAD);
    writeOne(at, opening ? readOne(opening + load) : both(0));
    writeOne(at + length * WORK_POINT, closing ? readOne(closing + load) : both(0));
  }
}

/** After sweeps between zero joints: records what they leave on the joints' right sides. */
export function setLoads(loads: usize, b: usize, stride: usize, work: usize, lines: usize, length: usize): void {
  for (let line: usize = 0; line < lines; line++) {
    const at = work + line * COMPLEX;
    writeOne(loads + line * LOAD + OPENING, sub(readOne(b + line * stride), readOne(at)));
    writeOne(loads + line * LOAD + CLOSING, neg(readOne(at + (length - 1) * WORK_POINT)));
  }
}

export function forwardShared(work: usize, b: usize, stride: usize, pivots: usize, lines: usize, length: usize): void {
  forward(work, b, stride, pivots, lines, length, true);
}

export function forwardByLine(work: usize, b: usize, stride: usize, pivots: usize, lines: usize, length: usize): void {
  forward(work, b, stride, pivots, lines, length, false);
}

export function backwardShared(work: usize, stride: usize, pivots: usize, lines: usize, length: usize): void {
  backward(0, 0, stride, work, pivots, 0, 0, lines, length, true, DISCARD);
}

export function backwardByLine(work: usize, stride: usize, pivots: usize, lines: usize, length: usize): void {
  backward(0, 0, stride, work, pivots, 0, 0, lines, length, false, DISCARD);
}

/** With a table of pivots, x = scale z. The scales are a table too if they vary. */
export function finishScaled(
  x: usize,
  stride: usize,
  work: usize,
  pivots: usize,
  scales: usize,
  scalesVary: bool,
  lines: usize,
  length: usize,
): void {
  backward(x, 0, stride, work, pivots, scales, scalesVary ? -1 : 0, lines, length, false, SCALE);
}

/** With shared pivots and one scale, x = scale z. */
export function finishShared(
  x: usize,
  stride: usize,
  work: usize,
  pivots: usize,
  scale: usize,
  lines: usize,
  length: usize,
): void {
  backward(x, 0, stride, work, pivots, scale, 0, lines, length, true, SCALE);
}

/** With shared pivots and one imaginary scale, x = scale z + base. */
export function finishReflected(
  x: usize,
  base: usize,
  stride: usize,
  work: usize,
  pivots: usize,
  scale: usize,
  lines: usize,
  length: usize,
): void {
  backward(x, base, stride, work, pivots, scale, 0, lines, length, true, REFLECT);
}
