// Legendre coefficients to and from the values at Gauss points, along one axis and for a run of cells at once. The
// coefficients of one degree form a run, as do the values at one point; real and complex data are treated alike.
import { COMPLEX, REAL, sumLanes, timesI } from "../simd/complex";
import {
  add,
  both,
  greater,
  highHalf,
  highLanes,
  lesser,
  lowHalf,
  lowLanes,
  mul,
  neg,
  readOne,
  readReal,
  sub,
  swapLanes,
  Vector,
  writeOne,
} from "../simd/intrinsics";

// A table has a line of four factors, one per degree, for each of these points. The others are their mirror images.
const OUTER: usize = 0;
const INNER: usize = 1;
const CENTRE: usize = 2;

// @inline
function factor(table: usize, point: usize, degree: usize): Vector {
  return readReal(table + (4 * point + degree) * REAL);
}

// @inline
function expandDegree(
  degree: usize,
  values: usize,
  pointStride: usize,
  coefficients: usize,
  degreeStride: usize,
  bytes: usize,
  table: usize,
): void {
  const outer1 = factor(table, OUTER, 1);
  const outer2 = factor(table, OUTER, 2);
  const outer3 = factor(table, OUTER, 3);
  const inner1 = factor(table, INNER, 1);
  const inner2 = factor(table, INNER, 2);
  const inner3 = factor(table, INNER, 3);
  const centre2 = factor(table, CENTRE, 2);
  // V8 keeps the factors in registers only across a loop of this form.
  let next: usize = 0;
  do {
    // The last vector of an odd real run overlaps the one before it.
    const at = min(next, bytes - COMPLEX);
    const from = coefficients + at;
    const to = values + at;
    const c0 = readOne(from);
    const c1 = readOne(from + degreeStride);
    const c2 = degree > 1 ? readOne(from + 2 * degreeStride) : c0;
    const c3 = degree > 2 ? readOne(from + 3 * degreeStride) : c0;
    const outerEven = degree > 1 ? add(c0, mul(outer2, c2)) : c0;
    const outerOdd = degree > 2 ? add(mul(outer1, c1), mul(outer3, c3)) : mul(outer1, c1);
    writeOne(to, sub(outerEven, outerOdd));
    writeOne(to + (degree + 1) * pointStride, add(outerEven, outerOdd));
    if (degree > 1) {
      const innerEven = add(c0, mul(inner2, c2));
      const innerOdd = degree > 2 ? add(mul(inner1, c1), mul(inner3, c3)) : mul(inner1, c1);
      writeOne(to + pointStride, sub(innerEven, innerOdd));
      writeOne(to + degree * pointStride, add(innerEven, innerOdd));
    }
    if (degree === 1) writeOne(to + pointStride, c0);
    if (degree === 3) writeOne(to + 2 * pointStride, add(c0, mul(centre2, c2)));
    next += COMPLEX;
  } while (next < bytes);
}

/** The values at degree + 2 points. `table` holds the basis functions. */
export function expand(
  values: usize,
  pointStride: usize,
  coefficients: usize,
  degreeStride: usize,
  bytes: usize,
  degree: usize,
  table: usize,
): void {
  if (degree === 1) expandDegree(1, values, pointStride, coefficients, degreeStride, bytes, table);
  else if (degree === 2) expandDegree(2, values, pointStride, coefficients, degreeStride, bytes, table);
  else expandDegree(3, values, pointStride, coefficients, degreeStride, bytes, table);
}

// @inline
function weigh(degree: usize, outerFactor: Vector, outer: Vector, innerFactor: Vector, inner: Vector): Vector {
  return degree > 1 ? add(mul(outerFactor, outer), mul(innerFactor, inner)) : mul(outerFactor, outer);
}

// @inline
function projectDegree(
  degree: usize,
  coefficients: usize,
  degreeStride: usize,
  values: usize,
  pointStride: usize,
  bytes: usize,
  table: usize,
): void {
  const outer0 = factor(table, OUTER, 0);
  const outer1 = factor(table, OUTER, 1);
  const outer2 = factor(table, OUTER, 2);
  const outer3 = factor(table, OUTER, 3);
  const inner0 = factor(table, INNER, 0);
  const inner1 = factor(table, INNER, 1);
  const inner2 = factor(table, INNER, 2);
  const inner3 = factor(table, INNER, 3);
  const centre0 = factor(table, CENTRE, 0);
  const centre2 = factor(table, CENTRE, 2);
  let next: usize = 0;
  do {
    const at = min(next, bytes - COMPLEX);
    const from = values + at;
    const to = coefficients + at;
    const outerLeft = readOne(from);
    const outerRight = readOne(from + (degree + 1) * pointStride);
    const innerLeft = readOne(from + pointStride);
    const innerRight = readOne(from + degree * pointStride);
    const centre = degree === 3 ? readOne(from + 2 * pointStride) : innerLeft;
    const outerEven = add(outerRight, outerLeft);
    const outerOdd = sub(outerRight, outerLeft);
    const innerEven = add(innerRight, innerLeft);
    const innerOdd = sub(innerRight, innerLeft);
    const c0 = weigh(degree, outer0, outerEven, inner0, innerEven);
    const c2 = weigh(degree, outer2, outerEven, inner2, innerEven);
    writeOne(to, degree === 2 ? c0 : add(c0, mul(centre0, centre)));
    writeOne(to + degreeStride, weigh(degree, outer1, outerOdd, inner1, innerOdd));
    if (degree > 1) writeOne(to + 2 * degreeStride, degree === 2 ? c2 : add(c2, mul(centre2, centre)));
    if (degree > 2) writeOne(to + 3 * degreeStride, weigh(degree, outer3, outerOdd, inner3, innerOdd));
    next += COMPLEX;
  } while (next < bytes);
}

/** The L2 projection by the Gauss rule. `table` holds the basis functions times the weights. */
export function project(
  coefficients: usize,
  degreeStride: usize,
  values: usize,
  pointStride: usize,
  bytes: usize,
  degree: usize,
  table: usize,
): void {
  if (degree === 1) projectDegree(1, coefficients, degreeStride, values, pointStride, bytes, table);
  else if (degree === 2) projectDegree(2, coefficients, degreeStride, values, pointStride, bytes, table);
  else projectDegree(3, coefficients, degreeStride, values, pointStride, bytes, table);
}

/** target = (re + i im - shift) values, for real runs `re` and `im`. An absent `im` is zero. */
export function applyPotential(target: usize, values: usize, re: usize, im: usize, shift: f64, count: usize): void {
  const shifts = both(shift);
  let at: usize = 0;
  do {
    const value = readOne(values + 2 * at);
    const product = mul(value, sub(readReal(re + at), shifts));
    writeOne(target + 2 * at, im ? add(product, mul(timesI(value), readReal(im + at))) : product);
    at += REAL;
  } while (at < count * REAL);
}

/** Widens the pair (-least, greatest) at `range` to cover a real run. */
export function widenRange(range: usize, values: usize, count: usize): void {
  let least = neg(readReal(range));
  let greatest = readReal(range + REAL);
  for (let next: usize = 0; next < count * REAL; next += COMPLEX) {
    const pair = next + REAL < count * REAL ? readOne(values + next) : readReal(values + next);
    least = lesser(least, pair);
    greatest = greater(greatest, pair);
  }
  least = neg(least);
  writeOne(range, greater(lowLanes(least, greatest), highLanes(least, greatest)));
}

/** Copies complex values, and returns the sum of the squares of the changes. */
export function replace(target: usize, source: usize, count: usize): f64 {
  let sums = both(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const value = readOne(source + at);
    const change = sub(value, readOne(target + at));
    sums = add(sums, mul(change, change));
    writeOne(target + at, value);
  }
  return sumLanes(sums);
}

/** Adds a constant to exactly `count` real values. */
export function addConstant(target: usize, constant: f64, count: usize): void {
  for (let at = target; at < target + count * REAL; at += REAL) store<f64>(at, load<f64>(at) + constant);
}

/** The sum of Im(conj(a) b). */
export function cross(a: usize, b: usize, count: usize): f64 {
  let sums = both(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    sums = add(sums, mul(readOne(a + at), swapLanes(readOne(b + at))));
  }
  return lowHalf(sums) - highHalf(sums);
}

/** From a run per Gauss point to the points in their order along the axis. */
export function weave(target: usize, runs: usize, cells: usize, points: usize, pointBytes: usize): void {
  let to = target;
  for (let cell: usize = 0; cell < cells; cell++) {
    for (let point: usize = 0; point < points; point++) {
      const from = runs + (point * cells + cell) * pointBytes;
      if (pointBytes === COMPLEX) writeOne(to, readOne(from));
      else store<f64>(to, load<f64>(from));
      to += pointBytes;
    }
  }
}
