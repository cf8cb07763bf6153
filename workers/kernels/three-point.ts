// Three-point stencils on runs of complex points, whose neighbours are the runs `before` and `after`. A run is not empty:
// loops that test at their end let V8 keep the coefficients out of them.
import { add, COMPLEX, mul, REAL, splitImaginary, sub, timesSplit } from "./inline/complex";
import { blend, realAt } from "./inline/elimination";

/** target = addend + side (before + after) + centre here. The addend may be absent. */
export function threePoint(
  target: usize,
  addend: usize,
  before: usize,
  here: usize,
  after: usize,
  count: usize,
  sideRe: f64,
  sideIm: f64,
  centreRe: f64,
  centreIm: f64,
): void {
  const sideReal = f64x2.splat(sideRe);
  const sideImaginary = splitImaginary(sideIm);
  const centreReal = f64x2.splat(centreRe);
  const centreImaginary = splitImaginary(centreIm);
  let at: usize = 0;
  do {
    const sides = add(v128.load(before + at), v128.load(after + at));
    const sum = blend(sides, sideReal, sideImaginary, v128.load(here + at), centreReal, centreImaginary);
    v128.store(target + at, addend ? add(v128.load(addend + at), sum) : sum);
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

/**
 * target = factor (L((1 + i s W) u) - i r (before - 2 here + after)),  with L = [1 10 1]/12 and a real W.
 * W's neighbours lie `wBefore` and `wAfter` bytes from it, modulo 2^32.
 */
export function threePointWithPotential(
  target: usize,
  before: usize,
  here: usize,
  after: usize,
  w: usize,
  wBefore: usize,
  wAfter: usize,
  count: usize,
  s: f64,
  r: f64,
  factorRe: f64,
  factorIm: f64,
): void {
  // With 12 L in place of L, the result is (factor/12) mass + (i s factor/12) energy.
  const massRe = f64x2.splat(factorRe / 12);
  const massIm = splitImaginary(factorIm / 12);
  const energyRe = f64x2.splat((-s * factorIm) / 12);
  const energyIm = splitImaginary((s * factorRe) / 12);
  const stiffness = f64x2.splat((12 * r) / s);
  const ten = f64x2.splat(10);
  let at: usize = 0;
  do {
    const low = v128.load(before + at);
    const middle = v128.load(here + at);
    const high = v128.load(after + at);
    const sides = add(low, high);
    const tenfold = mul(ten, middle);
    const energy = sub(
      weighted(w, wBefore, wAfter, low, tenfold, high),
      mul(stiffness, sub(sides, add(middle, middle))),
    );
    v128.store(target + at, blend(add(sides, tenfold), massRe, massIm, energy, energyRe, energyIm));
    at += COMPLEX;
    w += REAL;
  } while (at < count * COMPLEX);
}

/** target += factor L(W u), for a real W as above. */
export function addPotential(
  target: usize,
  before: usize,
  here: usize,
  after: usize,
  w: usize,
  wBefore: usize,
  wAfter: usize,
  count: usize,
  factorRe: f64,
  factorIm: f64,
): void {
  const re = f64x2.splat(factorRe / 12);
  const im = splitImaginary(factorIm / 12);
  const ten = f64x2.splat(10);
  let at: usize = 0;
  do {
    const sum = weighted(
      w,
      wBefore,
      wAfter,
      v128.load(before + at),
      mul(ten, v128.load(here + at)),
      v128.load(after + at),
    );
    v128.store(target + at, add(v128.load(target + at), timesSplit(sum, re, im)));
    at += COMPLEX;
    w += REAL;
  } while (at < count * COMPLEX);
}

// @inline
function weighted(w: usize, wBefore: usize, wAfter: usize, low: v128, middle: v128, high: v128): v128 {
  return add(add(mul(realAt(w + wBefore), low), mul(realAt(w + wAfter), high)), mul(realAt(w), middle));
}
