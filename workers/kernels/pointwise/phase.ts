// The flow of i u_t = W u with a real W, and the damping that an imaginary part adds. u is interleaved.
//
// The work is cut into short loops without branches, which keep far more of the processor busy than one long loop. Each
// takes two points at a time. A last odd point fills both lanes, so nothing beyond the run is written or heeded.
// V8 builds constants outside a loop only if its body is sure to run, hence do-while: no run is empty.
import { COMPLEX, densities, REAL } from "../simd/complex";
import {
  absolute,
  add,
  both,
  greater,
  highHalf,
  highLanes,
  lowHalf,
  lowLanes,
  mul,
  readOne,
  readReal,
  sub,
  Vector,
  writeOne,
} from "../simd/intrinsics";
import { cubic, join } from "../simd/real";
import {
  LARGEST_MODERATE,
  moderateAll,
  nearCosine,
  nearSine,
  quarterTurns,
  restOfAngle,
  turnedCosine,
  turnedSine,
} from "../simd/trigonometry";

const PAIR: usize = 2 * REAL;
/** Most steps turn every point by less than this, where four terms each give the sine and cosine to rounding. */
const SMALL_ANGLE: f64 = 0.125;
const OCTANT: f64 = 0.785;

// @inline
function secondOf(first: usize, u: usize, count: usize): usize {
  return min(first + COMPLEX, u + (count - 1) * COMPLEX);
}

// @inline
function turnPair(first: usize, second: usize, sine: Vector, cosine: Vector): void {
  const a = readOne(first);
  const b = readOne(second);
  const turnedRe = sub(mul(lowLanes(a, b), cosine), mul(highLanes(a, b), sine));
  const turnedIm = add(mul(lowLanes(a, b), sine), mul(highLanes(a, b), cosine));
  writeOne(first, lowLanes(turnedRe, turnedIm));
  writeOne(second, highLanes(turnedRe, turnedIm));
}

function turnSlightly(u: usize, count: usize, angles: usize): void {
  let at: usize = 0;
  do {
    const first = u + 2 * at;
    const angle = readOne(angles + at);
    const z = mul(angle, angle);
    const odd = cubic(z, -0.16666666666666666, 0.008333333333309446, -1.984126907687799e-4, 2.754949151820351e-6);
    const even = cubic(z, -0.4999999999999999, 0.04166666666640392, -0.0013888888048085412, 2.4792977040825343e-5);
    turnPair(first, secondOf(first, u, count), join(angle, mul(angle, z), odd), join(both(1), z, even));
    at += PAIR;
  } while (at < count * REAL);
}

function turnWithinOctant(u: usize, count: usize, angles: usize): void {
  let at: usize = 0;
  do {
    const first = u + 2 * at;
    const angle = readOne(angles + at);
    turnPair(first, secondOf(first, u, count), nearSine(angle), nearCosine(angle));
    at += PAIR;
  } while (at < count * REAL);
}

/** Gives u the whole quarter turns of its angles, which is exact, and leaves the rest in `angles`. */
function turnByQuarters(u: usize, count: usize, angles: usize): void {
  let at: usize = 0;
  do {
    const first = u + 2 * at;
    const second = secondOf(first, u, count);
    const angle = readOne(angles + at);
    const turns = quarterTurns(angle);
    const a = readOne(first);
    const b = readOne(second);
    const turnedRe = turnedCosine(turns, highLanes(a, b), lowLanes(a, b));
    const turnedIm = turnedSine(turns, highLanes(a, b), lowLanes(a, b));
    writeOne(first, lowLanes(turnedRe, turnedIm));
    writeOne(second, highLanes(turnedRe, turnedIm));
    writeOne(angles + at, restOfAngle(angle, turns));
    at += PAIR;
  } while (at < count * REAL);
}

/** Returns the largest size of an angle. */
function findAngles(angles: usize, u: usize, count: usize, w: usize, scale: f64, offset: f64, perDensity: f64): f64 {
  const pairsEnd = (count & ~1) * REAL;
  let largest = both(0);
  for (let at: usize = 0; at < pairsEnd; at += PAIR) {
    const rho = densities(readOne(u + 2 * at), readOne(u + 2 * at + COMPLEX));
    const angle = join(join(both(offset), both(scale), readOne(w + at)), both(perDensity), rho);
    writeOne(angles + at, angle);
    largest = greater(largest, absolute(angle));
  }
  if (count & 1) {
    const last = readOne(u + 2 * pairsEnd);
    const angle = join(both(offset + scale * load<f64>(w + pairsEnd)), both(perDensity), densities(last, last));
    writeOne(angles + pairsEnd, angle);
    largest = greater(largest, absolute(angle));
  }
  return max(lowHalf(largest), highHalf(largest));
}

/** u <- exp(i (scale w + offset + perDensity |u|^2)) u. `angles` is scratch. */
export function turn(u: usize, count: usize, w: usize, scale: f64, offset: f64, perDensity: f64, angles: usize): void {
  const largest = findAngles(angles, u, count, w, scale, offset, perDensity);
  if (largest > LARGEST_MODERATE) moderateAll(angles, angles, count);
  if (largest > OCTANT) turnByQuarters(u, count, angles);
  if (largest > SMALL_ANGLE) turnWithinOctant(u, count, angles);
  else turnSlightly(u, count, angles);
}

/** u <- factor u, with real factors. */
export function damp(u: usize, count: usize, factors: usize): void {
  for (let index: usize = 0; index < count; index++) {
    const point = u + index * COMPLEX;
    writeOne(point, mul(readOne(point), readReal(factors + index * REAL)));
  }
}
