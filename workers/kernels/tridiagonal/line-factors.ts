// The pivots of lines  z[j-1] + q[j] z[j] + z[j+1] = b[j],  and the system of their joints. See elimination.ts.
import { COMPLEX, REAL, reciprocal, sumLanes, times } from "../simd/complex";
import { flush, negligibleToZero } from "../simd/flush";
import {
  add,
  both,
  div,
  highLanes,
  lowLanes,
  mul,
  neg,
  readHalves,
  readOne,
  sub,
  Vector,
  writeOne,
} from "../simd/intrinsics";
import { CLOSING, COUPLING, ELEMENT, LOAD, OPENING } from "./line-records";

/** What eliminating a joint leaves: z = pivot load - toFirst z[first joint] - toNext z[next joint]. */
const FACTORS: usize = 48;
const PIVOT: usize = 0;
const TO_FIRST: usize = 16;
const TO_NEXT: usize = 32;

const DIRICHLET = 0;
const NEUMANN = 1;

/** `work` of `factorCells`: two lines' running values, each as a vector of real and one of imaginary parts. */
const PAIR_STATE: usize = 96;

// @inline
function storePair(first: usize, second: usize, re: Vector, im: Vector): void {
  writeOne(first, lowLanes(re, im));
  writeOne(second, highLanes(re, im));
}

// @inline
function productRe(aRe: Vector, aIm: Vector, bRe: Vector, bIm: Vector): Vector {
  return sub(mul(aRe, bRe), mul(aIm, bIm));
}

// @inline
function productIm(aRe: Vector, aIm: Vector, bRe: Vector, bIm: Vector): Vector {
  return add(mul(aRe, bIm), mul(aIm, bRe));
}

/**
 * The normal form of  M(c v) - i r (v[j-1] - 2 v[j] + v[j+1]),  c = 1 + i s W,  where M weighs each neighbour by m.
 * With e = m c - i r and z = e v, it has q = c/e - 2 and the scale 1/e. `scales` and `wIm` may be absent.
 */
export function normalForm(
  q: usize,
  scales: usize,
  wRe: usize,
  wIm: usize,
  count: usize,
  s: f64,
  m: f64,
  r: f64,
): void {
  const one = both(1);
  const weight = both(s);
  const side = both(m);
  const ratio = both(r);
  let at: usize = 0;
  do {
    const cRe = wIm ? sub(one, mul(weight, readOne(wIm + at))) : one;
    const cIm = mul(weight, readOne(wRe + at));
    const eRe = mul(side, cRe);
    const minusEIm = sub(ratio, mul(side, cIm));
    const inverseSize = div(one, add(mul(eRe, eRe), mul(minusEIm, minusEIm)));
    const scaleRe = mul(eRe, inverseSize);
    const scaleIm = mul(minusEIm, inverseSize);
    const qRe = sub(productRe(cRe, cIm, scaleRe, scaleIm), add(one, one));
    storePair(q + 2 * at, q + 2 * at + COMPLEX, qRe, productIm(cRe, cIm, scaleRe, scaleIm));
    if (scales) storePair(scales + 2 * at, scales + 2 * at + COMPLEX, scaleRe, scaleIm);
    at += REAL * 2;
  } while (at < count * REAL);
}

/**
 * Turns q into pivots at the inner points of one cell of each line, and records the cells' elements. The opening joint's
 * q stays, and belongs to the element. Returns the sum of |pivot|^2. Lines go in pairs, one in each lane.
 */
export function factorCells(
  elements: usize,
  table: usize,
  lineStride: usize,
  pointStride: usize,
  work: usize,
  lines: usize,
  length: usize,
): f64 {
  const PIVOT_RE = 0;
  const PIVOT_IM = 16;
  // The product of -p so far: how the opening joint and the present point feel each other.
  const REACH_RE = 32;
  const REACH_IM = 48;
  // The first diagonal entry of the inverse so far.
  const CORNER_RE = 64;
  const CORNER_IM = 80;
  const pairs = (lines + 1) / 2;
  for (let at: usize = 0; at < pairs * PAIR_STATE; at += COMPLEX) {
    writeOne(work + at, both(at % PAIR_STATE === REACH_RE ? 1 : 0));
  }
  let sizes = both(0);
  for (let point: usize = 1; point < length; point++) {
    let pair: usize = 0;
    do {
      const state = work + pair * PAIR_STATE;
      const first = table + point * pointStride + 2 * pair * lineStride;
      const second = pair * 2 + 1 < lines ? first + lineStride : first;
      const restRe = sub(lowLanes(readOne(first), readOne(second)), readOne(state + PIVOT_RE));
      const minusRestIm = sub(readOne(state + PIVOT_IM), highLanes(readOne(first), readOne(second)));
      const size = div(both(1), add(mul(restRe, restRe), mul(minusRestIm, minusRestIm)));
      const pivotRe = mul(restRe, size);
      const pivotIm = mul(minusRestIm, size);
      storePair(first, second, pivotRe, pivotIm);
      sizes = add(sizes, size);

      const reachRe = readOne(state + REACH_RE);
      const reachIm = readOne(state + REACH_IM);
      const furtherRe = negligibleToZero(productRe(reachRe, reachIm, pivotRe, pivotIm));
      const furtherIm = negligibleToZero(productIm(reachRe, reachIm, pivotRe, pivotIm));
      writeOne(state + PIVOT_RE, pivotRe);
      writeOne(state + PIVOT_IM, pivotIm);
      writeOne(state + REACH_RE, neg(furtherRe));
      writeOne(state + REACH_IM, neg(furtherIm));
      writeOne(state + CORNER_RE, add(readOne(state + CORNER_RE), productRe(reachRe, reachIm, furtherRe, furtherIm)));
      writeOne(state + CORNER_IM, add(readOne(state + CORNER_IM), productIm(reachRe, reachIm, furtherRe, furtherIm)));
    } while (++pair < pairs);
  }
  for (let line: usize = 0; line < lines; line++) {
    const lane = work + (line / 2) * PAIR_STATE + (line % 2) * REAL;
    const element = elements + line * ELEMENT;
    writeOne(element + OPENING, sub(readOne(table + line * lineStride), laneValue(lane + CORNER_RE)));
    writeOne(element + CLOSING, neg(laneValue(lane + PIVOT_RE)));
    writeOne(element + COUPLING, laneValue(lane + REACH_RE));
  }
  return sumLanes(sizes);
}

// @inline
function laneValue(re: usize): Vector {
  return readHalves(re, re + COMPLEX);
}

// @inline
function squaredSize(a: Vector): f64 {
  return sumLanes(mul(a, a));
}

/**
 * Merges the cells of each line one by one into a single element between the line's ends, and inverts that as the
 * boundary demands, into the factors of joint 0. The last cell's elements are at `lastElements`; q at the two ends is
 * needed for Neumann walls. Returns the sum of |pivot|^2.
 */
export function factorJoints(
  factors: usize,
  factorJoint: usize,
  elements: usize,
  elementCell: usize,
  lastElements: usize,
  firstQ: usize,
  lastQ: usize,
  lines: usize,
  cells: usize,
  boundary: i32,
): f64 {
  let sizes: f64 = 0;
  for (let line: usize = 0; line < lines; line++) {
    const ends = factors + line * FACTORS;
    let opening = readOne(elements + line * ELEMENT + OPENING);
    let closing = readOne(elements + line * ELEMENT + CLOSING);
    let coupling = readOne(elements + line * ELEMENT + COUPLING);
    for (let cell: usize = 1; cell < cells; cell++) {
      const next = (cell === cells - 1 ? lastElements : elements + cell * elementCell) + line * ELEMENT;
      const nextCoupling = readOne(next + COUPLING);
      const pivot = reciprocal(add(closing, readOne(next + OPENING)));
      const toFirst = negligibleToZero(times(coupling, pivot));
      const toNext = times(nextCoupling, pivot);
      opening = sub(opening, times(coupling, toFirst));
      closing = sub(readOne(next + CLOSING), times(nextCoupling, toNext));
      coupling = negligibleToZero(neg(times(coupling, toNext)));
      writeOne(ends + cell * factorJoint + PIVOT, pivot);
      writeOne(ends + cell * factorJoint + TO_FIRST, toFirst);
      writeOne(ends + cell * factorJoint + TO_NEXT, toNext);
      sizes += squaredSize(pivot);
    }
    if (boundary === DIRICHLET) continue;
    let inverse: Vector;
    if (boundary === NEUMANN) {
      // Half the equation of a wall point, whose two neighbours are equal, keeps the matrix symmetric.
      opening = sub(opening, half(readOne(firstQ + line * COMPLEX)));
      closing = add(closing, half(readOne(lastQ + line * COMPLEX)));
      inverse = reciprocal(opening);
      const ratio = times(coupling, inverse);
      const closingInverse = reciprocal(sub(closing, times(coupling, ratio)));
      const cross = neg(times(ratio, closingInverse));
      writeOne(ends + OPENING, sub(inverse, times(ratio, cross)));
      writeOne(ends + CLOSING, closingInverse);
      writeOne(ends + COUPLING, cross);
      sizes += squaredSize(closingInverse);
    } else {
      // The two ends are one point.
      inverse = reciprocal(add(add(opening, closing), add(coupling, coupling)));
      writeOne(ends + OPENING, inverse);
      writeOne(ends + CLOSING, inverse);
      writeOne(ends + COUPLING, inverse);
    }
    sizes += squaredSize(inverse);
  }
  return sizes;
}

// @inline
function half(a: Vector): Vector {
  return mul(a, both(0.5));
}

/** z = x/scale on a Dirichlet wall, into the first number of each line's load. An absent x is zero. */
export function setWall(loads: usize, x: usize, xLine: usize, scales: usize, scaleLine: usize, lines: usize): void {
  for (let line: usize = 0; line < lines; line++) {
    const z = x ? times(readOne(x + line * xLine), reciprocal(readOne(scales + line * scaleLine))) : both(0);
    writeOne(loads + line * LOAD, z);
  }
}

/** Carries the loads of the inner joints to the two ends. */
export function gatherJoints(
  loads: usize,
  loadJoint: usize,
  factors: usize,
  factorLine: usize,
  factorJoint: usize,
  lines: usize,
  cells: usize,
): void {
  for (let joint: usize = 1; joint < cells; joint++) {
    for (let line: usize = 0; line < lines; line++) {
      const first = loads + line * LOAD;
      const here = first + joint * loadJoint;
      const factor = factors + joint * factorJoint + line * factorLine;
      const load = flush(add(readOne(here - loadJoint + CLOSING), readOne(here + OPENING)));
      writeOne(first + OPENING, sub(readOne(first + OPENING), times(load, readOne(factor + TO_FIRST))));
      writeOne(here + CLOSING, sub(readOne(here + CLOSING), times(load, readOne(factor + TO_NEXT))));
      writeOne(here + OPENING, times(load, readOne(factor + PIVOT)));
    }
  }
}

/** Finds z at ends that are periodic or, given the right sides there, Neumann walls. */
export function solveEnds(
  loads: usize,
  loadJoint: usize,
  factors: usize,
  factorLine: usize,
  firstB: usize,
  lastB: usize,
  bLine: usize,
  lines: usize,
  cells: usize,
): void {
  for (let line: usize = 0; line < lines; line++) {
    const first = loads + line * LOAD;
    const last = first + cells * loadJoint;
    const inverse = factors + line * factorLine;
    let opening = readOne(first + OPENING);
    let closing = readOne(last - loadJoint + CLOSING);
    if (firstB) {
      opening = sub(opening, half(readOne(firstB + line * bLine)));
      closing = add(closing, half(readOne(lastB + line * bLine)));
    }
    const cross = readOne(inverse + COUPLING);
    writeOne(first, flush(add(times(opening, readOne(inverse + OPENING)), times(closing, cross))));
    writeOne(last, flush(add(times(opening, cross), times(closing, readOne(inverse + CLOSING)))));
  }
}

/** Finds z at the inner joints from z at the ends. */
export function spreadJoints(
  loads: usize,
  loadJoint: usize,
  factors: usize,
  factorLine: usize,
  factorJoint: usize,
  lines: usize,
  cells: usize,
): void {
  for (let joint = cells - 1; joint > 0; joint--) {
    for (let line: usize = 0; line < lines; line++) {
      const first = loads + line * LOAD;
      const here = first + joint * loadJoint;
      const factor = factors + joint * factorJoint + line * factorLine;
      const fromFirst = times(readOne(first), readOne(factor + TO_FIRST));
      const fromNext = times(readOne(here + loadJoint), readOne(factor + TO_NEXT));
      writeOne(here, flush(sub(sub(readOne(here), fromFirst), fromNext)));
    }
  }
}

/** The solution at one joint of each line: x = scale z, plus keep base if there are keeps, which lie as the scales do. */
export function expandJoints(
  x: usize,
  base: usize,
  xLine: usize,
  loads: usize,
  scales: usize,
  scaleLine: usize,
  keep: usize,
  lines: usize,
): void {
  for (let line: usize = 0; line < lines; line++) {
    const scaled = times(readOne(loads + line * LOAD), readOne(scales + line * scaleLine));
    const kept = keep ? times(readOne(base + line * xLine), readOne(keep + line * scaleLine)) : both(0);
    writeOne(x + line * xLine, add(scaled, kept));
  }
}
