// Half a hopscotch step. Points of one parity go together, with their real parts in one vector and imaginary in another.
import { COMPLEX, REAL } from "../simd/complex";
import {
  add,
  both,
  div,
  evenPoints,
  highLanes,
  LANES,
  lowLanes,
  mul,
  pointsAfter,
  read,
  sub,
  VECTOR,
  Vector,
  writeAcross,
  writeOne,
} from "../simd/intrinsics";

/** From the points of one parity that fill a vector to the next such. */
const NEXT: usize = 2 * VECTOR;

/** Every second point from an address. */
// @inline
function readAlternate(address: usize): Vector {
  // WebAssembly would keep the idle read, since that may trap.
  return LANES === 1 ? read(address) : evenPoints(read(address), read(address + VECTOR));
}

/** Writes every second point from `at`, and leaves the others and all from `end` on untouched. */
// @inline
function writeAlternate(at: usize, end: usize, values: Vector): void {
  if (at + NEXT - 2 * COMPLEX < end) {
    writeAcross(at, 2 * COMPLEX, values);
    return;
  }
  for (; at < end; at += 2 * COMPLEX) {
    writeOne(at, values);
    values = pointsAfter(values, values);
  }
}

// @inline
function neighbourSum(u: usize): Vector {
  return add(readAlternate(u - COMPLEX), readAlternate(u + COMPLEX));
}

/** Every second real value from `index` on: in the low halves, and from `NEXT` on in the high ones. */
// @inline
function realPair(row: usize, index: usize): Vector {
  return lowLanes(read(row + index * REAL), read(row + index * REAL + VECTOR));
}

/** mu S(window) - dt (S(term)/2 + source), which times i is what the others add to a point's right side. */
// @inline
function drive(window: usize, term: usize, source: usize, at: usize, mu: Vector, halfDt: Vector): Vector {
  let sum = mul(mu, neighbourSum(window + at));
  if (term) sum = sub(sum, mul(halfDt, neighbourSum(term + at)));
  if (source) sum = sub(sum, mul(add(halfDt, halfDt), readAlternate(source + at)));
  return sum;
}

/**
 * On every second point from `first`, with r = i mu, S the sum of the two neighbours, W = re + i im and p + q = dt:
 *   v (1 + i q W + 2 r theta) = u (1 - i p W - 2 r (1 - theta)) + r S(window) - i dt (S(term)/2 + source).
 * `im`, `term` and `source` may be absent.
 */
export function hop(
  u: usize,
  window: usize,
  mu: f64,
  theta: f64,
  p: f64,
  q: f64,
  re: usize,
  im: usize,
  term: usize,
  source: usize,
  first: usize,
  count: usize,
): void {
  const one = both(1);
  const muLanes = both(mu);
  const halfDt = both((p + q) / 2);
  const pLanes = both(p);
  const qLanes = both(q);
  const oldCentre = both(2 * mu * (1 - theta));
  const newCentre = both(2 * mu * theta);
  let index = first;
  do {
    const at = index * COMPLEX;
    const w = realPair(re, index);
    // u takes the factor oldRe - i oldIm, and v the factor newRe + i newIm.
    const oldIm = add(oldCentre, mul(pLanes, w));
    const newIm = add(newCentre, mul(qLanes, w));
    let oldRe = one;
    let newRe = one;
    if (im) {
      oldRe = add(one, mul(pLanes, realPair(im, index)));
      newRe = sub(one, mul(qLanes, realPair(im, index)));
    }
    const scale = div(one, add(mul(newRe, newRe), mul(newIm, newIm)));

    const uRe = lowLanes(readAlternate(u + at), readAlternate(u + at + NEXT));
    const uIm = highLanes(readAlternate(u + at), readAlternate(u + at + NEXT));
    const here = drive(window, term, source, at, muLanes, halfDt);
    const next = drive(window, term, source, at + NEXT, muLanes, halfDt);
    const rightRe = sub(add(mul(uRe, oldRe), mul(uIm, oldIm)), highLanes(here, next));
    const rightIm = add(sub(mul(uIm, oldRe), mul(uRe, oldIm)), lowLanes(here, next));

    const vRe = mul(scale, add(mul(rightRe, newRe), mul(rightIm, newIm)));
    const vIm = mul(scale, sub(mul(rightIm, newRe), mul(rightRe, newIm)));
    writeAlternate(u + at, u + count * COMPLEX, lowLanes(vRe, vIm));
    writeAlternate(u + at + NEXT, u + count * COMPLEX, highLanes(vRe, vIm));
    index += 4 * LANES;
  } while (index < count);
}
