// The pivots of lines  z[j-1] + q[j] z[j] + z[j+1] = b[j],  and the system of their joints. See inline/elimination.ts.
import { add, COMPLEX, highLanes, lowLanes, mul, REAL, reciprocal, sub, sumLanes, times } from "./inline/complex";
import { flush, negligibleToZero } from "./inline/flush";
import { CLOSING, COUPLING, ELEMENT, LOAD, OPENING } from "./inline/line-records";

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
function storePair(first: usize, second: usize, re: v128, im: v128): void {
  v128.store(first, lowLanes(re, im));
  v128.store(second, highLanes(re, im));
}

// @inline
function productRe(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return sub(mul(aRe, bRe), mul(aIm, bIm));
}

// @inline
function productIm(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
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
  const one = f64x2.splat(1);
  const weight = f64x2.splat(s);
  const side = f64x2.splat(m);
  const ratio = f64x2.splat(r);
  let at: usize = 0;
  do {
    const cRe = wIm ? sub(one, mul(weight, v128.load(wIm + at))) : one;
    const cIm = mul(weight, v128.load(wRe + at));
    const eRe = mul(side, cRe);
    const minusEIm = sub(ratio, mul(side, cIm));
    const inverseSize = f64x2.div(one, add(mul(eRe, eRe), mul(minusEIm, minusEIm)));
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
    v128.store(work + at, f64x2.splat(at % PAIR_STATE === REACH_RE ? 1 : 0));
  }
  let sizes = f64x2.splat(0);
  for (let point: usize = 1; point < length; point++) {
    let pair: usize = 0;
    do {
      const state = work + pair * PAIR_STATE;
      const first = table + point * pointStride + 2 * pair * lineStride;
      const second = pair * 2 + 1 < lines ? first + lineStride : first;
      const restRe = sub(lowLanes(v128.load(first), v128.load(second)), v128.load(state, PIVOT_RE));
      const minusRestIm = sub(v128.load(state, PIVOT_IM), highLanes(v128.load(first), v128.load(second)));
      const size = f64x2.div(f64x2.splat(1), add(mul(restRe, restRe), mul(minusRestIm, minusRestIm)));
      const pivotRe = mul(restRe, size);
      const pivotIm = mul(minusRestIm, size);
      storePair(first, second, pivotRe, pivotIm);
      sizes = add(sizes, size);

      const reachRe = v128.load(state, REACH_RE);
      const reachIm = v128.load(state, REACH_IM);
      const furtherRe = negligibleToZero(productRe(reachRe, reachIm, pivotRe, pivotIm));
      const furtherIm = negligibleToZero(productIm(reachRe, reachIm, pivotRe, pivotIm));
      v128.store(state, pivotRe, PIVOT_RE);
      v128.store(state, pivotIm, PIVOT_IM);
      v128.store(state, f64x2.neg(furtherRe), REACH_RE);
      v128.store(state, f64x2.neg(furtherIm), REACH_IM);
      v128.store(state, add(v128.load(state, CORNER_RE), productRe(reachRe, reachIm, furtherRe, furtherIm)), CORNER_RE);
      v128.store(state, add(v128.load(state, CORNER_IM), productIm(reachRe, reachIm, furtherRe, furtherIm)), CORNER_IM);
    } while (++pair < pairs);
  }
  for (let line: usize = 0; line < lines; line++) {
    const lane = work + (line / 2) * PAIR_STATE + (line % 2) * REAL;
    const element = elements + line * ELEMENT;
    v128.store(element, sub(v128.load(table + line * lineStride), laneValue(lane + CORNER_RE)), OPENING);
    v128.store(element, f64x2.neg(laneValue(lane + PIVOT_RE)), CLOSING);
    v128.store(element, laneValue(lane + REACH_RE), COUPLING);
  }
  return sumLanes(sizes);
}

// @inline
function laneValue(re: usize): v128 {
  return v128.load64_lane(re + COMPLEX, v128.load64_zero(re), 1);
}

// @inline
function squaredSize(a: v128): f64 {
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
    let opening = v128.load(elements + line * ELEMENT, OPENING);
    let closing = v128.load(elements + line * ELEMENT, CLOSING);
    let coupling = v128.load(elements + line * ELEMENT, COUPLING);
    for (let cell: usize = 1; cell < cells; cell++) {
      const next = (cell === cells - 1 ? lastElements : elements + cell * elementCell) + line * ELEMENT;
      const nextCoupling = v128.load(next, COUPLING);
      const pivot = reciprocal(add(closing, v128.load(next, OPENING)));
      const toFirst = negligibleToZero(times(coupling, pivot));
      const toNext = times(nextCoupling, pivot);
      opening = sub(opening, times(coupling, toFirst));
      closing = sub(v128.load(next, CLOSING), times(nextCoupling, toNext));
      coupling = negligibleToZero(f64x2.neg(times(coupling, toNext)));
      v128.store(ends + cell * factorJoint, pivot, PIVOT);
      v128.store(ends + cell * factorJoint, toFirst, TO_FIRST);
      v128.store(ends + cell * factorJoint, toNext, TO_NEXT);
      sizes += squaredSize(pivot);
    }
    if (boundary === DIRICHLET) continue;
    let inverse: v128;
    if (boundary === NEUMANN) {
      // Half the equation of a wall point, whose two neighbours are equal, keeps the matrix symmetric.
      opening = sub(opening, half(v128.load(firstQ + line * COMPLEX)));
      closing = add(closing, half(v128.load(lastQ + line * COMPLEX)));
      inverse = reciprocal(opening);
      const ratio = times(coupling, inverse);
      const closingInverse = reciprocal(sub(closing, times(coupling, ratio)));
      const cross = f64x2.neg(times(ratio, closingInverse));
      v128.store(ends, sub(inverse, times(ratio, cross)), OPENING);
      v128.store(ends, closingInverse, CLOSING);
      v128.store(ends, cross, COUPLING);
      sizes += squaredSize(closingInverse);
    } else {
      // The two ends are one point.
      inverse = reciprocal(add(add(opening, closing), add(coupling, coupling)));
      v128.store(ends, inverse, OPENING);
      v128.store(ends, inverse, CLOSING);
      v128.store(ends, inverse, COUPLING);
    }
    sizes += squaredSize(inverse);
  }
  return sizes;
}

// @inline
function half(a: v128): v128 {
  return mul(a, f64x2.splat(0.5));
}

/** z = x/scale on a Dirichlet wall, into the first number of each line's load. An absent x is zero. */
export function setWall(loads: usize, x: usize, xLine: usize, scales: usize, scaleLine: usize, lines: usize): void {
  for (let line: usize = 0; line < lines; line++) {
    const z = x ? times(v128.load(x + line * xLine), reciprocal(v128.load(scales + line * scaleLine))) : f64x2.splat(0);
    v128.store(loads + line * LOAD, z);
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
      const load = flush(add(v128.load(here - loadJoint, CLOSING), v128.load(here, OPENING)));
      v128.store(first, sub(v128.load(first, OPENING), times(load, v128.load(factor, TO_FIRST))), OPENING);
      v128.store(here, sub(v128.load(here, CLOSING), times(load, v128.load(factor, TO_NEXT))), CLOSING);
      v128.store(here, times(load, v128.load(factor, PIVOT)), OPENING);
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
    let opening = v128.load(first, OPENING);
    let closing = v128.load(last - loadJoint, CLOSING);
    if (firstB) {
      opening = sub(opening, half(v128.load(firstB + line * bLine)));
      closing = add(closing, half(v128.load(lastB + line * bLine)));
    }
    const cross = v128.load(inverse, COUPLING);
    v128.store(first, flush(add(times(opening, v128.load(inverse, OPENING)), times(closing, cross))));
    v128.store(last, flush(add(times(opening, cross), times(closing, v128.load(inverse, CLOSING)))));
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
      const fromFirst = times(v128.load(first), v128.load(factor, TO_FIRST));
      const fromNext = times(v128.load(here + loadJoint), v128.load(factor, TO_NEXT));
      v128.store(here, flush(sub(sub(v128.load(here), fromFirst), fromNext)));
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
    const scaled = times(v128.load(loads + line * LOAD), v128.load(scales + line * scaleLine));
    const kept = keep ? times(v128.load(base + line * xLine), v128.load(keep + line * scaleLine)) : f64x2.splat(0);
    v128.store(x + line * xLine, add(scaled, kept));
  }
}
