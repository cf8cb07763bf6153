// Centred differences of any width along a row of complex values.
// A count is never 0. Loops are `do` loops because V8 moves constants out of those alone.
import { COMPLEX, densities, REAL, splitImaginary } from "../simd/complex";
import { add, both, mul, neg, readOne, readReal, sub, swapLanes, Vector, writeOne } from "../simd/intrinsics";

// The values of `ends`, in the order of `ENDS` in src/numerics/centred/window.ts.
const PERIODIC = 0;
const ODD = 1;
const EVEN = 2;

// @inline
function point(row: usize, index: i32): Vector {
  return readOne(row + (index as usize) * COMPLEX);
}

/** The value `distance` points outside the end `end`. `inward` is +1 or -1. */
// @inline
function ghost(row: usize, points: i32, ends: i32, end: i32, inward: i32, distance: i32): Vector {
  if (ends === PERIODIC) return point(row, end + inward * (points - distance));
  if (ends === ODD) return neg(point(row, end + inward * distance));
  if (ends === EVEN) return point(row, end + inward * distance);
  // The cubic through the last four points. Only the nearest ghost is ever used at a point off the wall.
  const outer = mul(both(4), add(point(row, end), point(row, end + 2 * inward)));
  return sub(outer, add(mul(both(6), point(row, end + inward)), point(row, end + 3 * inward)));
}

/** Copies the points `from` up to `to` of a row of `points`, making up those that lie beyond its ends. */
export function extend(target: usize, row: usize, points: i32, ends: i32, from: i32, to: i32): void {
  let index = from;
  for (; index < 0; index++, target += COMPLEX) writeOne(target, ghost(row, points, ends, 0, 1, -index));
  for (const end = min(to, points); index < end; index++, target += COMPLEX) writeOne(target, point(row, index));
  for (; index < to; index++, target += COMPLEX) {
    writeOne(target, ghost(row, points, ends, points - 1, -1, index - points + 1));
  }
}

/** (u[j+m] - u[j]) + (u[j-m] - u[j]), where `offset` is m points. */
// @inline
function secondDifference(u: usize, offset: usize, twiceCentre: Vector): Vector {
  return sub(add(readOne(u + offset), readOne(u - offset)), twiceCentre);
}

// @inline
function firstDifference(u: usize, offset: usize): Vector {
  return sub(readOne(u + offset), readOne(u - offset));
}

/** target = i factor (u[j+1] - 2 u[j] + u[j-1]) */
export function threePointCurvature(target: usize, u: usize, factor: f64, count: usize): void {
  const iFactor = splitImaginary(factor);
  let behind = readOne(u - COMPLEX);
  let here = readOne(u);
  let at: usize = 0;
  do {
    const ahead = readOne(u + at + COMPLEX);
    writeOne(target + at, mul(iFactor, swapLanes(sub(add(ahead, behind), add(here, here)))));
    behind = here;
    here = ahead;
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

/** `curvature` for a reach of 2, with the factor in the weights `near` and `far`. */
export function fivePointCurvature(target: usize, u: usize, near: f64, far: f64, count: usize): void {
  const iNear = splitImaginary(near);
  const iFar = splitImaginary(far);
  let farBehind = swapLanes(readOne(u - 2 * COMPLEX));
  let behind = swapLanes(readOne(u - COMPLEX));
  let here = swapLanes(readOne(u));
  let ahead = swapLanes(readOne(u + COMPLEX));
  let at: usize = 0;
  do {
    const farAhead = swapLanes(readOne(u + at + 2 * COMPLEX));
    const twice = add(here, here);
    const nearTerm = mul(iNear, sub(add(ahead, behind), twice));
    writeOne(target + at, add(nearTerm, mul(iFar, sub(add(farAhead, farBehind), twice))));
    farBehind = behind;
    behind = here;
    here = ahead;
    ahead = farAhead;
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

/** target = i factor sum over m = 1..reach of weights[m-1] (u[j+m] - 2 u[j] + u[j-m]). Works in pairs of points. */
export function curvature(target: usize, u: usize, factor: f64, weights: usize, reach: usize, count: usize): void {
  const iFactor = splitImaginary(factor);
  let at: usize = 0;
  do {
    const here = u + at;
    const twiceHere = add(readOne(here), readOne(here));
    const twiceNext = add(readOne(here + COMPLEX), readOne(here + COMPLEX));
    let sumHere = both(0);
    let sumNext = both(0);
    for (let m = reach; m > 0; m--) {
      const weight = readReal(weights + (m - 1) * REAL);
      sumHere = add(sumHere, mul(weight, secondDifference(here, m * COMPLEX, twiceHere)));
      sumNext = add(sumNext, mul(weight, secondDifference(here + COMPLEX, m * COMPLEX, twiceNext)));
    }
    writeOne(target + at, mul(swapLanes(sumHere), iFactor));
    writeOne(target + at + COMPLEX, mul(swapLanes(sumNext), iFactor));
    at += 2 * COMPLEX;
  } while (at < count * COMPLEX);
}

/** target = sum over m = 1..reach of weights[m-1] (u[j+m] - u[j-m]). Works in pairs of points. */
export function gradient(target: usize, u: usize, weights: usize, reach: usize, count: usize): void {
  let at: usize = 0;
  do {
    let sumHere = both(0);
    let sumNext = both(0);
    for (let m = reach; m > 0; m--) {
      const weight = readReal(weights + (m - 1) * REAL);
      sumHere = add(sumHere, mul(weight, firstDifference(u + at, m * COMPLEX)));
      sumNext = add(sumNext, mul(weight, firstDifference(u + at + COMPLEX, m * COMPLEX)));
    }
    writeOne(target + at, sumHere);
    writeOne(target + at + COMPLEX, sumNext);
    at += 2 * COMPLEX;
  } while (at < count * COMPLEX);
}

/** target = base + factor (|u[j+1]|^2 - |u[j-1]|^2), for real `target` and `base`. Works in pairs of points. */
export function addDensityDifference(target: usize, base: usize, factor: f64, u: usize, count: usize): void {
  const factorLanes = both(factor);
  let behind = densities(readOne(u - COMPLEX), readOne(u));
  let at: usize = 0;
  do {
    const ahead = densities(readOne(u + 2 * at + COMPLEX), readOne(u + 2 * at + 2 * COMPLEX));
    writeOne(target + at, add(readOne(base + at), mul(factorLanes, sub(ahead, behind))));
    behind = ahead;
    at += 2 * REAL;
  } while (at < count * REAL);
}
