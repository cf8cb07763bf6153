// The smoother for a constant W. Its speed is set by the number of instructions, so a trip takes two points.
import { COMPLEX, timesSplit } from "../simd/complex";
import { add, both, readOne, sub, writeOne } from "../simd/intrinsics";
import { raisePeaks } from "../simd/peak";
import { ABOVE, BELOW, END, RIGHT_SIDE, ROW, STENCILS } from "./job-layout";
import { INVERSE, recordPeaks, withoutNeighbours } from "./smoothing";
import { ALONG_X, ALONG_Y, CENTRE, CORNER, imaginaryWeight, realWeight } from "./stencil-weights";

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
  let peaks = both(0);

  // What lies to the right of one point lies to the left of the next. A pair is the sum of the points below and above.
  let at = first * COMPLEX;
  let left = readOne(row + at - COMPLEX);
  let leftPair = add(readOne(below + at - COMPLEX), readOne(above + at - COMPLEX));
  do {
    const middle = readOne(row + at + COMPLEX);
    const middlePair = compact ? add(readOne(below + at + COMPLEX), readOne(above + at + COMPLEX)) : leftPair;
    let pair = add(readOne(below + at), readOne(above + at));
    let corners = add(leftPair, middlePair);
    let rest = withoutNeighbours(
      readOne(b + at),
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
      writeOne(row + at, timesSplit(rest, ownRe, ownIm));
    } else {
      const value = readOne(row + at);
      rest = sub(rest, timesSplit(value, ownRe, ownIm));
      writeOne(residuals + at, rest);
      peaks = raisePeaks(peaks, rest, value);
    }
    if (at + POINT >= end) break;

    left = readOne(row + at + POINT + COMPLEX);
    if (compact) leftPair = add(readOne(below + at + POINT + COMPLEX), readOne(above + at + POINT + COMPLEX));
    pair = add(readOne(below + at + POINT), readOne(above + at + POINT));
    corners = add(middlePair, leftPair);
    rest = withoutNeighbours(
      readOne(b + at + POINT),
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
      writeOne(row + at + POINT, timesSplit(rest, ownRe, ownIm));
    } else {
      const value = readOne(row + at + POINT);
      rest = sub(rest, timesSplit(value, ownRe, ownIm));
      writeOne(residuals + at + POINT, rest);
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
