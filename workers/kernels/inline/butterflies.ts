// Small discrete Fourier transforms, y_k = sum of x_j exp(-2 pi i j k / radix), on values that lie `leg` bytes apart.
// `job` says what happens on the way in and out. It and the radix are constants, so no branch survives inlining.
import { add, COMPLEX, mul, sub, swapLanes, timesI, timesSplit } from "./complex";

/** Forward, then twiddles: one step of decimation in frequency. */
export const SPLIT = 0;
/** Conjugate twiddles, then inverse: undoes a `SPLIT`. */
export const MERGE = 1;
export const FORWARD = 2;
export const INVERSE = 3;
/** Forward, then one complex factor for each output. */
export const MULTIPLY = 4;

/** A twiddle is stored ready for use, as (re, re) and (-im, im). */
export const TWIDDLE: usize = 32;

// The doubles on either side of sqrt(1/2). Going forward with one and back with the other cancels most of their
// rounding error, which would otherwise change the mass in the same direction on every step.
const ROOT_HALF_ABOVE = 0.7071067811865476;
const ROOT_HALF_BELOW = 0.7071067811865475;

// @inline
export function timesTwiddle(value: v128, twiddle: usize, offset: usize): v128 {
  return timesSplit(value, v128.load(twiddle + offset), v128.load(twiddle + offset + COMPLEX));
}

// @inline
export function overTwiddle(value: v128, twiddle: usize, offset: usize): v128 {
  return sub(mul(value, v128.load(twiddle + offset)), mul(swapLanes(value), v128.load(twiddle + offset + COMPLEX)));
}

// @inline
export function timesStored(value: v128, factor: usize): v128 {
  return add(mul(value, v128.load64_splat(factor)), mul(timesI(value), v128.load64_splat(factor, 8)));
}

// @inline
export function timesStoredConjugate(value: v128, factor: usize): v128 {
  return sub(mul(value, v128.load64_splat(factor)), mul(timesI(value), v128.load64_splat(factor, 8)));
}

// @inline
function isInverse(job: i32): bool {
  return job === MERGE || job === INVERSE;
}

// @inline
function rootHalf(job: i32): f64 {
  return isInverse(job) ? ROOT_HALF_BELOW : ROOT_HALF_ABOVE;
}

// @inline
function scaled(value: v128, factor: f64): v128 {
  return mul(value, f64x2.splat(factor));
}

/** -i factor value */
// @inline
function turned(value: v128, factor: f64): v128 {
  return mul(swapLanes(value), f64x2.replace_lane(f64x2.splat(factor), 1, -factor));
}

// @inline
function take(job: i32, source: usize, leg: usize, factors: usize, index: usize): v128 {
  const value = v128.load(source + index * leg);
  return job === MERGE && index > 0 ? overTwiddle(value, factors, (index - 1) * TWIDDLE) : value;
}

// @inline
function put(job: i32, radix: usize, target: usize, leg: usize, factors: usize, index: usize, value: v128): void {
  // The inverse transform is the forward one, read backwards.
  if (isInverse(job)) v128.store(target + ((radix - index) % radix) * leg, value);
  else if (job === MULTIPLY) v128.store(target + index * leg, timesStored(value, factors + index * COMPLEX));
  else if (job === SPLIT && index > 0)
    v128.store(target + index * leg, timesTwiddle(value, factors, (index - 1) * TWIDDLE));
  else v128.store(target + index * leg, value);
}

/** Stores the transform of four values as the outputs `first`, `first + radix / 4` and so on. */
// @inline
// biome-ignore format: the arguments of put, then the values
function putFour(
  job: i32, radix: usize, target: usize, leg: usize, factors: usize, first: usize,
  x0: v128, x1: v128, x2: v128, x3: v128,
): void {
  const evenSum = add(x0, x2);
  const evenDifference = sub(x0, x2);
  const oddSum = add(x1, x3);
  const oddDifference = timesI(sub(x1, x3));
  put(job, radix, target, leg, factors, first, add(evenSum, oddSum));
  put(job, radix, target, leg, factors, first + radix / 2, sub(evenSum, oddSum));
  put(job, radix, target, leg, factors, first + radix / 4, sub(evenDifference, oddDifference));
  put(job, radix, target, leg, factors, first + (3 * radix) / 4, add(evenDifference, oddDifference));
}

/** Stores the outputs k and radix - k from their cosine part and their sine part. */
// @inline
// biome-ignore format: the arguments of put, then the values
function putMirrored(
  job: i32, radix: usize, target: usize, leg: usize, factors: usize, k: usize,
  cosinePart: v128, sinePart: v128,
): void {
  put(job, radix, target, leg, factors, k, add(cosinePart, sinePart));
  put(job, radix, target, leg, factors, radix - k, sub(cosinePart, sinePart));
}

// @inline
function butterfly2(job: i32, target: usize, source: usize, leg: usize, factors: usize): void {
  const x0 = take(job, source, leg, factors, 0);
  const x1 = take(job, source, leg, factors, 1);
  put(job, 2, target, leg, factors, 0, add(x0, x1));
  put(job, 2, target, leg, factors, 1, sub(x0, x1));
}

// @inline
function butterfly3(job: i32, target: usize, source: usize, leg: usize, factors: usize): void {
  const x0 = take(job, source, leg, factors, 0);
  const x1 = take(job, source, leg, factors, 1);
  const x2 = take(job, source, leg, factors, 2);
  const sum = add(x1, x2);
  const sine = isInverse(job) ? 0.8660254037844387 : 0.8660254037844386;
  put(job, 3, target, leg, factors, 0, add(x0, sum));
  putMirrored(job, 3, target, leg, factors, 1, sub(x0, scaled(sum, 0.5)), turned(sub(x1, x2), sine));
}

// @inline
function butterfly4(job: i32, target: usize, source: usize, leg: usize, factors: usize): void {
  const x0 = take(job, source, leg, factors, 0);
  const x1 = take(job, source, leg, factors, 1);
  const x2 = take(job, source, leg, factors, 2);
  const x3 = take(job, source, leg, factors, 3);
  putFour(job, 4, target, leg, factors, 0, x0, x1, x2, x3);
}

const SIN_FIFTH = 0.9510565162951535;
const SIN_TWO_FIFTHS = 0.5877852522924731;
const QUARTER_ROOT_FIVE = 0.5590169943749475;

// @inline
function butterfly5(job: i32, target: usize, source: usize, leg: usize, factors: usize): void {
  const x0 = take(job, source, leg, factors, 0);
  const x1 = take(job, source, leg, factors, 1);
  const x4 = take(job, source, leg, factors, 4);
  const x2 = take(job, source, leg, factors, 2);
  const x3 = take(job, source, leg, factors, 3);
  const sum1 = add(x1, x4);
  const sum2 = add(x2, x3);
  const difference1 = sub(x1, x4);
  const difference2 = sub(x2, x3);
  const total = add(sum1, sum2);
  const centre = sub(x0, scaled(total, 0.25));
  const spread = scaled(sub(sum1, sum2), QUARTER_ROOT_FIVE);
  const sine1 = add(turned(difference1, SIN_FIFTH), turned(difference2, SIN_TWO_FIFTHS));
  const sine2 = sub(turned(difference1, SIN_TWO_FIFTHS), turned(difference2, SIN_FIFTH));
  put(job, 5, target, leg, factors, 0, add(x0, total));
  putMirrored(job, 5, target, leg, factors, 1, add(centre, spread), sine1);
  putMirrored(job, 5, target, leg, factors, 2, sub(centre, spread), sine2);
}

// The cosines and sines of one, two and three sevenths of a turn.
const COS1 = 0.6234898018587335;
const COS2 = -0.2225209339563144;
const COS3 = -0.9009688679024191;
const SIN1 = 0.7818314824680298;
const SIN2 = 0.9749279121818236;
const SIN3 = 0.4338837391175581;

// @inline
function blend(a: v128, p: f64, b: v128, q: f64, c: v128, r: f64): v128 {
  return add(add(scaled(a, p), scaled(b, q)), scaled(c, r));
}

// @inline
function butterfly7(job: i32, target: usize, source: usize, leg: usize, factors: usize): void {
  const x0 = take(job, source, leg, factors, 0);
  const x1 = take(job, source, leg, factors, 1);
  const x6 = take(job, source, leg, factors, 6);
  const x2 = take(job, source, leg, factors, 2);
  const x5 = take(job, source, leg, factors, 5);
  const x3 = take(job, source, leg, factors, 3);
  const x4 = take(job, source, leg, factors, 4);
  const sum1 = add(x1, x6);
  const sum2 = add(x2, x5);
  const sum3 = add(x3, x4);
  const turn1 = timesI(sub(x6, x1));
  const turn2 = timesI(sub(x5, x2));
  const turn3 = timesI(sub(x4, x3));
  const cosine1 = add(x0, blend(sum1, COS1, sum2, COS2, sum3, COS3));
  const cosine2 = add(x0, blend(sum1, COS2, sum2, COS3, sum3, COS1));
  const cosine3 = add(x0, blend(sum1, COS3, sum2, COS1, sum3, COS2));
  put(job, 7, target, leg, factors, 0, add(add(x0, sum1), add(sum2, sum3)));
  putMirrored(job, 7, target, leg, factors, 1, cosine1, blend(turn1, SIN1, turn2, SIN2, turn3, SIN3));
  putMirrored(job, 7, target, leg, factors, 2, cosine2, blend(turn1, SIN2, turn2, -SIN3, turn3, -SIN1));
  putMirrored(job, 7, target, leg, factors, 3, cosine3, blend(turn1, SIN3, turn2, -SIN1, turn3, SIN2));
}

// @inline
function butterfly8(job: i32, target: usize, source: usize, leg: usize, factors: usize): void {
  const x0 = take(job, source, leg, factors, 0);
  const x4 = take(job, source, leg, factors, 4);
  const x2 = take(job, source, leg, factors, 2);
  const x6 = take(job, source, leg, factors, 6);
  const x1 = take(job, source, leg, factors, 1);
  const x5 = take(job, source, leg, factors, 5);
  const x3 = take(job, source, leg, factors, 3);
  const x7 = take(job, source, leg, factors, 7);
  const difference0 = sub(x0, x4);
  const difference1 = sub(x1, x5);
  const difference3 = sub(x3, x7);
  const quarter = timesI(sub(x6, x2));
  const cosines = scaled(sub(difference1, difference3), rootHalf(job));
  const sines = turned(add(difference1, difference3), rootHalf(job));
  putFour(job, 8, target, leg, factors, 0, add(x0, x4), add(x1, x5), add(x2, x6), add(x3, x7));
  putMirrored(job, 8, target, leg, factors, 1, add(difference0, cosines), add(sines, quarter));
  putMirrored(job, 8, target, leg, factors, 3, sub(difference0, cosines), sub(sines, quarter));
}

// @inline
export function butterfly(job: i32, radix: usize, target: usize, source: usize, leg: usize, factors: usize): void {
  if (radix === 8) butterfly8(job, target, source, leg, factors);
  else if (radix === 7) butterfly7(job, target, source, leg, factors);
  else if (radix === 5) butterfly5(job, target, source, leg, factors);
  else if (radix === 4) butterfly4(job, target, source, leg, factors);
  else if (radix === 3) butterfly3(job, target, source, leg, factors);
  else butterfly2(job, target, source, leg, factors);
}
