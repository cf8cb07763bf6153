// The smoother for a W that varies from point to point. Under compact differences each neighbour carries its own W.
import { COMPLEX, REAL, splitImaginary, timesI } from "../simd/complex";
import { add, both, div, mul, readOne, readReal, sub, swapLanes, Vector, writeOne } from "../simd/intrinsics";
import { raisePeaks } from "../simd/peak";
import { ABOVE, BELOW, END, IMAGINARY, RIGHT_SIDE, ROW, STENCILS, W_ABOVE, W_BELOW, W_ROW } from "./job-layout";
import { MASS, recordPeaks, withoutNeighbours } from "./smoothing";
import { ALONG_X, ALONG_Y, CENTRE, CORNER, imaginaryWeight, realWeight } from "./stencil-weights";

/** W v at a point, where Im W lies `imaginary` bytes after Re W. */
// @inline
function weighted(v: Vector, w: usize, imaginary: usize, isComplex: bool): Vector {
  const product = mul(v, readReal(w));
  return isComplex ? add(product, mul(timesI(v), readReal(w + imaginary))) : product;
}

// @inline
function visit(residuals: usize, job: usize, first: usize, relaxes: bool, compact: bool, isComplex: bool): void {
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
  const w = load<usize>(job, W_ROW);
  const wBelow = load<usize>(job, W_BELOW);
  const wAbove = load<usize>(job, W_ABOVE);
  const imaginary = load<usize>(job, IMAGINARY);
  const fixedRe = realWeight(weights, CENTRE);
  const fixedIm = realWeight(weights + REAL, CENTRE);
  const centreMass = realWeight(weights + MASS, CENTRE);
  const sideMass = splitImaginary(load<f64>(weights + MASS + ALONG_X));
  const cornerMass = splitImaginary(load<f64>(weights + MASS + CORNER));
  let peaks = both(0);

  // What lies to the right of one point lies to the left of the next. A pair is the sum of the points below and above,
  // and a load is a column's part of M (i s W v), with its lanes swapped and negated.
  let at = first * COMPLEX;
  let left = readOne(row + at - COMPLEX);
  const lowerLeft = readOne(below + at - COMPLEX);
  const upperLeft = readOne(above + at - COMPLEX);
  let leftPair = add(lowerLeft, upperLeft);
  const wLeft = first * REAL - REAL;
  const firstCorners = add(
    weighted(lowerLeft, wBelow + wLeft, imaginary, isComplex),
    weighted(upperLeft, wAbove + wLeft, imaginary, isComplex),
  );
  let leftLoad = add(mul(weighted(left, w + wLeft, imaginary, isComplex), sideMass), mul(firstCorners, cornerMass));
  do {
    const wAt = at >> 1;
    const right = readOne(row + at + COMPLEX);
    const lower = readOne(below + at);
    const upper = readOne(above + at);
    let rest = readOne(b + at);
    let corners = leftPair;
    if (compact) {
      const wRight = wAt + REAL;
      const lowerRight = readOne(below + at + COMPLEX);
      const upperRight = readOne(above + at + COMPLEX);
      const cornerLoad = add(
        weighted(lowerRight, wBelow + wRight, imaginary, isComplex),
        weighted(upperRight, wAbove + wRight, imaginary, isComplex),
      );
      const rightLoad = add(
        mul(weighted(right, w + wRight, imaginary, isComplex), sideMass),
        mul(cornerLoad, cornerMass),
      );
      const pairLoad = add(
        weighted(lower, wBelow + wAt, imaginary, isComplex),
        weighted(upper, wAbove + wAt, imaginary, isComplex),
      );
      rest = add(rest, swapLanes(add(add(leftLoad, rightLoad), mul(pairLoad, sideMass))));
      leftLoad = rightLoad;
      leftPair = add(lowerRight, upperRight);
      corners = add(corners, leftPair);
    }
    rest = withoutNeighbours(
      rest,
      add(left, right),
      add(lower, upper),
      corners,
      xIm,
      yIm,
      cornerIm,
      sideRe,
      cornerRe,
      compact,
    );
    left = right;

    const centreRe = isComplex ? sub(fixedRe, mul(centreMass, readReal(w + wAt + imaginary))) : fixedRe;
    const centreIm = add(fixedIm, mul(centreMass, readReal(w + wAt)));
    if (relaxes) {
      const squared = add(mul(centreRe, centreRe), mul(centreIm, centreIm));
      writeOne(row + at, div(sub(mul(rest, centreRe), mul(timesI(rest), centreIm)), squared));
    } else {
      const value = readOne(row + at);
      rest = sub(rest, add(mul(value, centreRe), mul(timesI(value), centreIm)));
      writeOne(residuals + at, rest);
      peaks = raisePeaks(peaks, rest, value);
    }
    at += 2 * COMPLEX;
  } while (at < end);
  if (!relaxes) recordPeaks(job, peaks);
}

// One export for each case: the optimiser would merge branches that differ only in constants.

export function relaxCentralReal(job: usize, first: usize): void {
  visit(0, job, first, true, false, false);
}

export function relaxCentralComplex(job: usize, first: usize): void {
  visit(0, job, first, true, false, true);
}

export function relaxCompactReal(job: usize, first: usize): void {
  visit(0, job, first, true, true, false);
}

export function relaxCompactComplex(job: usize, first: usize): void {
  visit(0, job, first, true, true, true);
}

export function residualCentralReal(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, false, false);
}

export function residualCentralComplex(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, false, true);
}

export function residualCompactReal(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, true, false);
}

export function residualCompactComplex(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, true, true);
}
