// The only kernel source that names WebAssembly's instructions. intrinsics.h gives the same functions natively.
//
// A vector holds LANES points. A point is 16 bytes: one complex number, or two real ones, its low and its high half.
// Every operation rounds alike on all back ends. A read may pass the end of a run, but a write must not.

export type Vector = v128;

export const LANES: usize = 1;
/** The bytes of a vector. */
export const VECTOR: usize = 16;

// Memory. The functions with an `address` are the ones that touch it.

// @inline
export function read(address: usize): Vector {
  return v128.load(address);
}

// @inline
export function write(address: usize, value: Vector): void {
  v128.store(address, value);
}

/** Writes the points that hold the first `bytes` bytes, which is more than 0: all, except at the end of a run. */
// @inline
export function writeUpTo(address: usize, value: Vector, _bytes: usize): void {
  v128.store(address, value);
}

/** One point, in every lane. */
// @inline
export function readOne(address: usize): Vector {
  return v128.load(address);
}

/** Writes the first point. */
// @inline
export function writeOne(address: usize, value: Vector): void {
  v128.store(address, value);
}

/** One real number, everywhere. */
// @inline
export function readReal(address: usize): Vector {
  return v128.load64_splat(address);
}

/** LANES consecutive real numbers, each in both halves of its point. */
// @inline
export function readReals(address: usize): Vector {
  return v128.load64_splat(address);
}

/** The real part of each of LANES complex numbers, in both halves of its point. */
// @inline
export function readRealParts(address: usize): Vector {
  return v128.load64_splat(address);
}

// @inline
export function readImaginaryParts(address: usize): Vector {
  return v128.load64_splat(address, 8);
}

/** Two real numbers as one point, in every lane. */
// @inline
export function readHalves(address: usize, high: usize): Vector {
  return v128.load64_lane(high, v128.load64_zero(address), 1);
}

/** LANES points that lie `stride` bytes apart. With a stride of 0 it is `readOne`. */
// @inline
export function readAcross(address: usize, _stride: usize): Vector {
  return v128.load(address);
}

// @inline
export function writeAcross(address: usize, _stride: usize, value: Vector): void {
  v128.store(address, value);
}

/** Transposes a square of LANES by LANES points. The target may be the source. */
// @inline
export function transposeSquare(address: usize, _stride: usize, source: usize, _sourceStride: usize): void {
  v128.store(address, v128.load(source));
}

/** Asks for a cache line that will be needed soon. Any address will do. */
// @inline
// biome-ignore lint/correctness/noUnusedFunctionParameters: WebAssembly has no such instruction
export function prefetch(address: usize): void {}

// To and from numbers

// @inline
export function both(value: f64): Vector {
  return f64x2.splat(value);
}

/** In every lane. */
// @inline
export function complex(re: f64, im: f64): Vector {
  return f64x2(re, im);
}

/** Of the first point. */
// @inline
export function lowHalf(a: Vector): f64 {
  return f64x2.extract_lane(a, 0);
}

// @inline
export function highHalf(a: Vector): f64 {
  return f64x2.extract_lane(a, 1);
}

/** Zero in place of all but the numbers in the first `bytes` bytes, which is more than 0. */
// @inline
export function keepUpTo(a: Vector, bytes: usize): Vector {
  return bytes < VECTOR ? f64x2.replace_lane(a, 1, 0) : a;
}

// Arithmetic, number by number

// @inline
export function add(a: Vector, b: Vector): Vector {
  return f64x2.add(a, b);
}

// @inline
export function sub(a: Vector, b: Vector): Vector {
  return f64x2.sub(a, b);
}

// @inline
export function mul(a: Vector, b: Vector): Vector {
  return f64x2.mul(a, b);
}

// @inline
export function div(a: Vector, b: Vector): Vector {
  return f64x2.div(a, b);
}

/** a - b in the low halves, and a + b in the high ones. */
// @inline
export function subAdd(a: Vector, b: Vector): Vector {
  return f64x2.add(a, v128.xor(b, f64x2(-0.0, 0)));
}

/** a + b in the low halves, and a - b in the high ones. */
// @inline
export function addSub(a: Vector, b: Vector): Vector {
  return f64x2.sub(a, v128.xor(b, f64x2(-0.0, 0)));
}

// @inline
export function neg(a: Vector): Vector {
  return f64x2.neg(a);
}

// @inline
export function absolute(a: Vector): Vector {
  return f64x2.abs(a);
}

// @inline
export function squareRoot(a: Vector): Vector {
  return f64x2.sqrt(a);
}

// @inline
export function wholeBelow(a: Vector): Vector {
  return f64x2.floor(a);
}

/** b if b < a, otherwise a: a NaN in b is dropped. */
// @inline
export function lesser(a: Vector, b: Vector): Vector {
  return f64x2.pmin(a, b);
}

/** b if a < b, otherwise a. */
// @inline
export function greater(a: Vector, b: Vector): Vector {
  return f64x2.pmax(a, b);
}

// Masks, which have all bits of a number set or none, and other work on bits

// @inline
export function isLess(a: Vector, b: Vector): Vector {
  return f64x2.lt(a, b);
}

// @inline
export function isAtMost(a: Vector, b: Vector): Vector {
  return f64x2.le(a, b);
}

// @inline
export function isEqual(a: Vector, b: Vector): Vector {
  return f64x2.eq(a, b);
}

// @inline
export function differs(a: Vector, b: Vector): Vector {
  return f64x2.ne(a, b);
}

// @inline
export function isAnySet(a: Vector): bool {
  return v128.any_true(a);
}

/** `a` where the mask is set, otherwise `b`. */
// @inline
export function choose(mask: Vector, a: Vector, b: Vector): Vector {
  return v128.bitselect(a, b, mask);
}

// @inline
export function bitAnd(a: Vector, b: Vector): Vector {
  return v128.and(a, b);
}

// @inline
export function bitOr(a: Vector, b: Vector): Vector {
  return v128.or(a, b);
}

// @inline
export function bitXor(a: Vector, b: Vector): Vector {
  return v128.xor(a, b);
}

// @inline
export function andNot(a: Vector, b: Vector): Vector {
  return v128.andnot(a, b);
}

// @inline
export function bitNot(a: Vector): Vector {
  return v128.not(a);
}

/** This and the next five take each number as a 64-bit integer. */
// @inline
export function integers(value: i64): Vector {
  return i64x2.splat(value);
}

// @inline
export function addIntegers(a: Vector, b: Vector): Vector {
  return i64x2.add(a, b);
}

// @inline
export function subIntegers(a: Vector, b: Vector): Vector {
  return i64x2.sub(a, b);
}

// @inline
export function shiftLeft(a: Vector, bits: i32): Vector {
  return i64x2.shl(a, bits);
}

// @inline
export function shiftRight(a: Vector, bits: i32): Vector {
  return i64x2.shr_u(a, bits);
}

// @inline
export function shiftRightSigned(a: Vector, bits: i32): Vector {
  return i64x2.shr_s(a, bits);
}

/** In each point, the upper 32 bits of a's two numbers and then of b's. This and the next two work on such words. */
// @inline
export function upperWords(a: Vector, b: Vector): Vector {
  return v128.shuffle<i32>(a, b, 1, 3, 5, 7);
}

// @inline
export function doubleWords(a: Vector): Vector {
  return i32x4.shl(a, 1);
}

// @inline
export function greaterWords(a: Vector, b: Vector): Vector {
  return i32x4.max_u(a, b);
}

// Shuffles within each point

// @inline
export function swapLanes(a: Vector): Vector {
  return v128.shuffle<f64>(a, a, 1, 0);
}

/** (a's low half, b's low half) */
// @inline
export function lowLanes(a: Vector, b: Vector): Vector {
  return v128.shuffle<f64>(a, b, 0, 2);
}

// @inline
export function highLanes(a: Vector, b: Vector): Vector {
  return v128.shuffle<f64>(a, b, 1, 3);
}

// Shuffles of the points of a run that is two vectors long: a and then b

/** The real parts, in their order. */
// @inline
export function realsOf(a: Vector, b: Vector): Vector {
  return v128.shuffle<f64>(a, b, 0, 2);
}

// @inline
export function imaginariesOf(a: Vector, b: Vector): Vector {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** With `secondPoints`, undoes `realsOf` and `imaginariesOf`. */
// @inline
export function firstPoints(re: Vector, im: Vector): Vector {
  return v128.shuffle<f64>(re, im, 0, 2);
}

// @inline
export function secondPoints(re: Vector, im: Vector): Vector {
  return v128.shuffle<f64>(re, im, 1, 3);
}

// @inline
export function evenPoints(a: Vector, _b: Vector): Vector {
  return a;
}

// @inline
export function oddPoints(_a: Vector, b: Vector): Vector {
  return b;
}

/** With `secondMerged`, undoes `evenPoints` and `oddPoints`. */
// @inline
export function firstMerged(even: Vector, _odd: Vector): Vector {
  return even;
}

// @inline
export function secondMerged(_even: Vector, odd: Vector): Vector {
  return odd;
}

/** The point that follows each of a's. */
// @inline
export function pointsAfter(_a: Vector, b: Vector): Vector {
  return b;
}

/** The point that comes before each of b's. */
// @inline
export function pointsBefore(a: Vector, _b: Vector): Vector {
  return a;
}

/** a's points, last first. */
// @inline
export function reversed(a: Vector): Vector {
  return a;
}
