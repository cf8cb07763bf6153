// Elimination along a tile of columns  M(c x) - i r (x[j-1] - 2 x[j] + x[j+1]) = b,  c = 1 + i s W,  as in `normalForm`.
// Each sweep finds the pivots anew from W, which is faster than reading tables of them and of the scales. With z = e x:
//   g[j] = 1/(c[j] - e[j] (2 + p[j-1])),   p = e g,   t[j] = g[j] (b[j] - y[j-1]),   y = e t,   x[j] = t[j] - g[j] z[j+1].
// A step takes 2 LANES columns, with their real parts in one vector and their imaginary parts in the next.
import { COMPLEX, REAL, sumLanes, writeParts } from "../simd/complex";
import { negligibleToZero } from "../simd/flush";
import {
  add,
  both,
  div,
  imaginariesOf,
  keepUpTo,
  LANES,
  mul,
  neg,
  prefetch,
  read,
  readHalves,
  readOne,
  realsOf,
  sub,
  VECTOR,
  Vector,
  write,
  writeOne,
} from "../simd/intrinsics";
import { addPoints } from "../simd/sums";
import { productIm, productRe } from "./elimination";
import { CLOSING, COLUMN_STATE, COUPLING, ELEMENT, OPENING } from "./line-layout";

/** The bytes of such a pair of vectors. */
const PAIR: usize = 2 * VECTOR;

// The pairs that a forward sweep keeps for each step. To expand, it needs only the first two.
const LAST_PIVOT: usize = 0;
const LAST_Y: usize = PAIR;
/** The product of -p so far: how the opening separator and the present point feel each other. */
const REACH: usize = 2 * PAIR;
/** z[1] so far, which is the sum of reach y. */
const FIRST_Z: usize = 3 * PAIR;
/** The first diagonal entry of the inverse so far. */
const CORNER: usize = 4 * PAIR;
/** The backward sweep's, which has no use for the reach. */
const LAST_Z: usize = REACH;
const STATE: usize = 2 * LANES * COLUMN_STATE;

// @inline
function readRe(points: usize): Vector {
  return realsOf(read(points), read(points + VECTOR));
}

// @inline
function readIm(points: usize): Vector {
  return imaginariesOf(read(points), read(points + VECTOR));
}

// @inline
function writePair(pair: usize, re: Vector, im: Vector): void {
  write(pair, re);
  write(pair + VECTOR, im);
}

/** The real part of c, which is 1 unless W has an imaginary part. */
// @inline
function realC(wIm: usize, at: usize, s: Vector): Vector {
  return wIm ? sub(both(1), mul(s, read(wIm + at))) : both(1);
}

/**
 * Keeps t and g of each point at `record`, if `expands`. Otherwise it finds the loads' sums, and with `factors` the
 * elements' too. Returns sums of |p|^2. Meanwhile it asks for the next tile.
 */
// @inline
function forward(
  work: usize,
  record: usize,
  b: usize,
  stride: usize,
  wRe: usize,
  wIm: usize,
  wStride: usize,
  bytes: usize,
  length: usize,
  s: f64,
  m: f64,
  r: f64,
  expands: bool,
  factors: bool,
): Vector {
  const weight = both(s);
  const side = both(m);
  const ratio = both(r);
  let sizes = both(0);
  for (let point: usize = 1; point < length; point++) {
    const row = b + point * stride;
    let w = point * wStride;
    let state = work;
    let at: usize = 0;
    do {
      prefetch(row + bytes + at);
      prefetch(row + bytes + at + VECTOR);
      if (!expands) prefetch(wRe + w + bytes / 2);
      const cRe = realC(wIm, w, weight);
      const cIm = mul(weight, read(wRe + w));
      const eRe = mul(side, cRe);
      const eIm = sub(mul(side, cIm), ratio);
      const lastRe = add(read(state + LAST_PIVOT), both(2));
      const lastIm = read(state + LAST_PIVOT + VECTOR);
      const restRe = sub(cRe, productRe(eRe, eIm, lastRe, lastIm));
      const minusRestIm = sub(productIm(eRe, eIm, lastRe, lastIm), cIm);
      const size = div(both(1), add(mul(restRe, restRe), mul(minusRestIm, minusRestIm)));
      const gRe = mul(restRe, size);
      const gIm = mul(minusRestIm, size);
      const pRe = productRe(eRe, eIm, gRe, gIm);
      const pIm = productIm(eRe, eIm, gRe, gIm);
      writePair(state + LAST_PIVOT, pRe, pIm);
      const loadRe = sub(readRe(row + at), read(state + LAST_Y));
      const loadIm = sub(readIm(row + at), read(state + LAST_Y + VECTOR));
      if (expands) {
        const tRe = productRe(gRe, gIm, loadRe, loadIm);
        const tIm = productIm(gRe, gIm, loadRe, loadIm);
        writePair(state + LAST_Y, productRe(eRe, eIm, tRe, tIm), productIm(eRe, eIm, tRe, tIm));
        writePair(record, tRe, tIm);
        writePair(record + PAIR, gRe, gIm);
        record += 2 * PAIR;
      } else {
        const yRe = productRe(pRe, pIm, loadRe, loadIm);
        const yIm = productIm(pRe, pIm, loadRe, loadIm);
        const reachRe = read(state + REACH);
        const reachIm = read(state + REACH + VECTOR);
        const furtherRe = productRe(reachRe, reachIm, pRe, pIm);
        const furtherIm = productIm(reachRe, reachIm, pRe, pIm);
        writePair(state + LAST_Y, yRe, yIm);
        writePair(state + REACH, neg(furtherRe), neg(furtherIm));
        addProduct(state + FIRST_Z, reachRe, reachIm, yRe, yIm);
        if (factors) {
          addProduct(state + CORNER, reachRe, reachIm, furtherRe, furtherIm);
          sizes = add(sizes, keepUpTo(add(mul(pRe, pRe), mul(pIm, pIm)), (bytes - at) / 2));
        }
      }
      w += VECTOR;
      state += STATE;
      at += PAIR;
    } while (at < bytes);
  }
  return sizes;
}

// @inline
function addProduct(pair: usize, aRe: Vector, aIm: Vector, bRe: Vector, bIm: Vector): void {
  writePair(
    pair,
    add(read(pair), productRe(aRe, aIm, bRe, bIm)),
    add(read(pair + VECTOR), productIm(aRe, aIm, bRe, bIm)),
  );
}

// @inline
function pointOf(pair: usize): Vector {
  return readHalves(pair, pair + VECTOR);
}

/**
 * Writes the chunks' loads to `opening` and `closing`. If there are `elements`, it records them too, from q at the opening
 * separator, and returns the sum of |pivot|^2.
 */
export function condense(
  opening: usize,
  closing: usize,
  elements: usize,
  q: usize,
  b: usize,
  stride: usize,
  wRe: usize,
  wIm: usize,
  wStride: usize,
  work: usize,
  lines: usize,
  length: usize,
  s: f64,
  m: f64,
  r: f64,
): f64 {
  const bytes = lines * COMPLEX;
  for (let at: usize = 0, state = work; at < bytes; at += PAIR, state += STATE) {
    // @unroll
    for (let part: usize = 0; part < STATE; part += VECTOR) write(state + part, both(part === REACH ? 1 : 0));
  }
  let sizes = both(0);
  if (elements) sizes = forward(work, 0, b, stride, wRe, wIm, wStride, bytes, length, s, m, r, false, true);
  else forward(work, 0, b, stride, wRe, wIm, wStride, bytes, length, s, m, r, false, false);
  for (let at: usize = 0, state = work; at < bytes; at += PAIR, state += STATE) {
    const re = sub(readRe(b + at), read(state + FIRST_Z));
    writeParts(opening + at, re, sub(readIm(b + at), read(state + FIRST_Z + VECTOR)), bytes - at);
    writeParts(closing + at, neg(read(state + LAST_Y)), neg(read(state + LAST_Y + VECTOR)), bytes - at);
  }
  for (let line: usize = 0; elements && line < lines; line++) {
    const state = work + (line / (2 * LANES)) * STATE + (line % (2 * LANES)) * REAL;
    const element = elements + line * ELEMENT;
    writeOne(element + OPENING, sub(readOne(q + line * COMPLEX), pointOf(state + CORNER)));
    writeOne(element + CLOSING, neg(pointOf(state + LAST_PIVOT)));
    writeOne(element + COUPLING, negligibleToZero(pointOf(state + REACH)));
  }
  return sumLanes(addPoints(both(0), sizes));
}

/** Finds x at the inner points, from z at the separators. */
export function expand(
  x: usize,
  b: usize,
  stride: usize,
  opening: usize,
  closing: usize,
  wRe: usize,
  wIm: usize,
  wStride: usize,
  work: usize,
  record: usize,
  lines: usize,
  length: usize,
  s: f64,
  m: f64,
  r: f64,
): void {
  const bytes = lines * COMPLEX;
  for (let at: usize = 0, state = work; at < bytes; at += PAIR, state += STATE) {
    writePair(state + LAST_PIVOT, both(0), both(0));
    writePair(state + LAST_Y, readRe(opening + at), readIm(opening + at));
    writePair(state + LAST_Z, readRe(closing + at), readIm(closing + at));
  }
  forward(work, record, b, stride, wRe, wIm, wStride, bytes, length, s, m, r, true, false);
  const weight = both(s);
  const side = both(m);
  const ratio = both(r);
  const pitch = ((bytes + PAIR - 1) / PAIR) * 2 * PAIR;
  for (let point = length - 1; point > 0; point--) {
    const row = x + point * stride;
    let t = record + (point - 1) * pitch;
    let w = point * wStride;
    let z = work + LAST_Z;
    let at: usize = 0;
    do {
      prefetch(wRe + w + bytes / 2);
      const gRe = read(t + PAIR);
      const gIm = read(t + PAIR + VECTOR);
      const xRe = sub(read(t), productRe(gRe, gIm, read(z), read(z + VECTOR)));
      const xIm = sub(read(t + VECTOR), productIm(gRe, gIm, read(z), read(z + VECTOR)));
      const eRe = mul(side, realC(wIm, w, weight));
      const eIm = sub(mul(side, mul(weight, read(wRe + w))), ratio);
      writePair(z, productRe(eRe, eIm, xRe, xIm), productIm(eRe, eIm, xRe, xIm));
      writeParts(row + at, xRe, xIm, bytes - at);
      t += 2 * PAIR;
      w += VECTOR;
      z += STATE;
      at += PAIR;
    } while (at < bytes);
  }
}
