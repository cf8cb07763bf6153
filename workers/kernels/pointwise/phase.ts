// The flow of i u_t = W u with a real W, and the damping that an imaginary part adds. u is interleaved.
//
// The work is cut into short loops without branches, which keep far more of the processor busy than one long loop. Each
// takes a vector of angles, and so two vectors of u. `bytes` counts the angles, and no run is empty.
// A point of that vector has the angles of a point of each of the two, so that no shuffle needs to leave its point.
import { densities, REAL } from "../simd/complex";
import {
  absolute,
  add,
  both,
  firstPoints,
  greater,
  highLanes,
  keepUpTo,
  LANES,
  lowLanes,
  mul,
  read,
  sub,
  swapLanes,
  VECTOR,
  Vector,
  write,
  writeUpTo,
} from "../simd/intrinsics";
import { cubic, join } from "../simd/real";
import { greatestOf } from "../simd/sums";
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

/** Most steps turn every point by less than this, where four terms each give the sine and cosine to rounding. */
const SMALL_ANGLE: f64 = 0.125;
const OCTANT: f64 = 0.785;

// @inline
function writePoints(u: usize, bytes: usize, re: Vector, im: Vector): void {
  if (bytes >= VECTOR) {
    write(u, lowLanes(re, im));
    write(u + VECTOR, highLanes(re, im));
  } else {
    writeUpTo(u, lowLanes(re, im), 2 * bytes);
    if (bytes > VECTOR / 2) writeUpTo(u + VECTOR, highLanes(re, im), 2 * bytes - VECTOR);
  }
}

// @inline
function turnPoints(u: usize, bytes: usize, sine: Vector, cosine: Vector): void {
  const re = lowLanes(read(u), read(u + VECTOR));
  const im = highLanes(read(u), read(u + VECTOR));
  writePoints(u, bytes, sub(mul(re, cosine), mul(im, sine)), add(mul(re, sine), mul(im, cosine)));
}

function turnSlightly(u: usize, bytes: usize, angles: usize): void {
  let at: usize = 0;
  do {
    const angle = read(angles + at);
    const z = mul(angle, angle);
    const odd = cubic(z, -0.16666666666666666, 0.008333333333309446, -1.984126907687799e-4, 2.754949151820351e-6);
    const even = cubic(z, -0.4999999999999999, 0.04166666666640392, -0.0013888888048085412, 2.4792977040825343e-5);
    turnPoints(u + 2 * at, bytes - at, join(angle, mul(angle, z), odd), join(both(1), z, even));
    at += VECTOR;
  } while (at < bytes);
}

function turnWithinOctant(u: usize, bytes: usize, angles: usize): void {
  let at: usize = 0;
  do {
    const angle = read(angles + at);
    turnPoints(u + 2 * at, bytes - at, nearSine(angle), nearCosine(angle));
    at += VECTOR;
  } while (at < bytes);
}

/** Gives u the whole quarter turns of its angles, which is exact, and leaves the rest in `angles`. */
function turnByQuarters(u: usize, bytes: usize, angles: usize): void {
  let at: usize = 0;
  do {
    const first = u + 2 * at;
    const angle = read(angles + at);
    const turns = quarterTurns(angle);
    const re = lowLanes(read(first), read(first + VECTOR));
    const im = highLanes(read(first), read(first + VECTOR));
    writePoints(first, bytes - at, turnedCosine(turns, im, re), turnedSine(turns, im, re));
    write(angles + at, restOfAngle(angle, turns));
    at += VECTOR;
  } while (at < bytes);
}

/** Zero in place of the angles that lie past the first `bytes` of u. */
// @inline
function withinRun(angle: Vector, bytes: usize): Vector {
  return lowLanes(keepUpTo(angle, bytes), bytes > VECTOR ? keepUpTo(swapLanes(angle), bytes - VECTOR) : both(0));
}

/** Returns the largest size of an angle. */
// biome-ignore format: where, then the terms
function findAngles(
  angles: usize, u: usize, bytes: usize,
  w: usize, scale: f64, offset: f64, perDensity: f64, other: usize, perOther: f64,
): f64 {
  let largest = both(0);
  let at: usize = 0;
  do {
    const rho = densities(read(u + 2 * at), read(u + 2 * at + VECTOR));
    const given = LANES === 1 ? read(w + at) : firstPoints(read(w + at), read(w + at + VECTOR / 2));
    let angle = join(join(both(offset), both(scale), given), both(perDensity), rho);
    if (other !== 0) angle = join(angle, both(perOther), densities(read(other + 2 * at), read(other + 2 * at + VECTOR)));
    if (bytes - at < VECTOR) angle = withinRun(angle, 2 * (bytes - at));
    write(angles + at, angle);
    largest = greater(largest, absolute(angle));
    at += VECTOR;
  } while (at < bytes);
  return greatestOf(largest);
}

/**
 * u <- exp(i (scale (w + the number at `offset`) + perDensity |u|^2 + perOther |other|^2)) u. `other` may be 0. `angles` is
 * scratch, of whole vectors.
 */
export function turn(
  u: usize,
  count: usize,
  w: usize,
  offset: usize,
  scale: f64,
  perDensity: f64,
  other: usize,
  perOther: f64,
  angles: usize,
): void {
  const bytes = count * REAL;
  const largest = findAngles(angles, u, bytes, w, scale, scale * load<f64>(offset), perDensity, other, perOther);
  if (largest > LARGEST_MODERATE) moderateAll(angles, angles, (bytes + VECTOR - 1) & ~(VECTOR - 1));
  if (largest > OCTANT) turnByQuarters(u, bytes, angles);
  if (largest > SMALL_ANGLE) turnWithinOctant(u, bytes, angles);
  else turnSlightly(u, bytes, angles);
}
