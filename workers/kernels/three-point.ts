// Three-point stencils on runs of complex points, whose neighbours are the runs `before` and `after`.
import { add, COMPLEX, mul, splitImaginary, sub, swapLanes } from "./inline/complex";

/** p a + q b, for factors that were split as for `timesSplit`. */
// @inline
function blend(a: v128, pRe: v128, pIm: v128, b: v128, qRe: v128, qIm: v128): v128 {
  return sub(add(mul(a, pRe), mul(b, qRe)), swapLanes(add(mul(a, pIm), mul(b, qIm))));
}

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
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const sides = add(v128.load(before + at), v128.load(after + at));
    const sum = blend(sides, sideReal, sideImaginary, v128.load(here + at), centreReal, centreImaginary);
    v128.store(target + at, addend ? add(v128.load(addend + at), sum) : sum);
  }
}

/** W u, for one part of W. */
// @inline
function weighted(w: usize, u: v128): v128 {
  return mul(v128.load64_splat(w), u);
}

/**
 * target = factor (L((1 + i s W) u) - i r (before - 2 here + after)),  L = [1 10 1]/12.
 * W's neighbours lie `wBefore` and `wAfter` bytes from it, modulo 2^32. Its imaginary part may be absent.
 */
export function threePointWithPotential(
  target: usize,
  before: usize,
  here: usize,
  after: usize,
  wRe: usize,
  wIm: usize,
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
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const low = v128.load(before + at);
    const middle = v128.load(here + at);
    const high = v128.load(after + at);
    const sides = add(low, high);
    const tenfold = mul(ten, middle);
    const re = wRe + (at >> 1);
    const potential = add(add(weighted(re + wBefore, low), weighted(re + wAfter, high)), weighted(re, tenfold));
    const energy = sub(potential, mul(stiffness, sub(sides, add(middle, middle))));
    let mass = add(sides, tenfold);
    if (wIm) {
      const im = wIm + (at >> 1);
      const gain = add(add(weighted(im + wBefore, low), weighted(im + wAfter, high)), weighted(im, tenfold));
      mass = sub(mass, mul(f64x2.splat(s), gain));
    }
    v128.store(target + at, blend(mass, massRe, massIm, energy, energyRe, energyIm));
  }
}
