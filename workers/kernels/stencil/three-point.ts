// Three-point stencils on runs of complex points, whose neighbours are the runs `before` and `after`. A run is not empty:
// loops that test at their end let V8 keep the coefficients out of them.
import { COMPLEX, REAL, splitImaginary, timesSplit } from "../simd/complex";
import { add, both, LANES, mul, prefetch, read, readReals, sub, VECTOR, Vector, writeUpTo } from "../simd/intrinsics";
import { blend } from "../tridiagonal/elimination";

/** Bytes from a point to one that is asked for meanwhile. Past the end of a row, that is in the next row. */
const AHEAD: usize = 2048;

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
  const sideReal = both(sideRe);
  const sideImaginary = splitImaginary(sideIm);
  const centreReal = both(centreRe);
  const centreImaginary = splitImaginary(centreIm);
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const sides = add(read(before + at), read(after + at));
    const sum = blend(sides, sideReal, sideImaginary, read(here + at), centreReal, centreImaginary);
    writeUpTo(target + at, addend ? add(read(addend + at), sum) : sum, bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/**
 * target = factor (L((1 + i s W) u) - i r (before - 2 here + after)),  with L = [1 10 1]/12 and a real W.
 * W's neighbours lie `wBefore` and `wAfter` bytes from it, which may be negative.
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
  const massRe = both(factorRe / 12);
  const massIm = splitImaginary(factorIm / 12);
  const energyRe = both((-s * factorIm) / 12);
  const energyIm = splitImaginary((s * factorRe) / 12);
  const stiffness = both((12 * r) / s);
  const ten = both(10);
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    prefetch(target + at + AHEAD);
    prefetch(after + at + AHEAD);
    prefetch(w + wAfter + AHEAD / 2);
    const low = read(before + at);
    const middle = read(here + at);
    const high = read(after + at);
    const sides = add(low, high);
    const tenfold = mul(ten, middle);
    const energy = sub(
      weighted(w, wBefore, wAfter, low, tenfold, high),
      mul(stiffness, sub(sides, add(middle, middle))),
    );
    writeUpTo(target + at, blend(add(sides, tenfold), massRe, massIm, energy, energyRe, energyIm), bytes - at);
    at += VECTOR;
    w += LANES * REAL;
  } while (at < bytes);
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
  const re = both(factorRe / 12);
  const im = splitImaginary(factorIm / 12);
  const ten = both(10);
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const sum = weighted(w, wBefore, wAfter, read(before + at), mul(ten, read(here + at)), read(after + at));
    writeUpTo(target + at, add(read(target + at), timesSplit(sum, re, im)), bytes - at);
    at += VECTOR;
    w += LANES * REAL;
  } while (at < bytes);
}

// @inline
function weighted(w: usize, wBefore: usize, wAfter: usize, low: Vector, middle: Vector, high: Vector): Vector {
  return add(add(mul(readReals(w + wBefore), low), mul(readReals(w + wAfter), high)), mul(readReals(w), middle));
}
