// The operations that formulas are compiled to, on runs of real values. Each may write one value past an odd count,
// and its target may be one of its sources. A source's mask is -1, or 0 if one splatted vector serves every point.
// No lane's result depends on the other lane.
// V8 builds constants outside a loop only if its body is sure to run, hence do-while where there are many. No run is empty.
import { add, mul, REAL, sub } from "./inline/complex";
import { exponential, exponentialMinusOne, logarithm } from "./inline/exponential";
import { both, choose, signBits } from "./inline/real";
import {
  angleOf,
  moderateAll,
  nearCosine,
  nearSine,
  quarterTurns,
  restOfAngle,
  turnedCosine,
  turnedSine,
} from "./inline/trigonometry";

const PAIR: usize = 2 * REAL;

// @inline
function read(source: usize, mask: usize, at: usize): v128 {
  return v128.load(source + (at & mask));
}

// @inline
function oneWhere(mask: v128): v128 {
  return v128.and(mask, both(1));
}

// @inline
function circular(angle: v128, isCosine: bool): v128 {
  const turns = quarterTurns(angle);
  const rest = restOfAngle(angle, turns);
  const sine = nearSine(rest);
  const cosine = nearCosine(rest);
  return isCosine ? turnedCosine(turns, sine, cosine) : turnedSine(turns, sine, cosine);
}

/** Scales by a power of two, which is exact, where the squares would leave the range. */
// @inline
function length(x: v128, y: v128): v128 {
  const size = add(f64x2.abs(x), f64x2.abs(y));
  const upScale = choose(f64x2.lt(size, both(1e-140)), both(4.149515568880993e180), both(1));
  const scale = choose(f64x2.gt(size, both(1e140)), both(2.409919865102884e-181), upScale);
  const scaledX = mul(x, scale);
  const scaledY = mul(y, scale);
  return f64x2.div(f64x2.sqrt(add(mul(scaledX, scaledX), mul(scaledY, scaledY))), scale);
}

export function fill(target: usize, count: usize, value: f64): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) v128.store(target + at, both(value));
}

/** The index of the first value that is not finite, or -1. */
export function firstNonFinite(values: usize, count: usize): i32 {
  for (let index: usize = 0; index < count; index++) {
    if (!isFinite<f64>(load<f64>(values + index * REAL))) return i32(index);
  }
  return -1;
}

export function copy(target: usize, count: usize, a: usize, aMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) v128.store(target + at, read(a, aMask, at));
}

export function negate(target: usize, count: usize, a: usize, aMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) v128.store(target + at, f64x2.neg(read(a, aMask, at)));
}

export function magnitude(target: usize, count: usize, a: usize, aMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) v128.store(target + at, f64x2.abs(read(a, aMask, at)));
}

export function roundDown(target: usize, count: usize, a: usize, aMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) v128.store(target + at, f64x2.floor(read(a, aMask, at)));
}

export function root(target: usize, count: usize, a: usize, aMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) v128.store(target + at, f64x2.sqrt(read(a, aMask, at)));
}

export function exp(target: usize, count: usize, a: usize, aMask: usize): void {
  let at: usize = 0;
  do {
    v128.store(target + at, exponential(read(a, aMask, at)));
    at += PAIR;
  } while (at < count * REAL);
}

export function expm1(target: usize, count: usize, a: usize, aMask: usize): void {
  let at: usize = 0;
  do {
    v128.store(target + at, exponentialMinusOne(read(a, aMask, at)));
    at += PAIR;
  } while (at < count * REAL);
}

export function log(target: usize, count: usize, a: usize, aMask: usize): void {
  let at: usize = 0;
  do {
    v128.store(target + at, logarithm(read(a, aMask, at)));
    at += PAIR;
  } while (at < count * REAL);
}

export function sin(target: usize, count: usize, a: usize): void {
  moderateAll(target, a, count);
  let at: usize = 0;
  do {
    v128.store(target + at, circular(v128.load(target + at), false));
    at += PAIR;
  } while (at < count * REAL);
}

export function cos(target: usize, count: usize, a: usize): void {
  moderateAll(target, a, count);
  let at: usize = 0;
  do {
    v128.store(target + at, circular(v128.load(target + at), true));
    at += PAIR;
  } while (at < count * REAL);
}

export function sum(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    v128.store(target + at, add(read(a, aMask, at), read(b, bMask, at)));
  }
}

export function difference(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    v128.store(target + at, sub(read(a, aMask, at), read(b, bMask, at)));
  }
}

export function product(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    v128.store(target + at, mul(read(a, aMask, at), read(b, bMask, at)));
  }
}

export function quotient(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    v128.store(target + at, f64x2.div(read(a, aMask, at), read(b, bMask, at)));
  }
}

export function minimum(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    v128.store(target + at, f64x2.min(read(a, aMask, at), read(b, bMask, at)));
  }
}

export function maximum(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    v128.store(target + at, f64x2.max(read(a, aMask, at), read(b, bMask, at)));
  }
}

export function less(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    v128.store(target + at, oneWhere(f64x2.lt(read(a, aMask, at), read(b, bMask, at))));
  }
}

export function lessOrEqual(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    v128.store(target + at, oneWhere(f64x2.le(read(a, aMask, at), read(b, bMask, at))));
  }
}

export function equal(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    v128.store(target + at, oneWhere(f64x2.eq(read(a, aMask, at), read(b, bMask, at))));
  }
}

export function timesSign(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    v128.store(target + at, v128.xor(read(a, aMask, at), signBits(read(b, bMask, at))));
  }
}

export function hypot(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  let at: usize = 0;
  do {
    v128.store(target + at, length(read(a, aMask, at), read(b, bMask, at)));
    at += PAIR;
  } while (at < count * REAL);
}

export function atan2(target: usize, count: usize, a: usize, aMask: usize, b: usize, bMask: usize): void {
  let at: usize = 0;
  do {
    v128.store(target + at, angleOf(read(a, aMask, at), read(b, bMask, at)));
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
    v128.store(target + at, choose(f64x2.ne(read(a, aMask, at), both(0)), read(b, bMask, at), read(c, cMask, at)));
  }
}

/** Writes complex values `step` bytes apart. */
export function scatter(target: usize, step: usize, re: usize, im: usize, count: usize): void {
  for (let index: usize = 0; index < count; index++) {
    v128.store(target + index * step, v128.load64_lane(im + index * REAL, v128.load64_zero(re + index * REAL), 1));
  }
}
