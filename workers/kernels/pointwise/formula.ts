// Runs compiled formulas on runs of values. An operation may write one value past an odd count, and its target may
// be one of its sources. A source's mask is -1, or 0 if one vector serves every point. No value depends on another's.
import { REAL } from "../simd/complex";
import { exponential, exponentialMinusOne, logarithm } from "../simd/exponential";
import {
  absolute,
  add,
  bitAnd,
  bitOr,
  bitXor,
  both,
  choose,
  differs,
  div,
  isAtMost,
  isEqual,
  isLess,
  keepUpTo,
  lesser,
  mul,
  neg,
  read,
  readHalves,
  readReal,
  squareRoot,
  sub,
  VECTOR,
  Vector,
  wholeBelow,
  write,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";
import { signBits } from "../simd/real";
import { isAnyNaN } from "../simd/sums";
import {
  angleOf,
  moderateAll,
  nearCosine,
  nearSine,
  quarterTurns,
  restOfAngle,
  turnedCosine,
  turnedSine,
} from "../simd/trigonometry";
import { executeComplex } from "./complex-rows";
import { addressOf, addressOfOperand, maskOfOperand, operand, put, wordOfOperand } from "./operands";
import {
  ADD_TWO,
  ADDITION,
  AHEAD,
  AHEAD_BYTES,
  ATAN2,
  BRANCH,
  CODE,
  COORDINATE,
  COPY,
  COS,
  DIFFERENCE,
  EQUAL,
  EXP,
  EXPM1,
  HYPOT,
  INSTRUCTION,
  LESS,
  LESS_OR_EQUAL,
  LOG,
  MAGNITUDE,
  MAXIMUM,
  MINIMUM,
  NEGATE,
  POINT_BYTES,
  PRODUCT,
  QUOTIENT,
  ROOT,
  ROUND_DOWN,
  SIN,
  TARGET,
  TIMES_SIGN,
} from "./program-layout";

/** NaN wins, and -0 is less than 0. */
// @inline
function least(a: Vector, b: Vector): Vector {
  return bitOr(lesser(a, b), lesser(b, a));
}

// @inline
function oneWhere(mask: Vector): Vector {
  return bitAnd(mask, both(1));
}

// @inline
function circular(angle: Vector, isCosine: bool): Vector {
  const turns = quarterTurns(angle);
  const rest = restOfAngle(angle, turns);
  const sine = nearSine(rest);
  const cosine = nearCosine(rest);
  return isCosine ? turnedCosine(turns, sine, cosine) : turnedSine(turns, sine, cosine);
}

/** Scales by a power of two, which is exact, where the squares would leave the range. */
// @inline
function length(x: Vector, y: Vector): Vector {
  const size = add(absolute(x), absolute(y));
  const upScale = choose(isLess(size, both(1e-140)), both(4.149515568880993e180), both(1));
  const scale = choose(isLess(both(1e140), size), both(2.409919865102884e-181), upScale);
  const scaledX = mul(x, scale);
  const scaledY = mul(y, scale);
  return div(squareRoot(add(mul(scaledX, scaledX), mul(scaledY, scaledY))), scale);
}

// @inline
function simple(code: i32, a: Vector, b: Vector): Vector {
  if (code === NEGATE) return neg(a);
  if (code === MAGNITUDE) return absolute(a);
  if (code === ROUND_DOWN) return wholeBelow(a);
  if (code === ROOT) return squareRoot(a);
  if (code === ADDITION) return add(a, b);
  if (code === DIFFERENCE) return sub(a, b);
  if (code === PRODUCT) return mul(a, b);
  if (code === QUOTIENT) return div(a, b);
  if (code === MINIMUM) return least(a, b);
  if (code === MAXIMUM) return neg(least(neg(a), neg(b)));
  if (code === LESS) return oneWhere(isLess(a, b));
  if (code === LESS_OR_EQUAL) return oneWhere(isAtMost(a, b));
  if (code === EQUAL) return oneWhere(isEqual(a, b));
  if (code === TIMES_SIGN) return bitXor(a, signBits(b));
  return a;
}

// @inline
// biome-ignore format: the target, then the operands
function each(
  code: i32, target: usize, bytes: usize, ahead: usize,
  a: usize, aMask: usize, b: usize, bMask: usize,
): void {
  let at: usize = 0;
  do {
    put(target, at, bytes, ahead, simple(code, operand(a, aMask, at), operand(b, bMask, at)));
    at += VECTOR;
  } while (at < bytes);
}

function expAll(target: usize, bytes: usize, a: usize, aMask: usize): void {
  let at: usize = 0;
  do {
    writeUpTo(target + at, exponential(operand(a, aMask, at)), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

function expm1All(target: usize, bytes: usize, a: usize, aMask: usize): void {
  let at: usize = 0;
  do {
    writeUpTo(target + at, exponentialMinusOne(operand(a, aMask, at)), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

function logAll(target: usize, bytes: usize, a: usize, aMask: usize): void {
  let at: usize = 0;
  do {
    writeUpTo(target + at, logarithm(operand(a, aMask, at)), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

function hypotAll(target: usize, bytes: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  let at: usize = 0;
  do {
    writeUpTo(target + at, length(operand(a, aMask, at), operand(b, bMask, at)), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

function atan2All(target: usize, bytes: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  let at: usize = 0;
  do {
    writeUpTo(target + at, angleOf(operand(a, aMask, at), operand(b, bMask, at)), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

// @inline
function circularAll(target: usize, bytes: usize, a: usize, isCosine: bool): void {
  moderateAll(target, a, bytes);
  let at: usize = 0;
  do {
    writeUpTo(target + at, circular(read(target + at), isCosine), bytes - at);
    at += VECTOR;
  } while (at < bytes);
}

function execute(instruction: usize, target: usize, bytes: usize, ahead: usize, row: usize, start: usize): void {
  const code = load<i32>(instruction, CODE);
  const a = addressOfOperand(instruction, 0, row, start);
  const b = addressOfOperand(instruction, 1, row, start);
  const aMask = maskOfOperand(instruction, 0);
  const bMask = maskOfOperand(instruction, 1);
  // Tests with no `else`, or the optimiser would merge the loops into one that tests the code.
  if (code === COPY) each(COPY, target, bytes, ahead, a, aMask, b, bMask);
  if (code === NEGATE) each(NEGATE, target, bytes, ahead, a, aMask, b, bMask);
  if (code === MAGNITUDE) each(MAGNITUDE, target, bytes, ahead, a, aMask, b, bMask);
  if (code === ROUND_DOWN) each(ROUND_DOWN, target, bytes, ahead, a, aMask, b, bMask);
  if (code === ROOT) each(ROOT, target, bytes, ahead, a, aMask, b, bMask);
  if (code === ADDITION) each(ADDITION, target, bytes, ahead, a, aMask, b, bMask);
  if (code === DIFFERENCE) each(DIFFERENCE, target, bytes, ahead, a, aMask, b, bMask);
  if (code === PRODUCT) each(PRODUCT, target, bytes, ahead, a, aMask, b, bMask);
  if (code === QUOTIENT) each(QUOTIENT, target, bytes, ahead, a, aMask, b, bMask);
  if (code === MINIMUM) each(MINIMUM, target, bytes, ahead, a, aMask, b, bMask);
  if (code === MAXIMUM) each(MAXIMUM, target, bytes, ahead, a, aMask, b, bMask);
  if (code === LESS) each(LESS, target, bytes, ahead, a, aMask, b, bMask);
  if (code === LESS_OR_EQUAL) each(LESS_OR_EQUAL, target, bytes, ahead, a, aMask, b, bMask);
  if (code === EQUAL) each(EQUAL, target, bytes, ahead, a, aMask, b, bMask);
  if (code === TIMES_SIGN) each(TIMES_SIGN, target, bytes, ahead, a, aMask, b, bMask);
  if (code === EXP) expAll(target, bytes, a, aMask);
  if (code === EXPM1) expm1All(target, bytes, a, aMask);
  if (code === LOG) logAll(target, bytes, a, aMask);
  if (code === HYPOT) hypotAll(target, bytes, a, aMask, b, bMask);
  if (code === ATAN2) atan2All(target, bytes, a, aMask, b, bMask);
  if (code === SIN) circularAll(target, bytes, a, false);
  if (code === COS) circularAll(target, bytes, a, true);
  if (code !== BRANCH) return;
  const c = addressOfOperand(instruction, 2, row, start);
  const cMask = maskOfOperand(instruction, 2);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const holds = differs(operand(a, aMask, at), both(0));
    writeUpTo(target + at, choose(holds, operand(b, bMask, at), operand(c, cMask, at)), bytes - at);
  }
}

/** Runs the instructions from `first` up to `end` on a segment. See program-layout.ts. */
export function run(first: usize, end: usize, row: usize, start: usize, count: usize): void {
  for (let instruction = first; instruction < end; instruction += INSTRUCTION) {
    const place = load<usize>(instruction, TARGET);
    const target = addressOf(place, row, start);
    const pointBytes = load<usize>(place, POINT_BYTES);
    const bytes = pointBytes ? count * pointBytes : VECTOR;
    const code = load<i32>(instruction, CODE);
    const ahead =
      addressOf(load<usize>(instruction, AHEAD), row, start) + count * load<usize>(instruction, AHEAD_BYTES);
    if (code === COORDINATE) {
      const index = (row / wordOfOperand(instruction, 1)) % wordOfOperand(instruction, 2);
      write(target, readReal(wordOfOperand(instruction, 0) + index * REAL));
    } else if (code >= ADD_TWO) {
      executeComplex(instruction, target, bytes, ahead, row, start);
    } else {
      execute(instruction, target, bytes, ahead, row, start);
    }
  }
}

export function fill(target: usize, count: usize, value: f64): void {
  for (let at: usize = 0; at < count * REAL; at += VECTOR) writeUpTo(target + at, both(value), count * REAL - at);
}

/** The index of the first value that is not finite, or -1. */
export function firstNonFinite(values: usize, count: usize): i32 {
  let zeros = both(0);
  for (let at: usize = 0; at < count * REAL; at += VECTOR) {
    zeros = bitOr(zeros, keepUpTo(sub(read(values + at), read(values + at)), count * REAL - at));
  }
  if (!isAnyNaN(zeros)) return -1;
  let index: usize = 0;
  while (isFinite<f64>(load<f64>(values + index * REAL))) index++;
  return i32(index);
}

/** Writes complex values `step` bytes apart. */
export function scatter(target: usize, step: usize, re: usize, im: usize, count: usize): void {
  for (let index: usize = 0; index < count; index++) {
    writeOne(target + index * step, readHalves(re + index * REAL, im + index * REAL));
  }
}
