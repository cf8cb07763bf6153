// Centred differences of any width along a row of complex values.
// A count is never 0.
import { COMPLEX, densitiesAt, REAL, splitImaginary } from "../simd/complex";
import {
  add,
  both,
  mul,
  neg,
  pointsBefore,
  read,
  readOne,
  readReal,
  sub,
  swapLanes,
  VECTOR,
  Vector,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";

// The values of `ends`, in the order of `ENDS` in src/operators/differences/window.ts.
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
  const inside = min(to, points) - index;
  const bytes = (inside as usize) * COMPLEX;
  const source = row + (index as usize) * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) writeUpTo(target + at, read(source + at), bytes - at);
  index += inside;
  target += bytes;
  for (; index < to; index++, target += COMPLEX) {
    writeOne(target, ghost(row, points, ends, points - 1, -1, index - points + 1));
  }
}

/** (u[j+m] - u[j]) + (u[j-m] - u[j]), where `offset` is m points. */
// @inline
function secondDifference(u: usize, offset: usize, twiceCentre: Vector): Vector {
  return sub(add(read(u + offset), read(u - offset)), twiceCentre);
}

// @inline
function firstDifference(u: usize, offset: usize): Vector {
  return sub(read(u + offset), read(u - offset));
}

/** target = i factor (u[j+1] - 2 u[j] + u[j-1]) */
export function threePointCurvature(target: usize, u: usize, factor: f64, count: usize): void {
  const iFactor = splitImaginary(factor);
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const here = read(u + at);
    writeUpTo(target + at, mul(iFactor, swapLanes(secondDifference(u + at, COMPLEX, add(here, here)))), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/** `curvature` for a reach of 2, with the factor in the weights `near` and `far`. */
export function fivePointCurvature(target: usize, u: usize, near: f64, far: f64, count: usize): void {
  const iNear = splitImaginary(-near);
  const iFar = splitImaginary(-far);
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const here = read(u + at);
    const twice = add(here, here);
    const nearTerm = mul(iNear, secondDifference(u + at, COMPLEX, twice));
    writeUpTo(
      target + at,
      swapLanes(add(nearTerm, mul(iFar, secondDifference(u + at, 2 * COMPLEX, twice)))),
      bytes - at,
    );
    at += VECTOR;
  } while (at < bytes);
}

/** target = i factor sum over m = 1..reach of weights[m-1] (u[j+m] - 2 u[j] + u[j-m]). */
export function curvature(target: usize, u: usize, factor: f64, weights: usize, reach: usize, count: usize): void {
  const iFactor = splitImaginary(factor);
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const here = u + at;
    const twiceHere = add(read(here), read(here));
    const twiceNext = add(read(here + VECTOR), read(here + VECTOR));
    let sumHere = both(0);
    let sumNext = both(0);
    for (let m = reach; m > 0; m--) {
      const weight = readReal(weights + (m - 1) * REAL);
      sumHere = add(sumHere, mul(weight, secondDifference(here, m * COMPLEX, twiceHere)));
      sumNext = add(sumNext, mul(weight, secondDifference(here + VECTOR, m * COMPLEX, twiceNext)));
    }
    writeUpTo(target + at, mul(swapLanes(sumHere), iFactor), bytes - at);
    if (bytes - at > VECTOR) writeUpTo(target + at + VECTOR, mul(swapLanes(sumNext), iFactor), bytes - at - VECTOR);
    at += 2 * VECTOR;
  } while (at < bytes);
}

/** target = sum over m = 1..reach of weights[m-1] (u[j+m] - u[j-m]). */
export function gradient(target: usize, u: usize, weights: usize, reach: usize, count: usize): void {
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const here = u + at;
    let sumHere = both(0);
    let sumNext = both(0);
    for (let m = reach; m > 0; m--) {
      const weight = readReal(weights + (m - 1) * REAL);
      sumHere = add(sumHere, mul(weight, firstDifference(here, m * COMPLEX)));
      sumNext = add(sumNext, mul(weight, firstDifference(here + VECTOR, m * COMPLEX)));
    }
    writeUpTo(target + at, sumHere, bytes - at);
    if (bytes - at > VECTOR) writeUpTo(target + at + VECTOR, sumNext, bytes - at - VECTOR);
    at += 2 * VECTOR;
  } while (at < bytes);
}

/** target = |u[j+1]|^2 + sign |u[j-1]|^2, which is real. */
export function neighbourDensities(target: usize, u: usize, sign: f64, count: usize): void {
  const signLanes = both(sign);
  let earlier = densitiesAt(u + COMPLEX - 2 * VECTOR);
  const bytes = count * REAL;
  let at: usize = 0;
  do {
    const ahead = densitiesAt(u + 2 * at + COMPLEX);
    writeUpTo(target + at, add(ahead, mul(signLanes, pointsBefore(earlier, ahead))), bytes - at);
    earlier = ahead;
    at += VECTOR;
  } while (at < bytes);
}
