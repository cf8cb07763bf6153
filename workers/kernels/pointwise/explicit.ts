// Pointwise parts of the explicit 1D schemes. Fields are interleaved complex; coefficients are rows of real values.
// A count is never 0. A kernel that writes real values may write one past an odd count.
import { COMPLEX, densitiesAt, minusI, REAL } from "../simd/complex";
import {
  add,
  both,
  complex,
  div,
  imaginariesOf,
  mul,
  pointsBefore,
  read,
  readReals,
  realsOf,
  sub,
  VECTOR,
  writeUpTo,
} from "../simd/intrinsics";

/** slope += -i W u for a real W. */
export function addPotential(slope: usize, w: usize, u: usize, count: usize): void {
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    writeUpTo(slope + at, minusI(read(slope + at), mul(readReals(w + at / 2), read(u + at))), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/** slope += gain u for a real gain. */
export function addGain(slope: usize, gain: usize, u: usize, count: usize): void {
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    writeUpTo(slope + at, add(read(slope + at), mul(readReals(gain + at / 2), read(u + at))), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/** target += (p + i q) (re + i im). An absent `im` is zero. */
export function addSource(target: usize, p: f64, q: f64, re: usize, im: usize, count: usize): void {
  const perReal = complex(p, q);
  const perImaginary = complex(-q, p);
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    let sum = add(read(target + at), mul(readReals(re + at / 2), perReal));
    if (im) sum = add(sum, mul(readReals(im + at / 2), perImaginary));
    writeUpTo(target + at, sum, bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/** target = factor u, for a real factor. */
export function scale(target: usize, factor: usize, u: usize, count: usize): void {
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    writeUpTo(target + at, mul(readReals(factor + at / 2), read(u + at)), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/** w += 2 dt slope, where the part `gain u` of the slope is moved to the mean of the old and new w. */
export function leapWithGain(w: usize, dt: f64, slope: usize, gain: usize, u: usize, count: usize): void {
  const dtLanes = both(dt);
  const one = both(1);
  const bytes = count * COMPLEX;
  let at: usize = 0;
  do {
    const rate = readReals(gain + at / 2);
    const half = mul(dtLanes, sub(read(slope + at), mul(rate, read(u + at))));
    const kept = mul(add(one, mul(dtLanes, rate)), read(w + at));
    writeUpTo(w + at, div(add(kept, add(half, half)), sub(one, mul(dtLanes, rate))), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/** row = Re(conj(a) b), or row += that for a further component. */
export function addOverlap(row: usize, a: usize, b: usize, count: usize, accumulate: bool): void {
  const bytes = count * REAL;
  let at: usize = 0;
  do {
    const first = mul(read(a + 2 * at), read(b + 2 * at));
    const second = mul(read(a + 2 * at + VECTOR), read(b + 2 * at + VECTOR));
    const sums = add(realsOf(first, second), imaginariesOf(first, second));
    writeUpTo(row + at, accumulate ? add(sums, read(row + at)) : sums, bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

/** rho = (|u[j-1]|^2 + |u[j+1]|^2)/2, or rho += that for a further component. */
export function neighbourDensity(rho: usize, u: usize, count: usize, accumulate: bool): void {
  const half = both(0.5);
  let earlier = densitiesAt(u + COMPLEX - 2 * VECTOR);
  const bytes = count * REAL;
  let at: usize = 0;
  do {
    const ahead = densitiesAt(u + 2 * at + COMPLEX);
    const mean = mul(half, add(pointsBefore(earlier, ahead), ahead));
    writeUpTo(rho + at, accumulate ? add(mean, read(rho + at)) : mean, bytes - at);
    earlier = ahead;
    at += VECTOR;
  } while (at < bytes);
}

/** With d the real parts of `derivative`:  mean = wave + rate d/2,  then  wave += rate d. */
export function driveWave(wave: usize, mean: usize, rate: f64, derivative: usize, count: usize): void {
  const halfRate = both(rate / 2);
  const bytes = count * REAL;
  let at: usize = 0;
  do {
    const half = mul(halfRate, realsOf(read(derivative + 2 * at), read(derivative + 2 * at + VECTOR)));
    const old = read(wave + at);
    writeUpTo(mean + at, add(old, half), bytes - at);
    writeUpTo(wave + at, add(old, add(half, half)), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}
