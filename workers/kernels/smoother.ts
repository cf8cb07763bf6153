// Gauss-Seidel updates and residuals of K v = b at every second point of a row, which is one colour.
// The neighbours of the first and the last point are walls or ghosts.
import { add, COMPLEX, mul, REAL, reciprocal, sub, swapLanes, times, timesI, timesSplit } from "./inline/complex";
import { peakValues, raisePeaks } from "./inline/peak";
import { ALONG_X, ALONG_Y, CENTRE, CORNER, imaginaryWeight, realWeight, WEIGHTS } from "./inline/stencil-weights";

// A job is a list of 32-bit words, which src/numerics/plane/multigrid/smoother.ts fills.
const ROW: usize = 0;
const BELOW: usize = 4;
const ABOVE: usize = 8;
const RIGHT_SIDE: usize = 12;
const W_ROW: usize = 16;
const W_BELOW: usize = 20;
const W_ABOVE: usize = 24;
/** Bytes from Re W to Im W. */
const IMAGINARY: usize = 28;
/** The stencil of K without a varying W, then that of s M, then the reciprocal of K's centre. */
const STENCILS: usize = 32;
const END: usize = 36;
/** Two numbers, which a residual raises to its own largest part and to that of v. */
const PEAKS: usize = 40;

const MASS: usize = WEIGHTS;
const INVERSE: usize = 2 * WEIGHTS;

const CONSTANT_W = 0;
const REAL_W = 1;
const COMPLEX_W = 2;

/** W v at a point, where Im W lies `imaginary` bytes after Re W. */
// @inline
function weighted(v: v128, w: usize, imaginary: usize, kind: i32): v128 {
  const product = mul(v, v128.load64_splat(w));
  return kind === COMPLEX_W ? add(product, mul(timesI(v), v128.load64_splat(w + imaginary))) : product;
}

/**
 * Works on the points `first`, `first + 2` and so on, of which there is at least one. `other` is the row of residuals
 * or, when relaxing, half a row of memory to draw into the cache meanwhile.
 */
// @inline
function visit(other: usize, job: usize, first: usize, relaxes: bool, compact: bool, kind: i32): void {
  const row = load<usize>(job, ROW);
  const below = load<usize>(job, BELOW);
  const above = load<usize>(job, ABOVE);
  const b = load<usize>(job, RIGHT_SIDE);
  const w = load<usize>(job, W_ROW);
  const wBelow = load<usize>(job, W_BELOW);
  const wAbove = load<usize>(job, W_ABOVE);
  const imaginary = load<usize>(job, IMAGINARY);
  const weights = load<usize>(job, STENCILS);
  const end = load<usize>(job, END) * COMPLEX;
  const own = relaxes && kind === CONSTANT_W ? INVERSE : CENTRE;
  const ownRe = realWeight(weights, own);
  const ownIm = imaginaryWeight(weights, own);
  // The real parts come from M, which treats the axes alike.
  const sideRe = realWeight(weights, ALONG_X);
  const xIm = imaginaryWeight(weights, ALONG_X);
  const yIm = imaginaryWeight(weights, ALONG_Y);
  const cornerRe = realWeight(weights, CORNER);
  const cornerIm = imaginaryWeight(weights, CORNER);
  const fixedCentre = v128.load(weights, CENTRE);
  const centrePerW = swapLanes(v128.load(weights + MASS, CENTRE));
  const sideMass = realWeight(weights + MASS, ALONG_X);
  const cornerMass = realWeight(weights + MASS, CORNER);
  const neighboursCarryW = compact && kind !== CONSTANT_W;

  // What lies to the right of one point lies to the left of the next. A pair is the sum of the points below and above.
  const start = first * COMPLEX;
  let left = v128.load(row + start - COMPLEX);
  let leftPair = add(v128.load(below + start - COMPLEX), v128.load(above + start - COMPLEX));
  let leftLoad = f64x2.splat(0);
  if (neighboursCarryW) {
    const wLeft = first * REAL - REAL;
    const lower = weighted(v128.load(below + start - COMPLEX), wBelow + wLeft, imaginary, kind);
    const upper = weighted(v128.load(above + start - COMPLEX), wAbove + wLeft, imaginary, kind);
    leftLoad = add(mul(weighted(left, w + wLeft, imaginary, kind), sideMass), mul(add(lower, upper), cornerMass));
  }
  let peaks = f64x2.splat(0);

  let at = start;
  do {
    const wAt = at >> 1;
    const right = v128.load(row + at, COMPLEX);
    const lower = v128.load(below + at);
    const upper = v128.load(above + at);
    const sides = add(left, right);
    const pair = add(lower, upper);
    let rest = v128.load(b + at);
    let crossed = add(mul(sides, xIm), mul(pair, yIm));
    left = right;
    if (compact) {
      const lowerRight = v128.load(below + at, COMPLEX);
      const upperRight = v128.load(above + at, COMPLEX);
      const rightPair = add(lowerRight, upperRight);
      const corners = add(leftPair, rightPair);
      leftPair = rightPair;
      crossed = add(crossed, mul(corners, cornerIm));
      rest = sub(rest, add(mul(add(sides, pair), sideRe), mul(corners, cornerRe)));
      if (neighboursCarryW) {
        const wRight = wAt + REAL;
        const cornerLoad = add(
          weighted(lowerRight, wBelow + wRight, imaginary, kind),
          weighted(upperRight, wAbove + wRight, imaginary, kind),
        );
        const rightLoad = add(mul(weighted(right, w + wRight, imaginary, kind), sideMass), mul(cornerLoad, cornerMass));
        const pairLoad = add(
          weighted(lower, wBelow + wAt, imaginary, kind),
          weighted(upper, wAbove + wAt, imaginary, kind),
        );
        rest = sub(rest, timesI(add(add(leftLoad, rightLoad), mul(pairLoad, sideMass))));
        leftLoad = rightLoad;
      }
    }
    rest = add(rest, swapLanes(crossed));

    let centre = f64x2.splat(0);
    if (kind !== CONSTANT_W) centre = add(fixedCentre, weighted(centrePerW, w + wAt, imaginary, kind));
    if (relaxes) {
      // WebAssembly has no prefetch, but a load stays even if its value is unused.
      load<u32>(other + wAt);
      v128.store(row + at, kind === CONSTANT_W ? timesSplit(rest, ownRe, ownIm) : times(rest, reciprocal(centre)));
    } else {
      const value = v128.load(row + at);
      const residual = sub(rest, kind === CONSTANT_W ? timesSplit(value, ownRe, ownIm) : times(value, centre));
      v128.store(other + at, residual);
      peaks = raisePeaks(peaks, residual, value);
    }
    at += 2 * COMPLEX;
  } while (at < end);

  if (relaxes) return;
  const record = load<usize>(job, PEAKS);
  v128.store(record, i32x4.max_u(v128.load(record), peakValues(peaks)));
}

// One export for each case: the optimiser would merge branches that differ only in constants.

export function relaxCentral(job: usize, first: usize, ahead: usize): void {
  visit(ahead, job, first, true, false, CONSTANT_W);
}

export function relaxCentralReal(job: usize, first: usize, ahead: usize): void {
  visit(ahead, job, first, true, false, REAL_W);
}

export function relaxCentralComplex(job: usize, first: usize, ahead: usize): void {
  visit(ahead, job, first, true, false, COMPLEX_W);
}

export function relaxCompact(job: usize, first: usize, ahead: usize): void {
  visit(ahead, job, first, true, true, CONSTANT_W);
}

export function relaxCompactReal(job: usize, first: usize, ahead: usize): void {
  visit(ahead, job, first, true, true, REAL_W);
}

export function relaxCompactComplex(job: usize, first: usize, ahead: usize): void {
  visit(ahead, job, first, true, true, COMPLEX_W);
}

export function residualCentral(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, false, CONSTANT_W);
}

export function residualCentralReal(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, false, REAL_W);
}

export function residualCentralComplex(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, false, COMPLEX_W);
}

export function residualCompact(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, true, CONSTANT_W);
}

export function residualCompactReal(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, true, REAL_W);
}

export function residualCompactComplex(target: usize, job: usize, first: usize): void {
  visit(target, job, first, false, true, COMPLEX_W);
}
