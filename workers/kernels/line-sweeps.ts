// Gaussian elimination inside the cells of lines  z[j-1] + q[j] z[j] + z[j+1] = b[j].
//
// A cell runs from a joint at point 0 to the next joint at point `length`. With the pivots p[j] = 1/(q[j] - p[j-1]):
//   forward  y[j] = p[j] (b[j] - y[j-1]),  y[0] = z[0];      backward  z[j] = y[j] - p[j] z[j+1].
// Every array has a stride from line to line and one from point to point, so lines may be rows, columns or pieces of one
// long line. Four lines advance together to hide the recurrence's latency; a short group repeats its last line.
import { add, COMPLEX, mul, sub, swapLanes, timesSplit } from "./inline/complex";
import { flush } from "./inline/flush";
import { CLOSING, LOAD, OPENING } from "./inline/line-records";

const GROUP: usize = 4;
/** `work` holds y point by point, the group's lines side by side. */
const WORK_POINT: usize = GROUP * COMPLEX;
const FLUSH_MASK: usize = 15;

// How the backward sweep turns z into the solution x.
const DISCARD = 0;
/** x = scale z, with a table of scales. */
const SCALE = 1;
/** x = scale z + keep base, with one scale. */
const BLEND = 2;
/** The same with keep = 1 and an imaginary scale. */
const REFLECT = 3;

// @inline
function offsetOf(member: usize, lines: usize, stride: usize): usize {
  return min(member, lines - 1) * stride;
}

// @inline
function realAt(at: usize): v128 {
  return v128.load64_splat(at);
}

// @inline
function imaginaryAt(at: usize): v128 {
  return v128.xor(v128.load64_splat(at, 8), f64x2(-0.0, 0));
}

// @inline
function timesAt(a: v128, at: usize): v128 {
  return timesSplit(a, realAt(at), imaginaryAt(at));
}

/** Starts from point 0 of `work`. `shared` says that all lines have the same pivots. */
// @inline
function forward(
  work: usize,
  b: usize,
  bLine: usize,
  bPoint: usize,
  pivots: usize,
  pivotLine: usize,
  pivotPoint: usize,
  lines: usize,
  length: usize,
  shared: bool,
): void {
  const b1 = offsetOf(1, lines, bLine);
  const b2 = offsetOf(2, lines, bLine);
  const b3 = offsetOf(3, lines, bLine);
  const pivot1 = offsetOf(1, lines, pivotLine);
  const pivot2 = offsetOf(2, lines, pivotLine);
  const pivot3 = offsetOf(3, lines, pivotLine);
  let y0 = v128.load(work);
  let y1 = v128.load(work, COMPLEX);
  let y2 = v128.load(work, 2 * COMPLEX);
  let y3 = v128.load(work, 3 * COMPLEX);
  for (let point: usize = 1; point < length; point++) {
    b += bPoint;
    pivots += pivotPoint;
    work += WORK_POINT;
    const re = realAt(pivots);
    const im = imaginaryAt(pivots);
    y0 = sub(v128.load(b), y0);
    y1 = sub(v128.load(b + b1), y1);
    y2 = sub(v128.load(b + b2), y2);
    y3 = sub(v128.load(b + b3), y3);
    y0 = timesSplit(y0, re, im);
    y1 = shared ? timesSplit(y1, re, im) : timesAt(y1, pivots + pivot1);
    y2 = shared ? timesSplit(y2, re, im) : timesAt(y2, pivots + pivot2);
    y3 = shared ? timesSplit(y3, re, im) : timesAt(y3, pivots + pivot3);
    if ((point & FLUSH_MASK) === 0) {
      y0 = flush(y0);
      y1 = flush(y1);
      y2 = flush(y2);
      y3 = flush(y3);
    }
    v128.store(work, y0);
    v128.store(work, y1, COMPLEX);
    v128.store(work, y2, 2 * COMPLEX);
    v128.store(work, y3, 3 * COMPLEX);
  }
}

// @inline
function finish(
  z: v128,
  base: usize,
  scale: usize,
  scaleRe: v128,
  scaleIm: v128,
  keepRe: v128,
  keepIm: v128,
  output: i32,
): v128 {
  if (output === SCALE) return timesAt(z, scale);
  const kept = v128.load(base);
  if (output === REFLECT) return add(kept, mul(swapLanes(z), scaleIm));
  const crossed = add(mul(z, scaleIm), mul(kept, keepIm));
  return sub(add(mul(z, scaleRe), mul(kept, keepRe)), swapLanes(crossed));
}

/** Starts from point `length` of `work`, and leaves z[1] at its point 0. `x` and `base` have the same strides. */
// @inline
function backward(
  x: usize,
  base: usize,
  xLine: usize,
  xPoint: usize,
  work: usize,
  pivots: usize,
  pivotLine: usize,
  pivotPoint: usize,
  scales: usize,
  scaleLine: usize,
  scalePoint: usize,
  keep: usize,
  lines: usize,
  length: usize,
  shared: bool,
  output: i32,
): void {
  const x1 = offsetOf(1, lines, xLine);
  const x2 = offsetOf(2, lines, xLine);
  const x3 = offsetOf(3, lines, xLine);
  const pivot1 = offsetOf(1, lines, pivotLine);
  const pivot2 = offsetOf(2, lines, pivotLine);
  const pivot3 = offsetOf(3, lines, pivotLine);
  const scale1 = offsetOf(1, lines, scaleLine);
  const scale2 = offsetOf(2, lines, scaleLine);
  const scale3 = offsetOf(3, lines, scaleLine);
  const scaleRe = realAt(scales);
  const scaleIm = imaginaryAt(scales);
  const keepRe = realAt(keep);
  const keepIm = imaginaryAt(keep);
  let y = work + length * WORK_POINT;
  let z0 = v128.load(y);
  let z1 = v128.load(y, COMPLEX);
  let z2 = v128.load(y, 2 * COMPLEX);
  let z3 = v128.load(y, 3 * COMPLEX);
  x += length * xPoint;
  base += length * xPoint;
  pivots += length * pivotPoint;
  scales += length * scalePoint;
  for (let point = length - 1; point > 0; point--) {
    x -= xPoint;
    base -= xPoint;
    pivots -= pivotPoint;
    scales -= scalePoint;
    y -= WORK_POINT;
    const re = realAt(pivots);
    const im = imaginaryAt(pivots);
    z0 = sub(v128.load(y), timesSplit(z0, re, im));
    z1 = sub(v128.load(y, COMPLEX), shared ? timesSplit(z1, re, im) : timesAt(z1, pivots + pivot1));
    z2 = sub(v128.load(y, 2 * COMPLEX), shared ? timesSplit(z2, re, im) : timesAt(z2, pivots + pivot2));
    z3 = sub(v128.load(y, 3 * COMPLEX), shared ? timesSplit(z3, re, im) : timesAt(z3, pivots + pivot3));
    if ((point & FLUSH_MASK) === 0) {
      z0 = flush(z0);
      z1 = flush(z1);
      z2 = flush(z2);
      z3 = flush(z3);
    }
    if (output !== DISCARD) {
      // All are read before any is written, because a repeated line may be solved in place.
      const result0 = finish(z0, base, scales, scaleRe, scaleIm, keepRe, keepIm, output);
      const result1 = finish(z1, base + x1, scales + scale1, scaleRe, scaleIm, keepRe, keepIm, output);
      const result2 = finish(z2, base + x2, scales + scale2, scaleRe, scaleIm, keepRe, keepIm, output);
      const result3 = finish(z3, base + x3, scales + scale3, scaleRe, scaleIm, keepRe, keepIm, output);
      v128.store(x, result0);
      v128.store(x + x1, result1);
      v128.store(x + x2, result2);
      v128.store(x + x3, result3);
    }
  }
  v128.store(work, z0);
  v128.store(work, z1, COMPLEX);
  v128.store(work, z2, 2 * COMPLEX);
  v128.store(work, z3, 3 * COMPLEX);
}

/** Solves each cell with zero at its joints, and records what that leaves on the joints' right sides. */
export function condense(
  loads: usize,
  b: usize,
  bLine: usize,
  bPoint: usize,
  pivots: usize,
  pivotLine: usize,
  pivotPoint: usize,
  work: usize,
  lines: usize,
  length: usize,
): void {
  const closing = work + length * WORK_POINT;
  for (let first: usize = 0; first < lines; first += GROUP) {
    const members = min(GROUP, lines - first);
    for (let at: usize = 0; at < WORK_POINT; at += COMPLEX) {
      v128.store(work + at, f64x2.splat(0));
      v128.store(closing + at, f64x2.splat(0));
    }
    if (pivotLine === 0) {
      forward(work, b, bLine, bPoint, pivots, 0, pivotPoint, members, length, true);
      backward(0, 0, 0, 0, work, pivots, 0, pivotPoint, 0, 0, 0, 0, members, length, true, DISCARD);
    } else {
      forward(work, b, bLine, bPoint, pivots, pivotLine, pivotPoint, members, length, false);
      backward(0, 0, 0, 0, work, pivots, pivotLine, pivotPoint, 0, 0, 0, 0, members, length, false, DISCARD);
    }
    for (let at: usize = 0; at < members * COMPLEX; at += COMPLEX) {
      v128.store(loads, sub(v128.load(b), v128.load(work + at)), OPENING);
      v128.store(loads, f64x2.neg(v128.load(closing - WORK_POINT + at)), CLOSING);
      loads += LOAD;
      b += bLine;
      pivots += pivotLine;
    }
  }
}

/**
 * Solves for the inner points of each cell, given z at its joints (the first numbers of two runs of loads).
 * With a complex number at `keep`, all lines share their pivots and one scale, and x = scale z + keep base.
 */
export function expand(
  x: usize,
  b: usize,
  base: usize,
  xLine: usize,
  xPoint: usize,
  opening: usize,
  closing: usize,
  pivots: usize,
  pivotLine: usize,
  pivotPoint: usize,
  scales: usize,
  scaleLine: usize,
  scalePoint: usize,
  keep: usize,
  work: usize,
  lines: usize,
  length: usize,
): void {
  const reflects = keep !== 0 && load<f64>(keep) === 1 && load<f64>(keep, 8) === 0 && load<f64>(scales) === 0;
  for (let first: usize = 0; first < lines; first += GROUP) {
    const members = min(GROUP, lines - first);
    for (let member: usize = 0; member < GROUP; member++) {
      const load = first * LOAD + offsetOf(member, members, LOAD);
      v128.store(work + member * COMPLEX, v128.load(opening + load));
      v128.store(work + length * WORK_POINT + member * COMPLEX, v128.load(closing + load));
    }
    if (keep === 0) {
      forward(work, b, xLine, xPoint, pivots, pivotLine, pivotPoint, members, length, false);
      backward(
        x,
        0,
        xLine,
        xPoint,
        work,
        pivots,
        pivotLine,
        pivotPoint,
        scales,
        scaleLine,
        scalePoint,
        0,
        members,
        length,
        false,
        SCALE,
      );
    } else {
      forward(work, b, xLine, xPoint, pivots, 0, pivotPoint, members, length, true);
      if (reflects)
        backward(
          x,
          base,
          xLine,
          xPoint,
          work,
          pivots,
          0,
          pivotPoint,
          scales,
          0,
          0,
          keep,
          members,
          length,
          true,
          REFLECT,
        );
      else
        backward(x, base, xLine, xPoint, work, pivots, 0, pivotPoint, scales, 0, 0, keep, members, length, true, BLEND);
    }
    x += GROUP * xLine;
    b += GROUP * xLine;
    base += GROUP * xLine;
    pivots += GROUP * pivotLine;
    scales += GROUP * scaleLine;
  }
}

/** The solution at one joint of each line, as in `expand`. */
export function expandJoints(
  x: usize,
  base: usize,
  xLine: usize,
  loads: usize,
  scales: usize,
  scaleLine: usize,
  keep: usize,
  lines: usize,
): void {
  for (let line: usize = 0; line < lines; line++) {
    const scaled = timesAt(v128.load(loads + line * LOAD), scales + line * scaleLine);
    v128.store(x + line * xLine, keep ? add(scaled, timesAt(v128.load(base + line * xLine), keep)) : scaled);
  }
}
