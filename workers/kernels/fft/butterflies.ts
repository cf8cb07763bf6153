// Small discrete Fourier transforms, y_k = sum of x_j exp(-2 pi i j k / radix), on values that lie `leg` bytes apart.
// `job` says what happens on the way in and out. It is a constant, so no branch survives inlining.
import { COMPLEX, timesI, timesSplit } from "../simd/complex";
import { add, both, complex, mul, readOne, readReal, sub, swapLanes, Vector, writeOne } from "../simd/intrinsics";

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
export function timesTwiddle(value: Vector, twiddle: usize, offset: usize): Vector {
  return timesSplit(value, readOne(twiddle + offset), readOne(twiddle + offset + COMPLEX));
}

// @inline
export function overTwiddle(value: Vector, twiddle: usize, offset: usize): Vector {
  return sub(mul(value, readOne(twiddle + offset)), mul(swapLanes(value), readOne(twiddle + offset + COMPLEX)));
}

// @inline
export function timesStored(value: Vector, factor: usize): Vector {
  return add(mul(value, readReal(factor)), mul(timesI(value), readReal(factor + 8)));
}

// @inline
export function timesStoredConjugate(value: Vector, factor: usize): Vector {
  return sub(mul(value, readReal(factor)), mul(timesI(value), readReal(factor + 8)));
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
function scaled(value: Vector, factor: f64): Vector {
  return mul(value, both(factor));
}

/** -i factor value */
// @inline
function turned(value: Vector, factor: f64): Vector {
  return mul(swapLanes(value), complex(factor, -factor));
}

// @inline
function take(job: i32, source: usize, leg: usize, factors: usize, index: usize): Vector {
  const value = readOne(source + index * leg);
  return job === MERGE && index > 0 ? overTwiddle(value, factors, (index - 1) * TWIDDLE) : value;
}

// @inline
function put(job: i32, radix: usize, target: usize, leg: usize, factors: usize, index: usize, value: Vector): void {
  // The inverse transform is the forward one, read backwards.
  if (isInverse(job)) writeOne(target + ((radix - index) % radix) * leg, value);
  else if (job === MULTIPLY) writeOne(target + index * leg, timesStored(value, factors + index * COMPLEX));
  else if (job === SPLIT && index > 0)
    writeOne(target + index * leg, timesTwiddle(value, factors, (index - 1) * TWIDDLE));
  else writeOne(target + index * leg, value);
}

/**
 * V8 does all loads first and each sum only when it is needed, so the twiddles of a large radix would not fit in the
 * registers. Storing a sum makes it use those that it has loaded. The first output overwrites it later.
 */
// @inline
function settle(job: i32, target: usize, sum: Vector): void {
  if (job === MERGE) writeOne(target, sum);
}

/** Stores the transform of four values as the outputs `first`, `first + radix / 4` and so on. */
// @inline
// biome-ignore format: the arguments of put, then the values
function putFour(
  job: i32, radix: usize, target: usize, leg: usize, factors: usize, first: usize,
  x0: Vector, x1: Vector, x2: Vector, x3: Vector,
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
  cosinePart: Vector, sinePart: Vector,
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
  settle(job, target, add(x1, x4));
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
function blend(a: Vector, p: f64, b: Vector, q: f64, c: Vector, r: f64): Vector {
  return add(add(scaled(a, p), scaled(b, q)), scaled(c, r));
}

// @inline
function butterfly7(job: i32, target: usize, source: usize, leg: usize, factors: usize): void {
  const x0 = take(job, source, leg, factors, 0);
  const x1 = take(job, source, leg, factors, 1);
  const x6 = take(job, source, leg, factors, 6);
  settle(job, target, add(x1, x6));
  const x2 = take(job, source, leg, factors, 2);
  const x5 = take(job, source, leg, factors, 5);
  settle(job, target, add(x2, x5));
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
  settle(job, target, add(add(x0, x4), add(x2, x6)));
  const x1 = take(job, source, leg, factors, 1);
  const x5 = take(job, source, leg, factors, 5);
  settle(job, target, add(x1, x5));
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

const COS_SIXTEENTH = 0.9238795325112867;
const SIN_SIXTEENTH = 0.3826834323650898;

/** Returns x_j + x_(j+8), and parks x_j - x_(j+8) in the target at an odd `slot`, which must have been read. */
// @inline
function parkDifference(target: usize, source: usize, leg: usize, j: usize, slot: usize): Vector {
  const low = readOne(source + j * leg);
  const high = readOne(source + (j + 8) * leg);
  writeOne(target + slot * leg, sub(low, high));
  return add(low, high);
}

/**
 * Only for the last stage. The even outputs are the transform of eight sums. The odd ones are a cosine and a sine sum
 * of eight differences, which wait in memory because there are not enough registers.
 */
// @inline
function butterfly16(job: i32, target: usize, source: usize, leg: usize, factors: usize): void {
  const sum1 = parkDifference(target, source, leg, 1, 1);
  const sum5 = parkDifference(target, source, leg, 5, 5);
  const sum3 = parkDifference(target, source, leg, 3, 3);
  const sum7 = parkDifference(target, source, leg, 7, 7);
  // As in `settle`.
  writeOne(target + 9 * leg, add(add(sum1, sum5), add(sum3, sum7)));
  const sum0 = parkDifference(target, source, leg, 0, 9);
  const sum4 = parkDifference(target, source, leg, 4, 13);
  writeOne(target, add(sum0, sum4));
  const sum2 = parkDifference(target, source, leg, 2, 11);
  const sum6 = parkDifference(target, source, leg, 6, 15);
  const half = rootHalf(job);
  putFour(job, 16, target, leg, factors, 0, add(sum0, sum4), add(sum1, sum5), add(sum2, sum6), add(sum3, sum7));
  const even0 = sub(sum0, sum4);
  const even1 = sub(sum1, sum5);
  const even3 = sub(sum3, sum7);
  const quarter = timesI(sub(sum6, sum2));
  const cosines = scaled(sub(even1, even3), half);
  const sines = turned(add(even1, even3), half);
  putMirrored(job, 16, target, leg, factors, 2, add(even0, cosines), add(sines, quarter));
  putMirrored(job, 16, target, leg, factors, 6, sub(even0, cosines), sub(sines, quarter));

  const difference0 = readOne(target + 9 * leg);
  const difference1 = readOne(target + leg);
  const difference2 = readOne(target + 11 * leg);
  const difference3 = readOne(target + 3 * leg);
  const difference4 = readOne(target + 13 * leg);
  const difference5 = readOne(target + 5 * leg);
  const difference6 = readOne(target + 15 * leg);
  const difference7 = readOne(target + 7 * leg);
  const cosine2 = scaled(sub(difference2, difference6), half);
  const cosineUpper = add(difference0, cosine2);
  const cosineLower = sub(difference0, cosine2);
  const outer = sub(difference1, difference7);
  const inner = sub(difference3, difference5);
  const cosine1 = add(scaled(outer, COS_SIXTEENTH), scaled(inner, SIN_SIXTEENTH));
  const cosine3 = sub(scaled(outer, SIN_SIXTEENTH), scaled(inner, COS_SIXTEENTH));
  const sine2 = scaled(add(difference2, difference6), half);
  const sineUpper = add(sine2, difference4);
  const sineLower = sub(sine2, difference4);
  const outerSum = add(difference1, difference7);
  const innerSum = add(difference3, difference5);
  const sine1 = add(scaled(outerSum, SIN_SIXTEENTH), scaled(innerSum, COS_SIXTEENTH));
  const sine3 = sub(scaled(outerSum, COS_SIXTEENTH), scaled(innerSum, SIN_SIXTEENTH));
  putMirrored(job, 16, target, leg, factors, 15, add(cosineUpper, cosine1), timesI(add(sine1, sineUpper)));
  putMirrored(job, 16, target, leg, factors, 9, sub(cosineUpper, cosine1), timesI(sub(sine1, sineUpper)));
  putMirrored(job, 16, target, leg, factors, 13, add(cosineLower, cosine3), timesI(add(sine3, sineLower)));
  putMirrored(job, 16, target, leg, factors, 11, sub(cosineLower, cosine3), timesI(sub(sine3, sineLower)));
}

// A radix is chosen by type. With a number, the compiler would expand every butterfly at every use before it dropped them.
export class Radix2 {}
export class Radix3 {}
export class Radix4 {}
export class Radix5 {}
export class Radix7 {}
export class Radix8 {}
export class Radix16 {}

// @inline
export function butterfly<Radix>(job: i32, target: usize, source: usize, leg: usize, factors: usize): void {
  if (idof<Radix>() === idof<Radix2>()) butterfly2(job, target, source, leg, factors);
  if (idof<Radix>() === idof<Radix3>()) butterfly3(job, target, source, leg, factors);
  if (idof<Radix>() === idof<Radix4>()) butterfly4(job, target, source, leg, factors);
  if (idof<Radix>() === idof<Radix5>()) butterfly5(job, target, source, leg, factors);
  if (idof<Radix>() === idof<Radix7>()) butterfly7(job, target, source, leg, factors);
  if (idof<Radix>() === idof<Radix8>()) butterfly8(job, target, source, leg, factors);
  if (idof<Radix>() === idof<Radix16>()) butterfly16(job, target, source, leg, factors);
}
