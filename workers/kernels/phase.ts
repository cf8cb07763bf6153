// The flow of i u_t = W u with a real W, and the damping that an imaginary part adds. u is interleaved.
//
// The work is cut into short loops without branches, which keep far more of the processor busy than one long loop. Each
// takes two points at a time. A last odd point fills both lanes, so nothing beyond the run is written or heeded.
// V8 builds constants outside a loop only if its body is sure to run, hence do-while: no run is empty.
import { add, COMPLEX, densities, highLanes, lowLanes, mul, REAL, sub } from "./inline/complex";
import { both, cubic, join } from "./inline/real";
import {
  LARGEST_MODERATE,
  moderateAll,
  nearCosine,
  nearSine,
  quarterTurns,
  restOfAngle,
  turnedCosine,
  turnedSine,
} from "./inline/trigonometry";

const PAIR: usize = 2 * REAL;
/** Most steps turn every point by less than this, where four terms each give the sine and cosine to rounding. */
const SMALL_ANGLE: f64 = 0.125;
const OCTANT: f64 = 0.785;

// @inline
function secondOf(first: usize, u: usize, count: usize): usize {
  return min(first + COMPLEX, u + (count - 1) * COMPLEX);
}

// @inline
function turnPair(first: usize, second: usize, sine: v128, cosine: v128): void {
  const a = v128.load(first);
  const b = v128.load(second);
  const turnedRe = sub(mul(lowLanes(a, b), cosine), mul(highLanes(a, b), sine));
  const turnedIm = add(mul(lowLanes(a, b), sine), mul(highLanes(a, b), cosine));
  v128.store(first, lowLanes(turnedRe, turnedIm));
  v128.store(second, highLanes(turnedRe, turnedIm));
}

function turnSlightly(u: usize, count: usize, angles: usize): void {
  let at: usize = 0;
  do {
    const first = u + 2 * at;
    const angle = v128.load(angles + at);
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
    const angle = v128.load(angles + at);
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
    const angle = v128.load(angles + at);
    const turns = quarterTurns(angle);
    const a = v128.load(first);
    const b = v128.load(second);
    const turnedRe = turnedCosine(turns, highLanes(a, b), lowLanes(a, b));
    const turnedIm = turnedSine(turns, highLanes(a, b), lowLanes(a, b));
    v128.store(first, lowLanes(turnedRe, turnedIm));
    v128.store(second, highLanes(turnedRe, turnedIm));
    v128.store(angles + at, restOfAngle(angle, turns));
    at += PAIR;
  } while (at < count * REAL);
}

/** Returns the largest size of an angle. */
function findAngles(angles: usize, u: usize, count: usize, w: usize, scale: f64, offset: f64, perDensity: f64): f64 {
  const pairsEnd = (count & ~1) * REAL;
  let largest = both(0);
  for (let at: usize = 0; at < pairsEnd; at += PAIR) {
    const rho = densities(v128.load(u + 2 * at), v128.load(u + 2 * at, COMPLEX));
    const angle = join(join(both(offset), both(scale), v128.load(w + at)), both(perDensity), rho);
    v128.store(angles + at, angle);
    largest = f64x2.pmax(largest, f64x2.abs(angle));
  }
  if (count & 1) {
    const last = v128.load(u + 2 * pairsEnd);
    const angle = join(both(offset + scale * load<f64>(w + pairsEnd)), both(perDensity), densities(last, last));
    v128.store(angles + pairsEnd, angle);
    largest = f64x2.pmax(largest, f64x2.abs(angle));
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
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
    v128.store(point, mul(v128.load(point), v128.load64_splat(factors + index * REAL)));
  }
}
