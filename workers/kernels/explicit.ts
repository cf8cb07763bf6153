// Pointwise parts of the explicit 1D schemes. Fields are interleaved complex; coefficients are rows of real values.
// A count is never 0. Loops are `do` loops because V8 moves constants out of those alone.
import { add, COMPLEX, complex, densities, highLanes, lowLanes, mul, REAL, sub, swapLanes } from "./inline/complex";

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

/** slope += -i W u for a real W. Works in pairs of points. */
export function addPotential(slope: usize, w: usize, u: usize, count: usize): void {
  let index: usize = 0;
  do {
    const at = index * COMPLEX;
    const first = mul(splatAt(w, index), overI(v128.load(u + at)));
    const second = mul(splatAt(w, index + 1), overI(v128.load(u + at, COMPLEX)));
    v128.store(slope + at, add(v128.load(slope + at), first));
    v128.store(slope + at, add(v128.load(slope + at, COMPLEX), second), COMPLEX);
    index += 2;
  } while (index < count);
}

/** slope += gain u for a real gain. */
export function addGain(slope: usize, gain: usize, u: usize, count: usize): void {
  let index: usize = 0;
  do {
    const at = index * COMPLEX;
    v128.store(slope + at, add(v128.load(slope + at), mul(splatAt(gain, index), v128.load(u + at))));
    index++;
  } while (index < count);
}

/** target += (p + i q) (re + i im). An absent `im` is zero. */
export function addSource(target: usize, p: f64, q: f64, re: usize, im: usize, count: usize): void {
  const perReal = complex(p, q);
  const perImaginary = complex(-q, p);
  let index: usize = 0;
  do {
    let sum = add(v128.load(target + index * COMPLEX), mul(splatAt(re, index), perReal));
    if (im) sum = add(sum, mul(splatAt(im, index), perImaginary));
    v128.store(target + index * COMPLEX, sum);
    index++;
  } while (index < count);
}

/** target = factor u, for a real factor. */
export function scale(target: usize, factor: usize, u: usize, count: usize): void {
  let index: usize = 0;
  do {
    v128.store(target + index * COMPLEX, mul(splatAt(factor, index), v128.load(u + index * COMPLEX)));
    index++;
  } while (index < count);
}

/** w += 2 dt slope, where the part `gain u` of the slope is moved to the mean of the old and new w. */
export function leapWithGain(w: usize, dt: f64, slope: usize, gain: usize, u: usize, count: usize): void {
  const dtLanes = f64x2.splat(dt);
  const one = f64x2.splat(1);
  let index: usize = 0;
  do {
    const at = index * COMPLEX;
    const rate = splatAt(gain, index);
    const half = mul(dtLanes, sub(v128.load(slope + at), mul(rate, v128.load(u + at))));
    const kept = mul(add(one, mul(dtLanes, rate)), v128.load(w + at));
    v128.store(w + at, f64x2.div(add(kept, add(half, half)), sub(one, mul(dtLanes, rate))));
    index++;
  } while (index < count);
}

/** row = Re(conj(a) b), or row += that for a further component. Works in pairs of points. */
export function addOverlap(row: usize, a: usize, b: usize, count: usize, accumulate: bool): void {
  let at: usize = 0;
  do {
    const first = mul(v128.load(a + 2 * at), v128.load(b + 2 * at));
    const second = mul(v128.load(a + 2 * at, COMPLEX), v128.load(b + 2 * at, COMPLEX));
    const pair = add(lowLanes(first, second), highLanes(first, second));
    v128.store(row + at, accumulate ? add(pair, v128.load(row + at)) : pair);
    at += VECTOR;
  } while (at < count * REAL);
}

/** rho = (|u[j-1]|^2 + |u[j+1]|^2)/2, or rho += that for a further component. Works in pairs of points. */
export function neighbourDensity(rho: usize, u: usize, count: usize, accumulate: bool): void {
  const half = f64x2.splat(0.5);
  let behind = densities(v128.load(u - COMPLEX), v128.load(u));
  let at: usize = 0;
  do {
    const ahead = densities(v128.load(u + 2 * at, COMPLEX), v128.load(u + 2 * at, 2 * COMPLEX));
    const mean = mul(half, add(behind, ahead));
    v128.store(rho + at, accumulate ? add(mean, v128.load(rho + at)) : mean);
    behind = ahead;
    at += VECTOR;
  } while (at < count * REAL);
}

/** With d the real parts of `derivative`:  mean = wave + rate d/2,  then  wave += rate d. Works in pairs of points. */
export function driveWave(wave: usize, mean: usize, rate: f64, derivative: usize, count: usize): void {
  const halfRate = f64x2.splat(rate / 2);
  let at: usize = 0;
  do {
    const half = mul(halfRate, lowLanes(v128.load(derivative + 2 * at), v128.load(derivative + 2 * at, COMPLEX)));
    const old = v128.load(wave + at);
    v128.store(mean + at, add(old, half));
    v128.store(wave + at, add(old, add(half, half)));
    at += VECTOR;
  } while (at < count * REAL);
}
