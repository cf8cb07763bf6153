// Random numbers from Threefry-2x64 with 20 rounds (Salmon, Moraes, Dror and Shaw, 2011). It has no state: the counter is
// (point, step) and the key is (seed, stream), all whole numbers below 2^53. So no value depends on who draws it, or when.
import { COMPLEX, REAL } from "../simd/complex";
import { logarithm } from "../simd/exponential";
import {
  add,
  addIntegers,
  bitOr,
  bitXor,
  both,
  firstPoints,
  integers,
  LANES,
  mul,
  read,
  secondPoints,
  shiftLeft,
  shiftRight,
  squareRoot,
  sub,
  subIntegers,
  VECTOR,
  Vector,
  write,
  writeUpTo,
} from "../simd/intrinsics";
import { nearCosine, nearSine, quarterTurns, restOfAngle, turnedCosine, turnedSine } from "../simd/trigonometry";

const TURN: f64 = 6.283185307179586;
const TWO_TO_52: f64 = 4503599627370496.0;
/** 1 - 2^-53 */
const NEARLY_ONE: f64 = 0.9999999999999999;

// @inline
function rotated(a: Vector, bits: i32): Vector {
  return bitOr(shiftLeft(a, bits), shiftRight(a, 64 - bits));
}

/** The middle of one of 2^52 equal parts of (0, 1), by a word's leading bits. */
// @inline
function fraction(word: Vector): Vector {
  return sub(bitOr(shiftRight(word, 12), both(1)), both(NEARLY_ONE));
}

/** Writes a vector of uniform numbers from the first word of each point's block, and then one from the second. */
// @inline
function drawTwo(target: usize, points: Vector, step: f64, seed: f64, stream: f64): void {
  let key = integers(i64(seed));
  let nextKey = integers(i64(stream));
  let lastKey = bitXor(bitXor(key, nextKey), integers((i64(0x1bd11bda) << 32) | i64(0xa9fc1a22)));
  let a = addIntegers(points, key);
  let b = addIntegers(integers(i64(step)), nextKey);
  // @unroll
  for (let group: i32 = 1; group <= 5; group++) {
    const isOdd = (group & 1) === 1;
    a = addIntegers(a, b);
    b = bitXor(rotated(b, 16), a);
    a = addIntegers(a, b);
    b = bitXor(rotated(b, isOdd ? 42 : 32), a);
    a = addIntegers(a, b);
    b = bitXor(rotated(b, isOdd ? 12 : 24), a);
    a = addIntegers(a, b);
    b = bitXor(rotated(b, isOdd ? 31 : 21), a);
    const spent = key;
    key = nextKey;
    nextKey = lastKey;
    lastKey = spent;
    a = addIntegers(a, key);
    b = addIntegers(b, addIntegers(nextKey, integers(i64(group))));
  }
  write(target, fraction(a));
  write(target + VECTOR, fraction(b));
}

/** Turns what `drawTwo` wrote into standard normal numbers (Box and Muller, 1958), as complex points or as two vectors. */
// @inline
function makeNormal(pair: usize, interleaves: bool): void {
  const radius = squareRoot(mul(both(-2), logarithm(read(pair))));
  const angle = mul(both(TURN), read(pair + VECTOR));
  const turns = quarterTurns(angle);
  const rest = restOfAngle(angle, turns);
  const sine = nearSine(rest);
  const cosine = nearCosine(rest);
  const re = mul(radius, turnedCosine(turns, sine, cosine));
  const im = mul(radius, turnedSine(turns, sine, cosine));
  write(pair, interleaves ? firstPoints(re, im) : re);
  write(pair + VECTOR, interleaves ? secondPoints(re, im) : im);
}

/** Two standard normal numbers for each of `count` points, from `first` on. It may write two vectors further. */
export function normalPairs(target: usize, count: usize, first: f64, step: f64, seed: f64, stream: f64): void {
  for (let lane: usize = 0; lane < 2 * LANES; lane++) store<i64>(target + lane * REAL, i64(first) + i64(lane));
  let points = read(target);
  // Two short loops overlap their long chains of operations better than one would.
  for (let at: usize = 0; at < count * COMPLEX; at += 2 * VECTOR) {
    drawTwo(target + at, points, step, seed, stream);
    points = addIntegers(points, integers(i64(2 * LANES)));
  }
  for (let at: usize = 0; at < count * COMPLEX; at += 2 * VECTOR) makeNormal(target + at, true);
}

/** A uniform or a standard normal number for each of the `points`, at step 0. `scratch` has two vectors. */
// biome-ignore format: the target, then the operands
export function drawAt(
  target: usize, points: usize, count: usize, scratch: usize,
  isNormal: bool, seed: f64, stream: f64,
): void {
  for (let at: usize = 0; at < count * REAL; at += VECTOR) {
    drawTwo(scratch, subIntegers(add(read(points + at), both(TWO_TO_52)), both(TWO_TO_52)), 0, seed, stream);
    if (isNormal) makeNormal(scratch, false);
    writeUpTo(target + at, read(scratch), count * REAL - at);
  }
}
