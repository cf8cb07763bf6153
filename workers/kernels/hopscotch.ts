// Half a hopscotch step. Two points of one parity go together, with their real parts in one vector and imaginary in another.
import { add, COMPLEX, highLanes, lowLanes, mul, REAL, sub } from "./inline/complex";

const NEXT: usize = 2 * COMPLEX;

// @inline
function neighbourSum(u: usize): v128 {
  return add(v128.load(u - COMPLEX), v128.load(u + COMPLEX));
}

/** The real values at `index` and two points on. */
// @inline
function realPair(row: usize, index: usize): v128 {
  return v128.load64_lane(row + (index + 2) * REAL, v128.load64_zero(row + index * REAL), 1);
}

/** mu S(window) - dt (S(term)/2 + source) at one point, which times i is what the others add to its right side. */
// @inline
function drive(window: usize, term: usize, source: usize, at: usize, mu: v128, halfDt: v128): v128 {
  let sum = mul(mu, neighbourSum(window + at));
  if (term) sum = sub(sum, mul(halfDt, neighbourSum(term + at)));
  if (source) sum = sub(sum, mul(add(halfDt, halfDt), v128.load(source + at)));
  return sum;
}

/**
 * On every second point from `first`, with r = i mu, S the sum of the two neighbours, W = re + i im and p + q = dt:
 *   v (1 + i q W + 2 r theta) = u (1 - i p W - 2 r (1 - theta)) + r S(window) - i dt (S(term)/2 + source).
 * `im`, `term` and `source` may be absent. Unless 4 divides `count`, it may write into the spare points past the end.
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
  const one = f64x2.splat(1);
  const muLanes = f64x2.splat(mu);
  const halfDt = f64x2.splat((p + q) / 2);
  const pLanes = f64x2.splat(p);
  const qLanes = f64x2.splat(q);
  const oldCentre = f64x2.splat(2 * mu * (1 - theta));
  const newCentre = f64x2.splat(2 * mu * theta);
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
    const scale = f64x2.div(one, add(mul(newRe, newRe), mul(newIm, newIm)));

    const uRe = lowLanes(v128.load(u + at), v128.load(u + at, NEXT));
    const uIm = highLanes(v128.load(u + at), v128.load(u + at, NEXT));
    const here = drive(window, term, source, at, muLanes, halfDt);
    const next = drive(window, term, source, at + NEXT, muLanes, halfDt);
    const rightRe = sub(add(mul(uRe, oldRe), mul(uIm, oldIm)), highLanes(here, next));
    const rightIm = add(sub(mul(uIm, oldRe), mul(uRe, oldIm)), lowLanes(here, next));

    const vRe = mul(scale, add(mul(rightRe, newRe), mul(rightIm, newIm)));
    const vIm = mul(scale, sub(mul(rightIm, newRe), mul(rightRe, newIm)));
    v128.store(u + at, lowLanes(vRe, vIm));
    v128.store(u + at, highLanes(vRe, vIm), NEXT);
    index += 4;
  } while (index < count);
}
