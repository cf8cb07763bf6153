// What surrounds the Fourier transform: factors, tables, sums, and moving values about.
import { COMPLEX, REAL, sumLanes, timesI } from "../simd/complex";
import {
  add,
  bitAnd,
  both,
  complex,
  differs,
  div,
  highLanes,
  lowLanes,
  mul,
  readOne,
  readReal,
  sub,
  swapLanes,
  Vector,
  writeOne,
} from "../simd/intrinsics";
import {
  moderate,
  nearCosine,
  nearSine,
  quarterTurns,
  restOfAngle,
  turnedCosine,
  turnedSine,
} from "../simd/trigonometry";
import { timesStored, timesStoredConjugate } from "./butterflies";

const INDEX: usize = 4;

export function multiply(target: usize, source: usize, factors: usize, count: usize): void {
  if (count === 0) return;
  let at: usize = 0;
  do {
    writeOne(target + at, timesStored(readOne(source + at), factors + at));
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

export function multiplyConjugate(target: usize, source: usize, factors: usize, count: usize): void {
  if (count === 0) return;
  let at: usize = 0;
  do {
    writeOne(target + at, timesStoredConjugate(readOne(source + at), factors + at));
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

/** table_j = exp(-i time omega_j) / divisor. It works in pairs, so it may write one value past an odd count. */
export function fillPhases(table: usize, omegas: usize, time: f64, divisor: f64, count: usize): void {
  const divisors = both(divisor);
  if (count === 0) return;
  let at: usize = 0;
  do {
    const angle = moderate(mul(readOne(omegas + at), both(-time)));
    const turns = quarterTurns(angle);
    const rest = restOfAngle(angle, turns);
    const sine = nearSine(rest);
    const cosine = nearCosine(rest);
    // A rounded reciprocal would be wrong in the same direction for every mode, and the mass would drift.
    const re = div(turnedCosine(turns, sine, cosine), divisors);
    const im = div(turnedSine(turns, sine, cosine), divisors);
    writeOne(table + 2 * at, lowLanes(re, im));
    writeOne(table + 2 * at + COMPLEX, highLanes(re, im));
    at += 2 * REAL;
  } while (at < count * REAL);
}

// A weight of zero must give zero, whatever the source holds.
// @inline
function weighted(value: Vector, weight: Vector): Vector {
  return bitAnd(mul(value, weight), differs(weight, both(0)));
}

/** target_j = weight_j source_(index_j), with real weights. */
export function pick(target: usize, source: usize, indices: usize, weights: usize, count: usize): void {
  for (let j: usize = 0; j < count; j++) {
    const value = readOne(source + load<u32>(indices + j * INDEX) * COMPLEX);
    writeOne(target + j * COMPLEX, weighted(value, readReal(weights + j * REAL)));
  }
}

/** `pick` on rows of `width` bytes. */
export function pickRows(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: usize,
  indices: usize,
  weights: usize,
  count: usize,
): void {
  for (let j: usize = 0; j < count; j++) {
    const row = source + load<u32>(indices + j * INDEX) * sourceStride;
    const weight = readReal(weights + j * REAL);
    for (let at: usize = 0; at < width; at += COMPLEX) {
      writeOne(target + j * targetStride + at, weighted(readOne(row + at), weight));
    }
  }
}

/** Copies `count` values, four at a time so that more reads from memory are under way at once. */
// @inline
function copyStrided(target: usize, targetStep: usize, source: usize, sourceStep: usize, count: usize): void {
  for (; count >= 4; count -= 4) {
    writeOne(target, readOne(source));
    writeOne(target + targetStep, readOne(source + sourceStep));
    writeOne(target + 2 * targetStep, readOne(source + 2 * sourceStep));
    writeOne(target + 3 * targetStep, readOne(source + 3 * sourceStep));
    target += 4 * targetStep;
    source += 4 * sourceStep;
  }
  for (let index: usize = 0; index < count; index++)
    writeOne(target + index * targetStep, readOne(source + index * sourceStep));
}

/** Copies `columns` neighbouring columns, whose points lie `stride` bytes apart, into lines that lie `pitch` apart. */
export function gather(lines: usize, pitch: usize, source: usize, stride: usize, columns: usize, count: usize): void {
  for (let row: usize = 0; row < count; row++)
    copyStrided(lines + row * COMPLEX, pitch, source + row * stride, COMPLEX, columns);
}

export function scatter(target: usize, stride: usize, lines: usize, pitch: usize, columns: usize, count: usize): void {
  for (let row: usize = 0; row < count; row++)
    copyStrided(target + row * stride, COMPLEX, lines + row * COMPLEX, pitch, columns);
}

/** Adds `scale` times four weighted sums of |line_j|^2 to `sums`. Each position has its four weights side by side. */
export function addMoments(sums: usize, scale: f64, line: usize, weights: usize, count: usize): void {
  let first = both(0);
  let second = both(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const value = readOne(line + at);
    const squares = mul(value, value);
    const power = add(squares, swapLanes(squares));
    first = add(first, mul(power, readOne(weights + 2 * at)));
    second = add(second, mul(power, readOne(weights + 2 * at + COMPLEX)));
  }
  writeOne(sums, add(readOne(sums), mul(first, both(scale))));
  writeOne(sums + COMPLEX, add(readOne(sums + COMPLEX), mul(second, both(scale))));
}

/** Adds `scale` times the imaginary part of the sum of conj(a) b to `sum`. */
export function addCurrent(sum: usize, scale: f64, a: usize, b: usize, count: usize): void {
  let sums = both(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    sums = add(sums, mul(timesI(readOne(a + at)), readOne(b + at)));
  }
  store<f64>(sum, load<f64>(sum) + scale * sumLanes(sums));
}

/** From Fourier to Hartley coefficients (`sign` 1) or back (-1). `mirrors` has the position of the opposite mode. */
export function hartley(target: usize, source: usize, mirrors: usize, sign: f64, count: usize): void {
  const half = both(0.5);
  const turn = complex(-0.5 * sign, 0.5 * sign);
  for (let j: usize = 0; j < count; j++) {
    const own = readOne(source + j * COMPLEX);
    const mirrored = readOne(source + load<u32>(mirrors + j * INDEX) * COMPLEX);
    writeOne(target + j * COMPLEX, add(mul(add(own, mirrored), half), mul(swapLanes(sub(own, mirrored)), turn)));
  }
}

/**
 * Multiplies or divides each lane by its own offset plus the position's eigenvalue, and multiplies by `scale`.
 * Dividing by zero gives zero.
 */
export function applyEigenvalues(
  line: usize,
  eigenvalues: usize,
  lowOffset: f64,
  highOffset: f64,
  scale: f64,
  divide: bool,
  count: usize,
): void {
  const offsets = complex(lowOffset, highOffset);
  const scales = both(scale);
  for (let j: usize = 0; j < count; j++) {
    const symbol = add(offsets, readReal(eigenvalues + j * REAL));
    const value = mul(readOne(line + j * COMPLEX), scales);
    const result = divide ? bitAnd(div(value, symbol), differs(symbol, both(0))) : mul(value, symbol);
    writeOne(line + j * COMPLEX, result);
  }
}

/** Parts a line into two real rows; `im` may be absent. An odd count is followed by a zero. */
export function separate(re: usize, im: usize, line: usize, count: usize): void {
  for (let j: usize = 0; j < count; j += 2) {
    const first = readOne(line + j * COMPLEX);
    const second = j + 1 < count ? readOne(line + j * COMPLEX + COMPLEX) : both(0);
    writeOne(re + j * REAL, lowLanes(first, second));
    if (im) writeOne(im + j * REAL, highLanes(first, second));
  }
}
