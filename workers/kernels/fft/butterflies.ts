// Small discrete Fourier transforms, y_k = sum of x_j exp(-2 pi i j k / radix). The inputs lie `leg` bytes apart at
// `from`, and the outputs `out` bytes apart at `to`, with `room` bytes left in each. `by` has the factors: see legs.ts.
import { minusI, plusI } from "../simd/complex";
import { add, both, LANES, mul, read, sub, Vector, write } from "../simd/intrinsics";
import { does, isInverse, MERGE, put, take } from "./legs";

// The doubles on either side of sqrt(1/2). Going forward with one and back with the other cancels most of their
// rounding error, which would otherwise change the mass in the same direction on every step.
const ROOT_HALF_ABOVE = 0.7071067811865476;
const ROOT_HALF_BELOW = 0.7071067811865475;

// @inline
function rootHalf(job: i32): f64 {
  return isInverse(job) ? ROOT_HALF_BELOW : ROOT_HALF_ABOVE;
}

// @inline
function scaled(value: Vector, factor: f64): Vector {
  return mul(value, both(factor));
}

/** Stores the outputs k and radix - k, which are cosines - i sines and cosines + i sines. */
// @inline
// biome-ignore format: the arguments of put, then the values
function putMirrored(
  job: i32, radix: usize, to: usize, out: usize, room: usize, by: usize,
  k: usize, cosines: Vector, sines: Vector,
): void {
  put(job, radix, to, out, room, by, k, minusI(cosines, sines));
  put(job, radix, to, out, room, by, radix - k, plusI(cosines, sines));
}

/** Stores the transform of four values as the outputs 0, radix / 4 and so on. */
// @inline
// biome-ignore format: the arguments of put, then the values
function putFour(
  job: i32, radix: usize, to: usize, out: usize, room: usize, by: usize,
  x0: Vector, x1: Vector, x2: Vector, x3: Vector,
): void {
  put(job, radix, to, out, room, by, 0, add(add(x0, x2), add(x1, x3)));
  put(job, radix, to, out, room, by, radix / 2, sub(add(x0, x2), add(x1, x3)));
  putMirrored(job, radix, to, out, room, by, radix / 4, sub(x0, x2), sub(x1, x3));
}

/** The same for eight values. */
// @inline
// biome-ignore format: the arguments of put, then the values
function putEight(
  job: i32, radix: usize, to: usize, out: usize, room: usize, by: usize,
  x0: Vector, x1: Vector, x2: Vector, x3: Vector, x4: Vector, x5: Vector, x6: Vector, x7: Vector,
): void {
  const difference0 = sub(x0, x4);
  const difference2 = sub(x2, x6);
  const cosines = scaled(sub(sub(x1, x5), sub(x3, x7)), rootHalf(job));
  const sines = scaled(add(sub(x1, x5), sub(x3, x7)), rootHalf(job));
  putFour(job, radix, to, out, room, by, add(x0, x4), add(x1, x5), add(x2, x6), add(x3, x7));
  putMirrored(job, radix, to, out, room, by, radix / 8, add(difference0, cosines), add(sines, difference2));
  putMirrored(job, radix, to, out, room, by, (3 * radix) / 8, sub(difference0, cosines), sub(sines, difference2));
}

/**
 * V8 does all loads first and each sum only when it is needed, so the twiddles of a large radix would not fit in the
 * registers. Storing a sum makes it use those that it has loaded. The first output overwrites it later.
 */
// @inline
function settle(job: i32, to: usize, sum: Vector): void {
  if (LANES === 1 && does(job, MERGE)) write(to, sum);
}

// @inline
function butterfly2(job: i32, to: usize, out: usize, from: usize, leg: usize, room: usize, by: usize): void {
  const x0 = take(job, from, leg, by, 0);
  const x1 = take(job, from, leg, by, 1);
  put(job, 2, to, out, room, by, 0, add(x0, x1));
  put(job, 2, to, out, room, by, 1, sub(x0, x1));
}

// @inline
function butterfly3(job: i32, to: usize, out: usize, from: usize, leg: usize, room: usize, by: usize): void {
  const x0 = take(job, from, leg, by, 0);
  const x1 = take(job, from, leg, by, 1);
  const x2 = take(job, from, leg, by, 2);
  const sum = add(x1, x2);
  const sine = isInverse(job) ? 0.8660254037844387 : 0.8660254037844386;
  put(job, 3, to, out, room, by, 0, add(x0, sum));
  putMirrored(job, 3, to, out, room, by, 1, sub(x0, scaled(sum, 0.5)), scaled(sub(x1, x2), sine));
}

// @inline
function butterfly4(job: i32, to: usize, out: usize, from: usize, leg: usize, room: usize, by: usize): void {
  const x0 = take(job, from, leg, by, 0);
  const x1 = take(job, from, leg, by, 1);
  const x2 = take(job, from, leg, by, 2);
  const x3 = take(job, from, leg, by, 3);
  putFour(job, 4, to, out, room, by, x0, x1, x2, x3);
}

const SIN_FIFTH = 0.9510565162951535;
const SIN_TWO_FIFTHS = 0.5877852522924731;
const QUARTER_ROOT_FIVE = 0.5590169943749475;

// @inline
function butterfly5(job: i32, to: usize, out: usize, from: usize, leg: usize, room: usize, by: usize): void {
  const x0 = take(job, from, leg, by, 0);
  const x1 = take(job, from, leg, by, 1);
  const x4 = take(job, from, leg, by, 4);
  settle(job, to, add(x1, x4));
  const x2 = take(job, from, leg, by, 2);
  const x3 = take(job, from, leg, by, 3);
  const sum1 = add(x1, x4);
  const sum2 = add(x2, x3);
  const difference1 = sub(x1, x4);
  const difference2 = sub(x2, x3);
  const total = add(sum1, sum2);
  const centre = sub(x0, scaled(total, 0.25));
  const spread = scaled(sub(sum1, sum2), QUARTER_ROOT_FIVE);
  const sine1 = add(scaled(difference1, SIN_FIFTH), scaled(difference2, SIN_TWO_FIFTHS));
  const sine2 = sub(scaled(difference1, SIN_TWO_FIFTHS), scaled(difference2, SIN_FIFTH));
  put(job, 5, to, out, room, by, 0, add(x0, total));
  putMirrored(job, 5, to, out, room, by, 1, add(centre, spread), sine1);
  putMirrored(job, 5, to, out, room, by, 2, sub(centre, spread), sine2);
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
function butterfly7(job: i32, to: usize, out: usize, from: usize, leg: usize, room: usize, by: usize): void {
  const x0 = take(job, from, leg, by, 0);
  const x1 = take(job, from, leg, by, 1);
  const x6 = take(job, from, leg, by, 6);
  settle(job, to, add(x1, x6));
  const x2 = take(job, from, leg, by, 2);
  const x5 = take(job, from, leg, by, 5);
  settle(job, to, add(x2, x5));
  const x3 = take(job, from, leg, by, 3);
  const x4 = take(job, from, leg, by, 4);
  const sum1 = add(x1, x6);
  const sum2 = add(x2, x5);
  const sum3 = add(x3, x4);
  const gap1 = sub(x1, x6);
  const gap2 = sub(x2, x5);
  const gap3 = sub(x3, x4);
  const cosine1 = add(x0, blend(sum1, COS1, sum2, COS2, sum3, COS3));
  const cosine2 = add(x0, blend(sum1, COS2, sum2, COS3, sum3, COS1));
  const cosine3 = add(x0, blend(sum1, COS3, sum2, COS1, sum3, COS2));
  put(job, 7, to, out, room, by, 0, add(add(x0, sum1), add(sum2, sum3)));
  putMirrored(job, 7, to, out, room, by, 1, cosine1, blend(gap1, SIN1, gap2, SIN2, gap3, SIN3));
  putMirrored(job, 7, to, out, room, by, 2, cosine2, blend(gap1, SIN2, gap2, -SIN3, gap3, -SIN1));
  putMirrored(job, 7, to, out, room, by, 3, cosine3, blend(gap1, SIN3, gap2, -SIN1, gap3, SIN2));
}

// @inline
function butterfly8(job: i32, to: usize, out: usize, from: usize, leg: usize, room: usize, by: usize): void {
  const x0 = take(job, from, leg, by, 0);
  const x4 = take(job, from, leg, by, 4);
  const x2 = take(job, from, leg, by, 2);
  const x6 = take(job, from, leg, by, 6);
  settle(job, to, add(add(x0, x4), add(x2, x6)));
  const x1 = take(job, from, leg, by, 1);
  const x5 = take(job, from, leg, by, 5);
  settle(job, to, add(x1, x5));
  const x3 = take(job, from, leg, by, 3);
  const x7 = take(job, from, leg, by, 7);
  putEight(job, 8, to, out, room, by, x0, x1, x2, x3, x4, x5, x6, x7);
}

const COS_SIXTEENTH = 0.9238795325112867;
const SIN_SIXTEENTH = 0.3826834323650898;

/** With 16 registers, V8 does best if a difference waits in an odd output whose input has been read. */
// @inline
function park(slot: usize, low: Vector, high: Vector): void {
  if (LANES === 1) write(slot, sub(low, high));
}

// @inline
function gapOf(slot: usize, low: Vector, high: Vector): Vector {
  return LANES === 1 ? read(slot) : sub(low, high);
}

/** The even outputs are the transform of eight sums. The odd ones are a cosine and a sine sum of eight differences. */
// @inline
function butterfly16(job: i32, to: usize, out: usize, from: usize, leg: usize, room: usize, by: usize): void {
  const x1 = take(job, from, leg, by, 1);
  const x9 = take(job, from, leg, by, 9);
  park(to + out, x1, x9);
  const x5 = take(job, from, leg, by, 5);
  const x13 = take(job, from, leg, by, 13);
  park(to + 5 * out, x5, x13);
  const x3 = take(job, from, leg, by, 3);
  const x11 = take(job, from, leg, by, 11);
  park(to + 3 * out, x3, x11);
  const x7 = take(job, from, leg, by, 7);
  const x15 = take(job, from, leg, by, 15);
  park(to + 7 * out, x7, x15);
  if (LANES === 1) write(to + 9 * out, add(add(add(x1, x9), add(x5, x13)), add(add(x3, x11), add(x7, x15))));
  const x0 = take(job, from, leg, by, 0);
  const x8 = take(job, from, leg, by, 8);
  park(to + 9 * out, x0, x8);
  const x4 = take(job, from, leg, by, 4);
  const x12 = take(job, from, leg, by, 12);
  park(to + 13 * out, x4, x12);
  if (LANES === 1) write(to, add(add(x0, x8), add(x4, x12)));
  const x2 = take(job, from, leg, by, 2);
  const x10 = take(job, from, leg, by, 10);
  park(to + 11 * out, x2, x10);
  const x6 = take(job, from, leg, by, 6);
  const x14 = take(job, from, leg, by, 14);
  park(to + 15 * out, x6, x14);
  // biome-ignore format: the arguments of put, then the values
  putEight(
    job, 16, to, out, room, by,
    add(x0, x8), add(x1, x9), add(x2, x10), add(x3, x11), add(x4, x12), add(x5, x13), add(x6, x14), add(x7, x15),
  );
  const gap0 = gapOf(to + 9 * out, x0, x8);
  const gap1 = gapOf(to + out, x1, x9);
  const gap2 = gapOf(to + 11 * out, x2, x10);
  const gap3 = gapOf(to + 3 * out, x3, x11);
  const gap4 = gapOf(to + 13 * out, x4, x12);
  const gap5 = gapOf(to + 5 * out, x5, x13);
  const gap6 = gapOf(to + 15 * out, x6, x14);
  const gap7 = gapOf(to + 7 * out, x7, x15);
  const cosine2 = scaled(sub(gap2, gap6), rootHalf(job));
  const cosine1 = add(scaled(sub(gap1, gap7), COS_SIXTEENTH), scaled(sub(gap3, gap5), SIN_SIXTEENTH));
  const cosine3 = sub(scaled(sub(gap1, gap7), SIN_SIXTEENTH), scaled(sub(gap3, gap5), COS_SIXTEENTH));
  const sine2 = scaled(add(gap2, gap6), rootHalf(job));
  const sine1 = add(scaled(add(gap1, gap7), SIN_SIXTEENTH), scaled(add(gap3, gap5), COS_SIXTEENTH));
  const sine3 = sub(scaled(add(gap1, gap7), COS_SIXTEENTH), scaled(add(gap3, gap5), SIN_SIXTEENTH));
  putMirrored(job, 16, to, out, room, by, 1, add(add(gap0, cosine2), cosine1), add(sine1, add(sine2, gap4)));
  putMirrored(job, 16, to, out, room, by, 7, sub(add(gap0, cosine2), cosine1), sub(sine1, add(sine2, gap4)));
  putMirrored(job, 16, to, out, room, by, 3, add(sub(gap0, cosine2), cosine3), add(sine3, sub(sine2, gap4)));
  putMirrored(job, 16, to, out, room, by, 5, sub(sub(gap0, cosine2), cosine3), sub(sine3, sub(sine2, gap4)));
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
export function sizeOf<Radix>(): usize {
  if (idof<Radix>() === idof<Radix2>()) return 2;
  if (idof<Radix>() === idof<Radix3>()) return 3;
  if (idof<Radix>() === idof<Radix4>()) return 4;
  if (idof<Radix>() === idof<Radix5>()) return 5;
  if (idof<Radix>() === idof<Radix7>()) return 7;
  if (idof<Radix>() === idof<Radix8>()) return 8;
  return 16;
}

// @inline
// biome-ignore format: as the others
export function butterfly<Radix>(
  job: i32, to: usize, out: usize, from: usize, leg: usize, room: usize, by: usize,
): void {
  if (idof<Radix>() === idof<Radix2>()) butterfly2(job, to, out, from, leg, room, by);
  if (idof<Radix>() === idof<Radix3>()) butterfly3(job, to, out, from, leg, room, by);
  if (idof<Radix>() === idof<Radix4>()) butterfly4(job, to, out, from, leg, room, by);
  if (idof<Radix>() === idof<Radix5>()) butterfly5(job, to, out, from, leg, room, by);
  if (idof<Radix>() === idof<Radix7>()) butterfly7(job, to, out, from, leg, room, by);
  if (idof<Radix>() === idof<Radix8>()) butterfly8(job, to, out, from, leg, room, by);
  if (idof<Radix>() === idof<Radix16>()) butterfly16(job, to, out, from, leg, room, by);
}

/** A twiddle is stored ready for use, as (re, re) and (-im, im). */
export const TWIDDLE: usize = 32;
