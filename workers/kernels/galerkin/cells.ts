// Legendre coefficients to and from the values at Gauss points, along one axis and for a run of cells at once. The
// coefficients of one degree form a run, as do the values at one point; real and complex data are treated alike.
import { COMPLEX, REAL, sumLanes } from "../simd/complex";
import {
  add,
  both,
  LANES,
  mul,
  read,
  readOne,
  readReal,
  sub,
  VECTOR,
  Vector,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";
import { addPoints, keepPoints, SUM } from "../simd/sums";
import { CENTRE, DEGREES, INNER, OUTER } from "./cell-layout";

/** The bytes of a step along a run. A real run may end within a point, so its last step overlaps the one before. */
// @inline
function widthFor(bytes: usize): usize {
  return LANES === 1 ? VECTOR : min(VECTOR, bytes & ~(COMPLEX - 1));
}

// @inline
function factor(table: usize, point: usize, degree: usize): Vector {
  return readReal(table + (DEGREES * point + degree) * REAL);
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
  const width = widthFor(bytes);
  let next: usize = 0;
  do {
    const at = min(next, bytes - width);
    const from = coefficients + at;
    const to = values + at;
    const c0 = read(from);
    const c1 = read(from + degreeStride);
    const c2 = degree > 1 ? read(from + 2 * degreeStride) : c0;
    const c3 = degree > 2 ? read(from + 3 * degreeStride) : c0;
    const outerEven = degree > 1 ? add(c0, mul(outer2, c2)) : c0;
    const outerOdd = degree > 2 ? add(mul(outer1, c1), mul(outer3, c3)) : mul(outer1, c1);
    writeUpTo(to, sub(outerEven, outerOdd), width);
    writeUpTo(to + (degree + 1) * pointStride, add(outerEven, outerOdd), width);
    if (degree > 1) {
      const innerEven = add(c0, mul(inner2, c2));
      const innerOdd = degree > 2 ? add(mul(inner1, c1), mul(inner3, c3)) : mul(inner1, c1);
      writeUpTo(to + pointStride, sub(innerEven, innerOdd), width);
      writeUpTo(to + degree * pointStride, add(innerEven, innerOdd), width);
    }
    if (degree === 1) writeUpTo(to + pointStride, c0, width);
    if (degree === 3) writeUpTo(to + 2 * pointStride, add(c0, mul(centre2, c2)), width);
    next += width;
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
  const width = widthFor(bytes);
  let next: usize = 0;
  do {
    const at = min(next, bytes - width);
    const from = values + at;
    const to = coefficients + at;
    const outerLeft = read(from);
    const outerRight = read(from + (degree + 1) * pointStride);
    const innerLeft = read(from + pointStride);
    const innerRight = read(from + degree * pointStride);
    const centre = degree === 3 ? read(from + 2 * pointStride) : innerLeft;
    const outerEven = add(outerRight, outerLeft);
    const outerOdd = sub(outerRight, outerLeft);
    const innerEven = add(innerRight, innerLeft);
    const innerOdd = sub(innerRight, innerLeft);
    const c0 = weigh(degree, outer0, outerEven, inner0, innerEven);
    const c2 = weigh(degree, outer2, outerEven, inner2, innerEven);
    writeUpTo(to, degree === 2 ? c0 : add(c0, mul(centre0, centre)), width);
    writeUpTo(to + degreeStride, weigh(degree, outer1, outerOdd, inner1, innerOdd), width);
    if (degree > 1) writeUpTo(to + 2 * degreeStride, degree === 2 ? c2 : add(c2, mul(centre2, centre)), width);
    if (degree > 2) writeUpTo(to + 3 * degreeStride, weigh(degree, outer3, outerOdd, inner3, innerOdd), width);
    next += width;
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

/** Copies complex values. Adds the squares of the changes, and those of the new values, to the two numbers at `sums`. */
export function replace(target: usize, source: usize, count: usize, sums: usize): void {
  const bytes = count * COMPLEX;
  let changeTotal = both(0);
  let sizeTotal = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let changes = both(0);
    let sizes = both(0);
    for (let at = first; at < bytes; at += SUM) {
      const value = read(source + at);
      const change = sub(value, read(target + at));
      writeUpTo(target + at, value, bytes - at);
      changes = add(changes, keepPoints(mul(change, change), bytes - at));
      sizes = add(sizes, keepPoints(mul(value, value), bytes - at));
    }
    changeTotal = addPoints(changeTotal, changes);
    sizeTotal = addPoints(sizeTotal, sizes);
  }
  store<f64>(sums, load<f64>(sums) + sumLanes(changeTotal));
  store<f64>(sums, load<f64>(sums, REAL) + sumLanes(sizeTotal), REAL);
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
