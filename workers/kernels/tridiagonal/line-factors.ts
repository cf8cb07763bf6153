// The pivots of lines  z[j-1] + q[j] z[j] + z[j+1] = b[j].  See elimination.ts.
import { COMPLEX, REAL, sumLanes, writeParts } from "../simd/complex";
import { negligibleToZero } from "../simd/flush";
import {
  add,
  both,
  div,
  highLanes,
  LANES,
  lowLanes,
  mul,
  neg,
  read,
  readHalves,
  readOne,
  sub,
  VECTOR,
  write,
  writeOne,
} from "../simd/intrinsics";
import { addPoints } from "../simd/sums";
import { readLines, writeLines } from "./across";
import { productIm, productRe } from "./elimination";
import { CLOSING, COUPLING, ELEMENT, FACTOR_LINES, FACTOR_WORK, OPENING } from "./line-layout";

// `work` of `factorChunks` has these vectors for each 2 LANES lines, with real and imaginary parts apart.
const PIVOT_RE: usize = 0;
const PIVOT_IM: usize = VECTOR;
/** The product of -p so far: how the opening separator and the present point feel each other. */
const REACH_RE: usize = 2 * VECTOR;
const REACH_IM: usize = 3 * VECTOR;
/** The first diagonal entry of the inverse so far. */
const CORNER_RE: usize = 4 * VECTOR;
const CORNER_IM: usize = 5 * VECTOR;
const STATE: usize = 2 * LANES * FACTOR_WORK;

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
    const cRe = wIm ? sub(one, mul(weight, read(wIm + at))) : one;
    const cIm = mul(weight, read(wRe + at));
    const eRe = mul(side, cRe);
    const minusEIm = sub(ratio, mul(side, cIm));
    const inverseSize = div(one, add(mul(eRe, eRe), mul(minusEIm, minusEIm)));
    const scaleRe = mul(eRe, inverseSize);
    const scaleIm = mul(minusEIm, inverseSize);
    const qRe = sub(productRe(cRe, cIm, scaleRe, scaleIm), add(one, one));
    writeParts(q + 2 * at, qRe, productIm(cRe, cIm, scaleRe, scaleIm), 2 * (count * REAL - at));
    if (scales) writeParts(scales + 2 * at, scaleRe, scaleIm, 2 * (count * REAL - at));
    at += VECTOR;
  } while (at < count * REAL);
}

/**
 * Turns q into pivots at the inner points of one chunk of up to FACTOR_LINES lines, and records the chunks' elements. The
 * opening separator's q stays, and belongs to the element. Returns the sum of |pivot|^2.
 */
export function factorChunks(
  elements: usize,
  table: usize,
  lineStride: usize,
  pointStride: usize,
  work: usize,
  lines: usize,
  length: usize,
): f64 {
  for (let at: usize = 0; at < <usize>(FACTOR_LINES * FACTOR_WORK); at += VECTOR)
    write(work + at, both(at % STATE === REACH_RE ? 1 : 0));
  let sizes = both(0);
  for (let point: usize = 1; point < length; point++) {
    let line: usize = 0;
    do {
      // The low halves take LANES lines, and the high halves the next ones, or else the same again.
      const other = line + LANES < lines ? line + LANES : line;
      const low = table + point * pointStride + line * lineStride;
      const high = table + point * pointStride + other * lineStride;
      const lowQ = readLines(low, lineStride, lines - line);
      const highQ = readLines(high, lineStride, lines - other);
      const state = work + line * FACTOR_WORK;
      const restRe = sub(lowLanes(lowQ, highQ), read(state + PIVOT_RE));
      const minusRestIm = sub(read(state + PIVOT_IM), highLanes(lowQ, highQ));
      const size = div(both(1), add(mul(restRe, restRe), mul(minusRestIm, minusRestIm)));
      const pivotRe = mul(restRe, size);
      const pivotIm = mul(minusRestIm, size);
      writeLines(low, lineStride, lowLanes(pivotRe, pivotIm), lines - line);
      writeLines(high, lineStride, highLanes(pivotRe, pivotIm), lines - other);
      sizes = add(sizes, size);

      const reachRe = read(state + REACH_RE);
      const reachIm = read(state + REACH_IM);
      const furtherRe = negligibleToZero(productRe(reachRe, reachIm, pivotRe, pivotIm));
      const furtherIm = negligibleToZero(productIm(reachRe, reachIm, pivotRe, pivotIm));
      write(state + PIVOT_RE, pivotRe);
      write(state + PIVOT_IM, pivotIm);
      write(state + REACH_RE, neg(furtherRe));
      write(state + REACH_IM, neg(furtherIm));
      write(state + CORNER_RE, add(read(state + CORNER_RE), productRe(reachRe, reachIm, furtherRe, furtherIm)));
      write(state + CORNER_IM, add(read(state + CORNER_IM), productIm(reachRe, reachIm, furtherRe, furtherIm)));
      line += 2 * LANES;
    } while (line < lines);
  }
  for (let line: usize = 0; line < lines; line++) {
    const lane = work + (line / (2 * LANES)) * STATE + (line % LANES) * COMPLEX + ((line / LANES) % 2) * REAL;
    const element = elements + line * ELEMENT;
    writeOne(
      element + OPENING,
      sub(readOne(table + line * lineStride), readHalves(lane + CORNER_RE, lane + CORNER_IM)),
    );
    writeOne(element + CLOSING, neg(readHalves(lane + PIVOT_RE, lane + PIVOT_IM)));
    writeOne(element + COUPLING, readHalves(lane + REACH_RE, lane + REACH_IM));
  }
  return sumLanes(addPoints(both(0), sizes));
}
