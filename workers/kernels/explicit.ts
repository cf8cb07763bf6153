// Pointwise parts of the explicit 1D schemes. Fields are interleaved complex; coefficients are rows of real values.
import {
  add,
  COMPLEX,
  complex,
  densities,
  highLanes,
  lowLanes,
  mul,
  REAL,
  reciprocal,
  splitImaginary,
  sub,
  swapLanes,
  times,
} from "./inline/complex";

const VECTOR: usize = 16;

// @inline
function splatAt(row: usize, index: usize): v128 {
  return v128.load64_splat(row + index * REAL);
}

/** -i a */
// @inline
function overI(a: v128): v128 {
  return v128.xor(swapLanes(a), f64x2(0, -0.0));
}

/** slope += -i W u with W = re + i im. An absent `im` is zero. */
export function addPotential(slope: usize, re: usize, im: usize, u: usize, count: usize): void {
  for (let index: usize = 0; index < count; index++) {
    const at = index * COMPLEX;
    const value = v128.load(u + at);
    let sum = add(v128.load(slope + at), mul(splatAt(re, index), overI(value)));
    if (im) sum = add(sum, mul(splatAt(im, index), value));
    v128.store(slope + at, sum);
  }
}

/** target += (p + i q) (re + i im). An absent `im` is zero. */
export function addSource(target: usize, p: f64, q: f64, re: usize, im: usize, count: usize): void {
  const perReal = complex(p, q);
  const perImaginary = complex(-q, p);
  for (let index: usize = 0; index < count; index++) {
    let sum = add(v128.load(target + index * COMPLEX), mul(splatAt(re, index), perReal));
    if (im) sum = add(sum, mul(splatAt(im, index), perImaginary));
    v128.store(target + index * COMPLEX, sum);
  }
}

/** target = factor u, for a real factor. */
export function scale(target: usize, factor: usize, u: usize, count: usize): void {
  for (let index: usize = 0; index < count; index++) {
    v128.store(target + index * COMPLEX, mul(splatAt(factor, index), v128.load(u + index * COMPLEX)));
  }
}

/** w += 2 dt slope, where the part `gain u` of the slope is moved to the mean of the old and new w. */
export function leapWithGain(w: usize, dt: f64, slope: usize, gain: usize, u: usize, count: usize): void {
  const dtLanes = f64x2.splat(dt);
  const one = f64x2.splat(1);
  for (let index: usize = 0; index < count; index++) {
    const at = index * COMPLEX;
    const rate = splatAt(gain, index);
    const half = mul(dtLanes, sub(v128.load(slope + at), mul(rate, v128.load(u + at))));
    const kept = mul(add(one, mul(dtLanes, rate)), v128.load(w + at));
    v128.store(w + at, f64x2.div(add(kept, add(half, half)), sub(one, mul(dtLanes, rate))));
  }
}

/** row = Re(conj(a) b), or row += that for a further component. Works in pairs of points. */
export function addOverlap(row: usize, a: usize, b: usize, count: usize, accumulate: bool): void {
  for (let at: usize = 0; at < count * REAL; at += VECTOR) {
    const first = mul(v128.load(a + 2 * at), v128.load(b + 2 * at));
    const second = mul(v128.load(a + 2 * at, COMPLEX), v128.load(b + 2 * at, COMPLEX));
    const pair = add(lowLanes(first, second), highLanes(first, second));
    v128.store(row + at, accumulate ? add(pair, v128.load(row + at)) : pair);
  }
}

/** rho = (|u[j-1]|^2 + |u[j+1]|^2)/2, or rho += that for a further component. Works in pairs of points. */
export function neighbourDensity(rho: usize, u: usize, count: usize, accumulate: bool): void {
  const half = f64x2.splat(0.5);
  let behind = densities(v128.load(u - COMPLEX), v128.load(u));
  for (let at: usize = 0; at < count * REAL; at += VECTOR) {
    const ahead = densities(v128.load(u + 2 * at, COMPLEX), v128.load(u + 2 * at, 2 * COMPLEX));
    const mean = mul(half, add(behind, ahead));
    v128.store(rho + at, accumulate ? add(mean, v128.load(rho + at)) : mean);
    behind = ahead;
  }
}

// @inline
function neighbourSum(u: usize): v128 {
  return add(v128.load(u - COMPLEX), v128.load(u + COMPLEX));
}

/**
 * Half a hopscotch step, on every second point from `first`. With r = i mu and S the sum of the two neighbours,
 *   v (1 + i q W + 2 r theta) = u (1 - i p W - 2 r (1 - theta)) + r S(window) - i dt (S(term)/2 + source),
 * where p + q = dt. `potential` holds W as complex values. `term` and `source` may be absent.
 */
export function hop(
  u: usize,
  window: usize,
  mu: f64,
  theta: f64,
  p: f64,
  q: f64,
  potential: usize,
  term: usize,
  source: usize,
  first: usize,
  count: usize,
): void {
  const oldFactor = complex(1, -2 * mu * (1 - theta));
  const newFactor = complex(1, 2 * mu * theta);
  const iP = splitImaginary(p);
  const iQ = splitImaginary(q);
  const iMu = splitImaginary(mu);
  const iDt = splitImaginary(p + q);
  for (let at = first * COMPLEX; at < count * COMPLEX; at += 2 * COMPLEX) {
    const swappedPotential = swapLanes(v128.load(potential + at));
    let right = times(v128.load(u + at), sub(oldFactor, mul(iP, swappedPotential)));
    right = add(right, mul(iMu, swapLanes(neighbourSum(window + at))));
    if (term) right = sub(right, mul(iDt, swapLanes(mul(f64x2.splat(0.5), neighbourSum(term + at)))));
    if (source) right = sub(right, mul(iDt, swapLanes(v128.load(source + at))));
    v128.store(u + at, times(right, reciprocal(add(newFactor, mul(iQ, swappedPotential)))));
  }
}

/** With d the real parts of `derivative`:  mean = wave + rate d/2,  then  wave += rate d. Works in pairs of points. */
export function driveWave(wave: usize, mean: usize, rate: f64, derivative: usize, count: usize): void {
  const halfRate = f64x2.splat(rate / 2);
  for (let at: usize = 0; at < count * REAL; at += VECTOR) {
    const half = mul(halfRate, lowLanes(v128.load(derivative + 2 * at), v128.load(derivative + 2 * at, COMPLEX)));
    const old = v128.load(wave + at);
    v128.store(mean + at, add(old, half));
    v128.store(wave + at, add(old, add(half, half)));
  }
}
