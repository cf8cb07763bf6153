// How values go into a butterfly and come out of it. They lie `leg` bytes apart, and `job` says what happens on the way.
// It is a constant, so no branch survives inlining.
import { COMPLEX, REAL, timesParts } from "../simd/complex";
import {
  add,
  addSub,
  LANES,
  mul,
  read,
  readImaginaryParts,
  readReal,
  readRealParts,
  sub,
  subAdd,
  swapLanes,
  VECTOR,
  Vector,
  writeUpTo,
} from "../simd/intrinsics";

export const FORWARD = 0;
export const INVERSE = 1;
/** Forward, then twiddles: one step of decimation in frequency. */
export const SPLIT = 2;
/** Conjugate twiddles, then inverse: undoes a `SPLIT`. */
export const MERGE = 3;
/** Forward, then one complex factor for each output. */
export const MULTIPLY = 4;
/** Added to a job whose lanes hold places along one line, each with its own factors. Otherwise they hold like lines. */
export const ALONG = 8;

/**
 * The bytes from one leg's twiddles to the next leg's: LANES of them, side by side. A lone twiddle is stored as
 * `timesSplit` takes it, which spares an instruction. `twiddleTable` of src/operators/spectral/mixed-radix.ts fills them.
 */
export const TWIDDLES_OF_LEG: usize = LANES === 1 ? 32 : VECTOR;

// @inline
export function does(job: i32, task: i32): bool {
  return (job & ~ALONG) === task;
}

// @inline
export function isInverse(job: i32): bool {
  return (job & INVERSE) !== 0;
}

// @inline
function realOf(job: i32, factor: usize): Vector {
  return job & ALONG ? readRealParts(factor) : readReal(factor);
}

// @inline
function imaginaryOf(job: i32, factor: usize): Vector {
  return job & ALONG ? readImaginaryParts(factor) : readReal(factor + REAL);
}

// @inline
function twiddled(job: i32, value: Vector, twiddle: usize): Vector {
  const straight = mul(value, LANES === 1 ? read(twiddle) : realOf(job, twiddle));
  const crossed = mul(swapLanes(value), LANES === 1 ? read(twiddle + COMPLEX) : imaginaryOf(job, twiddle));
  if (LANES === 1) return isInverse(job) ? sub(straight, crossed) : add(straight, crossed);
  return isInverse(job) ? addSub(straight, crossed) : subAdd(straight, crossed);
}

// @inline
export function take(job: i32, source: usize, leg: usize, factors: usize, index: usize): Vector {
  const value = read(source + index * leg);
  return does(job, MERGE) && index > 0 ? twiddled(job, value, factors + (index - 1) * TWIDDLES_OF_LEG) : value;
}

/** `room` is the bytes that are left of each leg. */
// @inline
// biome-ignore format: where, then what
export function put(
  job: i32, radix: usize, target: usize, leg: usize, room: usize, factors: usize,
  index: usize, value: Vector,
): void {
  if (does(job, SPLIT) && index > 0) value = twiddled(job, value, factors + (index - 1) * TWIDDLES_OF_LEG);
  if (does(job, MULTIPLY)) {
    const factor = factors + index * (job & ALONG ? VECTOR : COMPLEX);
    value = timesParts(value, realOf(job, factor), imaginaryOf(job, factor));
  }
  // The inverse transform is the forward one, read backwards.
  writeUpTo(target + (isInverse(job) ? (radix - index) % radix : index) * leg, value, room);
}
