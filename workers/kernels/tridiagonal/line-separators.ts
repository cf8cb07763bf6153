// The system of the separators of partitioned lines. For each separator, `loads` has a run of what its chunk leaves on it, the
// lines side by side, and half of `loadSeparator` further a run of what that chunk leaves on the next. The first run becomes z.
import { COMPLEX, reciprocal, sumLanes, times } from "../simd/complex";
import { flush, negligibleToZero } from "../simd/flush";
import {
  add,
  both,
  LANES,
  mul,
  neg,
  read,
  readAcross,
  readOne,
  sub,
  Vector,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";
import { readLines, writeLines } from "./across";
import {
  CLOSING,
  COUPLING,
  DIRICHLET,
  ELEMENT,
  FACTORS,
  NEUMANN,
  OPENING,
  PIVOT,
  TO_FIRST,
  TO_NEXT,
} from "./line-layout";

// @inline
function squaredSize(a: Vector): f64 {
  return sumLanes(mul(a, a));
}

/**
 * Merges the chunks of each line one by one into a single element between the line's ends, and inverts that as the
 * boundary demands, into the factors of separator 0. The last chunk's elements are at `lastElements`; q at the two ends is
 * needed for Neumann walls. Returns the sum of |pivot|^2.
 */
export function factorSeparators(
  factors: usize,
  factorSeparator: usize,
  elements: usize,
  elementChunk: usize,
  lastElements: usize,
  firstQ: usize,
  lastQ: usize,
  lines: usize,
  chunks: usize,
  boundary: i32,
): f64 {
  let sizes: f64 = 0;
  for (let line: usize = 0; line < lines; line++) {
    const ends = factors + line * FACTORS;
    let opening = readOne(elements + line * ELEMENT + OPENING);
    let closing = readOne(elements + line * ELEMENT + CLOSING);
    let coupling = readOne(elements + line * ELEMENT + COUPLING);
    for (let chunk: usize = 1; chunk < chunks; chunk++) {
      const next = (chunk === chunks - 1 ? lastElements : elements + chunk * elementChunk) + line * ELEMENT;
      const nextCoupling = readOne(next + COUPLING);
      const pivot = reciprocal(add(closing, readOne(next + OPENING)));
      const toFirst = negligibleToZero(times(coupling, pivot));
      const toNext = times(nextCoupling, pivot);
      opening = sub(opening, times(coupling, toFirst));
      closing = sub(readOne(next + CLOSING), times(nextCoupling, toNext));
      coupling = negligibleToZero(neg(times(coupling, toNext)));
      writeOne(ends + chunk * factorSeparator + PIVOT, pivot);
      writeOne(ends + chunk * factorSeparator + TO_FIRST, toFirst);
      writeOne(ends + chunk * factorSeparator + TO_NEXT, toNext);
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

/** z = x/scale on a Dirichlet wall, into that separator's loads. An absent x is zero. */
export function setWall(loads: usize, x: usize, xLine: usize, scales: usize, scaleLine: usize, lines: usize): void {
  for (let line: usize = 0; line < lines; line++) {
    const z = x ? times(readOne(x + line * xLine), reciprocal(readOne(scales + line * scaleLine))) : both(0);
    writeOne(loads + line * COMPLEX, z);
  }
}

/** Carries the loads of the inner separators to the two ends. */
export function gatherSeparators(
  loads: usize,
  loadSeparator: usize,
  factors: usize,
  factorLine: usize,
  factorSeparator: usize,
  lines: usize,
  chunks: usize,
): void {
  for (let line: usize = 0; line < lines; line += LANES) {
    const bytes = (lines - line) * COMPLEX;
    const first = loads + line * COMPLEX;
    let opening = read(first);
    let closing = read(first + loadSeparator / 2);
    for (let separator: usize = 1; separator < chunks; separator++) {
      const here = first + separator * loadSeparator;
      const factor = factors + separator * factorSeparator + line * factorLine;
      const load = flush(add(closing, read(here)));
      opening = sub(opening, times(load, readAcross(factor + TO_FIRST, factorLine)));
      closing = sub(read(here + loadSeparator / 2), times(load, readAcross(factor + TO_NEXT, factorLine)));
      writeUpTo(here, times(load, readAcross(factor + PIVOT, factorLine)), bytes);
    }
    writeUpTo(first, opening, bytes);
    writeUpTo(first + chunks * loadSeparator - loadSeparator / 2, closing, bytes);
  }
}

/** Finds z at ends that are periodic or, given the right sides there, Neumann walls. */
export function solveEnds(
  loads: usize,
  loadSeparator: usize,
  factors: usize,
  factorLine: usize,
  firstB: usize,
  lastB: usize,
  bLine: usize,
  lines: usize,
  chunks: usize,
): void {
  for (let line: usize = 0; line < lines; line++) {
    const first = loads + line * COMPLEX;
    const last = first + chunks * loadSeparator;
    const inverse = factors + line * factorLine;
    let opening = readOne(first);
    let closing = readOne(last - loadSeparator / 2);
    if (firstB) {
      opening = sub(opening, half(readOne(firstB + line * bLine)));
      closing = add(closing, half(readOne(lastB + line * bLine)));
    }
    const cross = readOne(inverse + COUPLING);
    writeOne(first, flush(add(times(opening, readOne(inverse + OPENING)), times(closing, cross))));
    writeOne(last, flush(add(times(opening, cross), times(closing, readOne(inverse + CLOSING)))));
  }
}

/** Finds z at the inner separators from z at the ends. */
export function spreadSeparators(
  loads: usize,
  loadSeparator: usize,
  factors: usize,
  factorLine: usize,
  factorSeparator: usize,
  lines: usize,
  chunks: usize,
): void {
  for (let line: usize = 0; line < lines; line += LANES) {
    const first = loads + line * COMPLEX;
    const opening = read(first);
    let z = read(first + chunks * loadSeparator);
    for (let separator = chunks - 1; separator > 0; separator--) {
      const here = first + separator * loadSeparator;
      const factor = factors + separator * factorSeparator + line * factorLine;
      const fromFirst = times(opening, readAcross(factor + TO_FIRST, factorLine));
      z = flush(sub(sub(read(here), fromFirst), times(z, readAcross(factor + TO_NEXT, factorLine))));
      writeUpTo(here, z, (lines - line) * COMPLEX);
    }
  }
}

/** The solution at one separator of each line: x = scale z, plus keep base if there are keeps, which lie as the scales do. */
export function expandSeparators(
  x: usize,
  base: usize,
  xLine: usize,
  loads: usize,
  loadLine: usize,
  scales: usize,
  scaleLine: usize,
  keeps: usize,
  lines: usize,
): void {
  for (let line: usize = 0; line < lines; line += LANES) {
    const left = lines - line;
    let value = times(
      readLines(loads + line * loadLine, loadLine, left),
      readLines(scales + line * scaleLine, scaleLine, left),
    );
    if (keeps)
      value = add(
        value,
        times(readLines(base + line * xLine, xLine, left), readLines(keeps + line * scaleLine, scaleLine, left)),
      );
    writeLines(x + line * xLine, xLine, value, left);
  }
}
