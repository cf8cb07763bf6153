// Circular functions of real numbers. The polynomials are Chebyshev fits.
//
// An angle is split into whole quarter turns and a rest within pi/4. A caller that wants both the sine and the cosine
// evaluates the two polynomials once, and hands them to `turnedSine` and `turnedCosine`.
import {
  absolute,
  add,
  addIntegers,
  bitAnd,
  bitOr,
  bitXor,
  both,
  choose,
  complex,
  differs,
  div,
  highHalf,
  integers,
  isAnySet,
  isEqual,
  isLess,
  LANES,
  lowHalf,
  mul,
  pointsAfter,
  read,
  shiftLeft,
  shiftRightSigned,
  sub,
  subIntegers,
  VECTOR,
  Vector,
  writeUpTo,
} from "./intrinsics";
import { cubic, join, linear, ROUNDER, signBits } from "./real";

const PI: f64 = 3.141592653589793;
// pi/2 in three parts. The first two have 33 bits, so their products with up to 2^20 quarter turns are exact.
const QUARTER_HIGH: f64 = 1.5707963267341256;
const QUARTER_MIDDLE: f64 = 6.077100506303966e-11;
const QUARTER_LOW: f64 = 2.0222662487959506e-21;
export const LARGEST_MODERATE: f64 = 1.5e6;
const TWO_TO_64: f64 = 4294967296.0 * 4294967296.0;

/** The binary digits of 1 / (2 pi), 64 at a time. A switch, because kernels have no tables. */
// biome-ignore format: a table
function turnDigitWord(index: i32): u64 {
  switch (index) {
    case 0: return word(0x28be60db, 0x9391054a);
    case 1: return word(0x7f09d5f4, 0x7d4d3770);
    case 2: return word(0x36d8a566, 0x4f10e410);
    case 3: return word(0x7f9458ea, 0xf7aef158);
    case 4: return word(0x6dc91b8e, 0x909374b8);
    case 5: return word(0x01924bba, 0x82746487);
    case 6: return word(0x3f877ac7, 0x2c4a69cf);
    case 7: return word(0xba208d7d, 0x4baed121);
    case 8: return word(0x3a671c09, 0xad17df90);
    case 9: return word(0x4e64758e, 0x60d4ce7d);
    case 10: return word(0x272117e2, 0xef7e4a0e);
    case 11: return word(0xc7fe25ff, 0xf7816603);
    case 12: return word(0xfbcbc462, 0xd6829b47);
    case 13: return word(0xdb4d9fb3, 0xc9f2c26d);
    case 14: return word(0xd3d18fd9, 0xa797fa8b);
    case 15: return word(0x5d49eeb1, 0xfaf97c5e);
    case 16: return word(0xcf41ce7d, 0xe294a4ba);
    case 17: return word(0x9afed7ec, 0x47e35742);
    default: return 0;
  }
}

// @inline
function word(high: u64, low: u64): u64 {
  return (high << 32) | low;
}

/** The 64 digits of 1 / (2 pi) that follow the first `skipped`. */
function turnDigits(skipped: i32): u64 {
  const shift = u64(skipped & 63);
  return (turnDigitWord(skipped >> 6) << shift) | ((turnDigitWord((skipped >> 6) + 1) >> 1) >> (63 - shift));
}

/** A large angle less its whole turns (Payne and Hanek, 1983), to an absolute error of 1e-15. */
function withoutWholeTurns(angle: f64): f64 {
  if (!(abs(angle) > LARGEST_MODERATE)) return angle;
  if (!isFinite<f64>(angle)) return NaN;
  const bits = reinterpret<u64>(abs(angle));
  const exponent = i32(bits >> 52) - 1075;
  const mantissa = ((bits << 12) >> 12) | (u64(1) << 52);
  // The skipped digits give whole turns only, and so does whatever overflows here.
  const low = turnDigits(exponent + 64);
  const carry = (mantissa >> 32) * (low >> 32) + (((mantissa & 0xffffffff) * (low >> 32)) >> 32);
  const fraction = i64(mantissa * turnDigits(exponent) + carry + (((mantissa >> 32) * (low & 0xffffffff)) >> 32));
  return f64(angle < 0 ? -fraction : fraction) * ((2 * PI) / TWO_TO_64);
}

/** An equivalent angle that `quarterTurns` can take. */
// @inline
export function moderate(angle: Vector): Vector {
  if (!isAnySet(isLess(both(LARGEST_MODERATE), absolute(angle)))) return angle;
  for (let lane: usize = 0; lane < LANES; lane++) {
    angle = pointsAfter(angle, complex(withoutWholeTurns(lowHalf(angle)), withoutWholeTurns(highHalf(angle))));
  }
  return angle;
}

/** In a loop of its own, which keeps the branch and the call out of the loop that follows. */
export function moderateAll(target: usize, angles: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) writeUpTo(target + at, moderate(read(angles + at)), bytes - at);
}

/** The nearest number of quarter turns, plus ROUNDER. */
// @inline
export function quarterTurns(angle: Vector): Vector {
  return linear(angle, ROUNDER, 2 / PI);
}

// @inline
export function restOfAngle(angle: Vector, turns: Vector): Vector {
  const whole = sub(turns, both(ROUNDER));
  const coarse = sub(angle, mul(whole, both(QUARTER_HIGH)));
  return sub(sub(coarse, mul(whole, both(QUARTER_MIDDLE))), mul(whole, both(QUARTER_LOW)));
}

/** For |angle| <= pi/4. */
// @inline
export function nearSine(angle: Vector): Vector {
  const z = mul(angle, angle);
  const square = mul(z, z);
  const low = cubic(z, -0.16666666666666666, 0.00833333333333093, -1.984126983673089e-4, 2.7557316088203675e-6);
  const high = linear(z, -2.5051128856786725e-8, 1.591791417048074e-10);
  return join(angle, mul(angle, z), join(low, mul(square, square), high));
}

/** For |angle| <= pi/4. */
// @inline
export function nearCosine(angle: Vector): Vector {
  const z = mul(angle, angle);
  const square = mul(z, z);
  const low = cubic(z, 0.041666666666666664, -0.0013888888888887387, 2.480158729874837e-5, -2.7557317262753467e-7);
  const high = linear(z, 2.0876144399012594e-9, -1.1382497845488686e-11);
  return add(both(1), join(mul(z, both(-0.5)), square, join(low, mul(square, square), high)));
}

/** The sine of the whole angle, from the sine and cosine of its rest. */
// @inline
export function turnedSine(turns: Vector, sine: Vector, cosine: Vector): Vector {
  const isOdd = subIntegers(integers(0), bitAnd(turns, integers(1)));
  return bitXor(choose(isOdd, cosine, sine), signBits(shiftLeft(turns, 62)));
}

// @inline
export function turnedCosine(turns: Vector, sine: Vector, cosine: Vector): Vector {
  return turnedSine(addIntegers(turns, integers(1)), sine, cosine);
}

/** For |x| <= tan(pi/8). */
// @inline
function nearArctangent(x: Vector): Vector {
  const z = mul(x, x);
  const square = mul(z, z);
  const fourth = mul(square, square);
  const low = cubic(z, -0.3333333333333333, 0.19999999999995519, -0.14285714284666276, 0.11111111015234812);
  const middle = cubic(z, -0.09090904577248296, 0.0769218317048485, -0.06664511160859166, 0.058581464238093545);
  const high = join(linear(z, -0.050854367132677145, 0.039231282023743305), square, both(-0.01917642631554687));
  return join(x, mul(x, z), join(low, fourth, join(middle, fourth, high)));
}

/** atan2(y, x) */
// @inline
export function angleOf(y: Vector, x: Vector): Vector {
  const one = both(1);
  const isSteep = isLess(absolute(x), absolute(y));
  const shorter = absolute(choose(isSteep, x, y));
  const longer = absolute(choose(isSteep, y, x));
  // 0/0 counts as 0, and Infinity/Infinity as 1.
  const slope = choose(isEqual(shorter, longer), bitAnd(one, differs(longer, both(0))), div(shorter, longer));
  const isFar = isLess(both(0.41421356237309503), slope);
  const reduced = choose(isFar, div(sub(slope, one), add(slope, one)), slope);
  const inOctant = add(bitAnd(isFar, both(PI / 4)), nearArctangent(reduced));
  const inQuadrant = choose(isSteep, sub(both(PI / 2), inOctant), inOctant);
  return bitOr(choose(shiftRightSigned(x, 63), sub(both(PI), inQuadrant), inQuadrant), signBits(y));
}
