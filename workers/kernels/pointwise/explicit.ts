// Pointwise parts of the explicit 1D schemes. Fields are interleaved complex; coefficients are rows of real values.
// A count is never 0. Loops are `do` loops because V8 moves constants out of those alone.
import { COMPLEX, densities, REAL } from "../simd/complex";
import {
  add,
  bitXor,
  both,
  complex,
  div,
  highLanes,
  lowLanes,
  mul,
  readOne,
  readReal,
  sub,
  swapLanes,
  Vector,
  writeOne,
} from "../simd/intrinsics";

// @inline
function splatAt(row: usize, index: usize): Vector {
  return readReal(row + index * REAL);
}

/** -i a */
// @inline
function overI(a: Vector): Vector {
  return bitXor(swapLanes(a), complex(0, -0.0));
}

/** slope += -i W u for a real W. Works in pairs of points. */
export function addPotential(slope: usize, w: usize, u: usize, count: usize): void {
  let index: usize = 0;
  do {
    const at = index * COMPLEX;
    const first = mul(splatAt(w, index), overI(readOne(u + at)));
    const second = mul(splatAt(w, index + 1), overI(readOne(u + at + COMPLEX)));
    writeOne(slope + at, add(readOne(slope + at), first));
    writeOne(slope + at + COMPLEX, add(readOne(slope + at + COMPLEX), second));
    index += 2;
  } while (index < count);
}

/** slope += gain u for a real gain. */
export function addGain(slope: usize, gain: usize, u: usize, count: usize): void {
  let index: usize = 0;
  do {
    const at = index * COMPLEX;
    writeOne(slope + at, add(readOne(slope + at), mul(splatAt(gain, index), readOne(u + at))));
    index++;
  } while (index < count);
}

/** target += (p + i q) (re + i im). An absent `im` is zero. */
export function addSource(target: usize, p: f64, q: f64, re: usize, im: usize, count: usize): void {
  const perReal = complex(p, q);
  const perImaginary = complex(-q, p);
  let index: usize = 0;
  do {
    let sum = add(readOne(target + index * COMPLEX), mul(splatAt(re, index), perReal));
    if (im) sum = add(sum, mul(splatAt(im, index), perImaginary));
    writeOne(target + index * COMPLEX, sum);
    index++;
  } while (index < count);
}

/** target = factor u, for a real factor. */
export function scale(target: usize, factor: usize, u: usize, count: usize): void {
  let index: usize = 0;
  do {
    writeOne(target + index * COMPLEX, mul(splatAt(factor, index), readOne(u + index * COMPLEX)));
    index++;
  } while (index < count);
}

/** w += 2 dt slope, where the part `gain u` of the slope is moved to the mean of the old and new w. */
export function leapWithGain(w: usize, dt: f64, slope: usize, gain: usize, u: usize, count: usize): void {
  const dtLanes = both(dt);
  const one = both(1);
  let index: usize = 0;
  do {
    const at = index * COMPLEX;
    const rate = splatAt(gain, index);
    const half = mul(dtLanes, sub(readOne(slope + at), mul(rate, readOne(u + at))));
    const kept = mul(add(one, mul(dtLanes, rate)), readOne(w + at));
    writeOne(w + at, div(add(kept, add(half, half)), sub(one, mul(dtLanes, rate))));
    index++;
  } while (index < count);
}

/** row = Re(conj(a) b), or row += that for a further component. Works in pairs of points. */
export function addOverlap(row: usize, a: usize, b: usize, count: usize, accumulate: bool): void {
  let at: usize = 0;
  do {
    const first = mul(readOne(a + 2 * at), readOne(b + 2 * at));
    const second = mul(readOne(a + 2 * at + COMPLEX), readOne(b + 2 * at + COMPLEX));
    const pair = add(lowLanes(first, second), highLanes(first, second));
    writeOne(row + at, accumulate ? add(pair, readOne(row + at)) : pair);
    at += COMPLEX;
  } while (at < count * REAL);
}

/** rho = (|u[j-1]|^2 + |u[j+1]|^2)/2, or rho += that for a further component. Works in pairs of points. */
export function neighbourDensity(rho: usize, u: usize, count: usize, accumulate: bool): void {
  const half = both(0.5);
  let behind = densities(readOne(u - COMPLEX), readOne(u));
  let at: usize = 0;
  do {
    const ahead = densities(readOne(u + 2 * at + COMPLEX), readOne(u + 2 * at + 2 * COMPLEX));
    const mean = mul(half, add(behind, ahead));
    writeOne(rho + at, accumulate ? add(mean, readOne(rho + at)) : mean);
    behind = ahead;
    at += COMPLEX;
  } while (at < count * REAL);
}

/** With d the real parts of `derivative`:  mean = wave + rate d/2,  then  wave += rate d. Works in pairs of points. */
export function driveWave(wave: usize, mean: usize, rate: f64, derivative: usize, count: usize): void {
  const halfRate = both(rate / 2);
  let at: usize = 0;
  do {
    const half = mul(halfRate, lowLanes(readOne(derivative + 2 * at), readOne(derivative + 2 * at + COMPLEX)));
    const old = readOne(wave + at);
    writeOne(mean + at, add(old, half));
    writeOne(wave + at, add(old, add(half, half)));
    at += COMPLEX;
  } while (at < count * REAL);
}
