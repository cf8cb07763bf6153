// exp and log of real numbers, within two units in the last place. The polynomials are Chebyshev fits.
import {
  add,
  addIntegers,
  andNot,
  bitAnd,
  bitOr,
  both,
  choose,
  div,
  isAtMost,
  isEqual,
  isLess,
  mul,
  shiftLeft,
  shiftRight,
  sub,
  subIntegers,
  Vector,
} from "./intrinsics";
import { clamp, cubic, join, linear, ROUNDER } from "./real";

// log 2 in two parts. The first has 32 bits, so its product with an exponent is exact.
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;
const LOG2_E: f64 = 1.4426950408889634;
const SQRT_HALF: f64 = 0.7071067811865476;
const SMALLEST_NORMAL: f64 = 2.2250738585072014e-308;
const TWO_TO_52: f64 = 4503599627370496.0;
const MANTISSA_BITS = 52;

/** The whole number nearest to x / log 2, plus ROUNDER. */
// @inline
function octavesOf(x: Vector): Vector {
  return linear(x, ROUNDER, LOG2_E);
}

// @inline
function powerOfTwo(octaves: Vector): Vector {
  return addIntegers(shiftLeft(octaves, MANTISSA_BITS), both(1));
}

/** exp(r) - 1 for what is left of x after its whole octaves. */
// @inline
function growthWithinOctave(x: Vector, octaves: Vector): Vector {
  const whole = sub(octaves, both(ROUNDER));
  const r = sub(sub(x, mul(whole, both(LN2_HIGH))), mul(whole, both(LN2_LOW)));
  const square = mul(r, r);
  const fourth = mul(square, square);
  const low = cubic(r, 0.5000000000000001, 0.16666666666666669, 0.041666666666624136, 0.008333333333330063);
  const middle = cubic(r, 0.001388888891720967, 1.9841269863050506e-4, 2.4801521302241082e-5, 2.7557268464831627e-6);
  const high = linear(r, 2.7620085455018414e-7, 2.510038319586702e-8);
  return join(r, square, join(low, fourth, join(middle, fourth, high)));
}

// @inline
export function exponential(x: Vector): Vector {
  // The power of two comes in halves, to reach both ends of the range. Masking what would vanish spares a slow underflow.
  const bounded = clamp(x, -746, 710);
  const octaves = octavesOf(bounded);
  const half = linear(sub(octaves, both(ROUNDER)), ROUNDER, 0.5);
  const rest = add(sub(octaves, half), both(ROUNDER));
  const mantissa = andNot(add(both(1), growthWithinOctave(bounded, octaves)), isAtMost(x, both(-746)));
  return mul(mul(mantissa, powerOfTwo(half)), powerOfTwo(rest));
}

/** exp(x) - 1, for x up to 709. */
// @inline
export function exponentialMinusOne(x: Vector): Vector {
  const bounded = clamp(x, -40, 709);
  const octaves = octavesOf(bounded);
  const power = powerOfTwo(octaves);
  return join(sub(power, both(1)), power, growthWithinOctave(bounded, octaves));
}

/** log(1 + f) = 2 atanh(s), s = f / (2 + f), for 1 + f within half an octave of 1. */
// @inline
function logNearOne(f: Vector): Vector {
  const s = div(f, add(both(2), f));
  const z = mul(s, s);
  const square = mul(z, z);
  const low = cubic(z, 0.3333333333333335, 0.19999999999949655, 0.1428571431303169, 0.11111105560224649);
  const high = join(linear(z, 0.09091445085156985, 0.07665843434319214), square, both(0.07308439459514911));
  return sub(f, mul(s, sub(f, mul(add(z, z), join(low, mul(square, square), high)))));
}

/** log(x / 2^shift) for normal, positive x. */
// @inline
function logOfNormal(x: Vector, shift: Vector): Vector {
  const bits = addIntegers(x, subIntegers(both(1), both(SQRT_HALF)));
  const biasedExponent = bitOr(shiftRight(bits, MANTISSA_BITS), both(TWO_TO_52));
  const exponent = sub(sub(biasedExponent, both(TWO_TO_52 + 1023)), shift);
  const mantissa = addIntegers(andNot(bits, both(-Infinity)), both(SQRT_HALF));
  const small = join(logNearOne(sub(mantissa, both(1))), exponent, both(LN2_LOW));
  return join(small, exponent, both(LN2_HIGH));
}

// @inline
export function logarithm(x: Vector): Vector {
  const isBounded = isLess(x, both(Infinity));
  const isTiny = isLess(x, both(SMALLEST_NORMAL));
  const regular = logOfNormal(choose(isTiny, mul(x, both(TWO_TO_52)), x), bitAnd(isTiny, both(52)));
  const special = choose(isEqual(x, both(0)), both(-Infinity), choose(isBounded, both(NaN), x));
  return choose(bitAnd(isBounded, isLess(both(0), x)), regular, special);
}
