// The operations that formulas are compiled to, on runs of real values. Each may write one value past an odd count,
// and its target may be one of its sources. A source's mask is -1, or 0 if one splatted vector serves every point.
// No lane's result depends on the other lane.
// V8 builds constants outside a loop only if its body is sure to run, hence do-while where there are many. No run is empty.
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
  lesser,
  mul,
  neg,
  readHalves,
  readOne,
  squareRoot,
  sub,
  Vector,
  wholeBelow,
  writeOne,
} from "../simd/intrinsics";
import { signBits } from "../simd/real";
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

const PAIR: usize = 2 * REAL;

// @inline
function operand(source: usize, mask: usize, at: usize): Vector {
  return readOne(source + (at & mask));
}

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

export function fill(target: usize, count: usize, value: f64): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) writeOne(target + at, both(value));
}

/** The index of the first value that is not finite, or -1. */
export function firstNonFinite(values: usize, count: usize): i32 {
  for (let index: usize = 0; index < count; index++) {
    if (!isFinite<f64>(load<f64>(values + index * REAL))) return i32(index);
  }
  return -1;
}

export function copy(target: usize, count: usize, a: usize, aMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) writeOne(target + at, operand(a, aMask, at));
}

export function negate(target: usize, count: usize, a: usize, aMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) writeOne(target + at, neg(operand(a, aMask, at)));
}

export function magnitude(target: usize, count: usize, a: usize, aMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) writeOne(target + at, absolute(operand(a, aMask, at)));
}

export function roundDown(target: usize, count: usize, a: usize, aMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) writeOne(target + at, wholeBelow(operand(a, aMask, at)));
}

export function root(target: usize, count: usize, a: usize, aMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) writeOne(target + at, squareRoot(operand(a, aMask, at)));
}

export function exp(target: usize, count: usize, a: usize, aMask: usize): void {
  let at: usize = 0;
  do {
    writeOne(target + at, exponential(operand(a, aMask, at)));
    at += PAIR;
  } while (at < count * REAL);
}

export function expm1(target: usize, count: usize, a: usize, aMask: usize): void {
  let at: usize = 0;
  do {
    writeOne(target + at, exponentialMinusOne(operand(a, aMask, at)));
    at += PAIR;
  } while (at < count * REAL);
}

export function log(target: usize, count: usize, a: usize, aMask: usize): void {
  let at: usize = 0;
  do {
    writeOne(target + at, logarithm(operand(a, aMask, at)));
    at += PAIR;
  } while (at < count * REAL);
}

export function sin(target: usize, count: usize, a: usize): void {
  moderateAll(target, a, count);
  let at: usize = 0;
  do {
    writeOne(target + at, circular(readOne(target + at), false));
    at += PAIR;
  } while (at < count * REAL);
}

export function cos(target: usize, count: usize, a: usize): void {
  moderateAll(target, a, count);
  let at: usize = 0;
  do {
    writeOne(target + at, circular(readOne(target + at), true));
    at += PAIR;
  } while (at < count * REAL);
}

export function sum(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(target + at, add(operand(a, aMask, at), operand(b, bMask, at)));
  }
}

export function difference(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(target + at, sub(operand(a, aMask, at), operand(b, bMask, at)));
  }
}

export function product(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(target + at, mul(operand(a, aMask, at), operand(b, bMask, at)));
  }
}

export function quotient(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(target + at, div(operand(a, aMask, at), operand(b, bMask, at)));
  }
}

export function minimum(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(target + at, least(operand(a, aMask, at), operand(b, bMask, at)));
  }
}

export function maximum(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(target + at, neg(least(neg(operand(a, aMask, at)), neg(operand(b, bMask, at)))));
  }
}

export function less(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(target + at, oneWhere(isLess(operand(a, aMask, at), operand(b, bMask, at))));
  }
}

export function lessOrEqual(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(target + at, oneWhere(isAtMost(operand(a, aMask, at), operand(b, bMask, at))));
  }
}

export function equal(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(target + at, oneWhere(isEqual(operand(a, aMask, at), operand(b, bMask, at))));
  }
}

export function timesSign(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(target + at, bitXor(operand(a, aMask, at), signBits(operand(b, bMask, at))));
  }
}

export function hypot(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  let at: usize = 0;
  do {
    writeOne(target + at, length(operand(a, aMask, at), operand(b, bMask, at)));
    at += PAIR;
  } while (at < count * REAL);
}

export function atan2(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  let at: usize = 0;
  do {
    writeOne(target + at, angleOf(operand(a, aMask, at), operand(b, bMask, at)));
    at += PAIR;
  } while (at < count * REAL);
}

export function branch(
  target: usize,
  count: usize,
  a: usize,
  aMask: usize,
  b: usize,
  bMask: usize,
  c: usize,
  cMask: usize,
): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    writeOne(
      target + at,
      choose(differs(operand(a, aMask, at), both(0)), operand(b, bMask, at), operand(c, cMask, at)),
    );
  }
}

/** Writes complex values `step` bytes apart. */
export function scatter(target: usize, step: usize, re: usize, im: usize, count: usize): void {
  for (let index: usize = 0; index < count; index++) {
    writeOne(target + index * step, readHalves(re + index * REAL, im + index * REAL));
  }
}
