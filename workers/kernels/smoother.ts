// The smoother for a constant W. Its speed is set by the number of instructions, so a trip takes two points.
import { add, COMPLEX, sub, timesSplit } from "./inline/complex";
import { raisePeaks } from "./inline/peak";
import {
  ABOVE,
  BELOW,
  END,
  INVERSE,
  RIGHT_SIDE,
  ROW,
  recordPeaks,
  STENCILS,
  withoutNeighbours,
} from "./inline/smoothing";
import { ALONG_X, ALONG_Y, CENTRE, CORNER, imaginaryWeight, realWeight } from "./inline/stencil-weights";

const POINT: usize = 2 * COMPLEX;

// @inline
function visit(residuals: usize, job: usize, first: usize, relaxes: bool, compact: bool): void {
  const row = load<usize>(job, ROW);
  const below = load<usize>(job, BELOW);
  const above = load<usize>(job, ABOVE);
  const b = load<usize>(job, RIGHT_SIDE);
  const weights = load<usize>(job, STENCILS);
  const end = load<usize>(job, END) * COMPLEX;
  const xIm = imaginaryWeight(weights, ALONG_X);
  const yIm = imaginaryWeight(weights, ALONG_Y);
  const cornerIm = imaginaryWeight(weights, CORNER);
  const sideRe = realWeight(weights, ALONG_X);
  const cornerRe = realWeight(weights, CORNER);
  const ownRe = realWeight(weights, relaxes ? INVERSE : CENTRE);
  const ownIm = imaginaryWeight(weights, relaxes ? INVERSE : CENTRE);
  let peaks = f64x2.splat(0);

  // What lies to the right of one point lies to the left of the next. A pair is the sum of the points below and above.
  let at = first * COMPLEX;
  let left = v128.load(row + at - COMPLEX);
  let leftPair = add(v128.load(below + at - COMPLEX), v128.load(above + at - COMPLEX));
  do {
    const middle = v128.load(row + at, COMPLEX);
    const middlePair = compact ? add(v128.load(below + at, COMPLEX), v128.load(above + at, COMPLEX)) : leftPair;
    let pair = add(v128.load(below + at), v128.load(above + at));
    let corners = add(leftPair, middlePair);
    let rest = withoutNeighbours(
      v128.load(b + at),
      add(left, middle),
      pair,
      corners,
      xIm,
      yIm,
      cornerIm,
      sideRe,
      cornerRe,
      compact,
    );
    if (relaxes) {
      v128.store(row + at, timesSplit(rest, ownRe, ownIm));
    } else {
      const value = v128.load(row + at);
      rest = sub(rest, timesSplit(value, ownRe, ownIm));
      v128.store(residuals + at, rest);
      peaks = raisePeaks(peaks, rest, value);
    }
    if (at + POINT >= end) break;

    left = v128.load(row + at, POINT + COMPLEX);
    if (compact) leftPair = add(v128.load(below + at, POINT + COMPLEX), v128.load(above + at, POINT + COMPLEX));
    pair = add(v128.load(below + at, POINT), v128.load(above + at, POINT));
    corners = add(middlePair, leftPair);
    rest = withoutNeighbours(
      v128.load(b + at, POINT),
      add(middle, left),
      pair,
      corners,
      xIm,
      yIm,
      cornerIm,
      sideRe,
      cornerRe,
      compact,
    );
    if (relaxes) {
      v128.store(row + at, timesSplit(rest, ownRe, ownIm), POINT);
    } else {
      const value = v128.load(row + at, POINT);
      rest = sub(rest, timesSplit(value, ownRe, ownIm));
      v128.store(residuals + at, rest, POINT);
      peaks = raisePeaks(peaks, rest, value);
    }
    at += 2 * POINT;
  } while (at < end);
  if (!relaxes) recordPeaks(job, peaks);
}

// One export for each case: the optimiser would merge branches that differ only in constants.

export function relaxCentral(job: usize, first: usize): void {
  visit(0, job, first, true, false);
}

export function relaxCompact(job: usize, first: usize): void {
  visit(0, job, first, true, true);
}

export function residualCentral(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, false);
}

export function residualCompact(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, true);
}
