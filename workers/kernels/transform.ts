// What surrounds the Fourier transform: factors, tables, sums, and moving values about.
import { timesStored, timesStoredConjugate } from "./inline/butterflies";
import {
  add,
  COMPLEX,
  complex,
  highLanes,
  lowLanes,
  mul,
  REAL,
  sub,
  sumLanes,
  swapLanes,
  timesI,
} from "./inline/complex";
import {
  moderate,
  nearCosine,
  nearSine,
  quarterTurns,
  restOfAngle,
  turnedCosine,
  turnedSine,
} from "./inline/trigonometry";

const INDEX: usize = 4;

export function multiply(target: usize, source: usize, factors: usize, count: usize): void {
  if (count === 0) return;
  let at: usize = 0;
  do {
    v128.store(target + at, timesStored(v128.load(source + at), factors + at));
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

export function multiplyConjugate(target: usize, source: usize, factors: usize, count: usize): void {
  if (count === 0) return;
  let at: usize = 0;
  do {
    v128.store(target + at, timesStoredConjugate(v128.load(source + at), factors + at));
    at += COMPLEX;
  } while (at < count * COMPLEX);
}

/** table_j = exp(-i time omega_j) / divisor. It works in pairs, so it may write one value past an odd count. */
export function fillPhases(table: usize, omegas: usize, time: f64, divisor: f64, count: usize): void {
  const divisors = f64x2.splat(divisor);
  if (count === 0) return;
  let at: usize = 0;
  do {
    const angle = moderate(mul(v128.load(omegas + at), f64x2.splat(-time)));
    const turns = quarterTurns(angle);
    const rest = restOfAngle(angle, turns);
    const sine = nearSine(rest);
    const cosine = nearCosine(rest);
    // A rounded reciprocal would be wrong in the same direction for every mode, and the mass would drift.
    const re = f64x2.div(turnedCosine(turns, sine, cosine), divisors);
    const im = f64x2.div(turnedSine(turns, sine, cosine), divisors);
    v128.store(table + 2 * at, lowLanes(re, im));
    v128.store(table + 2 * at, highLanes(re, im), COMPLEX);
    at += 2 * REAL;
  } while (at < count * REAL);
}

// A weight of zero must give zero, whatever the source holds.
// @inline
function weighted(value: v128, weight: v128): v128 {
  return v128.and(mul(value, weight), f64x2.ne(weight, f64x2.splat(0)));
}

/** target_j = weight_j source_(index_j), with real weights. */
export function pick(target: usize, source: usize, indices: usize, weights: usize, count: usize): void {
  for (let j: usize = 0; j < count; j++) {
    const value = v128.load(source + load<u32>(indices + j * INDEX) * COMPLEX);
    v128.store(target + j * COMPLEX, weighted(value, v128.load64_splat(weights + j * REAL)));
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
    const weight = v128.load64_splat(weights + j * REAL);
    for (let at: usize = 0; at < width; at += COMPLEX) {
      v128.store(target + j * targetStride + at, weighted(v128.load(row + at), weight));
    }
  }
}

/** Copies `count` values, four at a time so that more reads from memory are under way at once. */
// @inline
function copyStrided(target: usize, targetStep: usize, source: usize, sourceStep: usize, count: usize): void {
  for (; count >= 4; count -= 4) {
    v128.store(target, v128.load(source));
    v128.store(target + targetStep, v128.load(source + sourceStep));
    v128.store(target + 2 * targetStep, v128.load(source + 2 * sourceStep));
    v128.store(target + 3 * targetStep, v128.load(source + 3 * sourceStep));
    target += 4 * targetStep;
    source += 4 * sourceStep;
  }
  for (let index: usize = 0; index < count; index++)
    v128.store(target + index * targetStep, v128.load(source + index * sourceStep));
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
  let first = f64x2.splat(0);
  let second = f64x2.splat(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    const value = v128.load(line + at);
    const squares = mul(value, value);
    const power = add(squares, swapLanes(squares));
    first = add(first, mul(power, v128.load(weights + 2 * at)));
    second = add(second, mul(power, v128.load(weights + 2 * at, COMPLEX)));
  }
  v128.store(sums, add(v128.load(sums), mul(first, f64x2.splat(scale))));
  v128.store(sums, add(v128.load(sums, COMPLEX), mul(second, f64x2.splat(scale))), COMPLEX);
}

/** Adds `scale` times the imaginary part of the sum of conj(a) b to `sum`. */
export function addCurrent(sum: usize, scale: f64, a: usize, b: usize, count: usize): void {
  let sums = f64x2.splat(0);
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    sums = add(sums, mul(timesI(v128.load(a + at)), v128.load(b + at)));
  }
  store<f64>(sum, load<f64>(sum) + scale * sumLanes(sums));
}

/** From Fourier to Hartley coefficients (`sign` 1) or back (-1). `mirrors` has the position of the opposite mode. */
export function hartley(target: usize, source: usize, mirrors: usize, sign: f64, count: usize): void {
  const half = f64x2.splat(0.5);
  const turn = complex(-0.5 * sign, 0.5 * sign);
  for (let j: usize = 0; j < count; j++) {
    const own = v128.load(source + j * COMPLEX);
    const mirrored = v128.load(source + load<u32>(mirrors + j * INDEX) * COMPLEX);
    v128.store(target + j * COMPLEX, add(mul(add(own, mirrored), half), mul(swapLanes(sub(own, mirrored)), turn)));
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
  const scales = f64x2.splat(scale);
  for (let j: usize = 0; j < count; j++) {
    const symbol = add(offsets, v128.load64_splat(eigenvalues + j * REAL));
    const value = mul(v128.load(line + j * COMPLEX), scales);
    const result = divide ? v128.and(f64x2.div(value, symbol), f64x2.ne(symbol, f64x2.splat(0))) : mul(value, symbol);
    v128.store(line + j * COMPLEX, result);
  }
}

/** Parts a line into two real rows; `im` may be absent. An odd count is followed by a zero. */
export function separate(re: usize, im: usize, line: usize, count: usize): void {
  for (let j: usize = 0; j < count; j += 2) {
    const first = v128.load(line + j * COMPLEX);
    const second = j + 1 < count ? v128.load(line + j * COMPLEX, COMPLEX) : f64x2.splat(0);
    v128.store(re + j * REAL, lowLanes(first, second));
    if (im) v128.store(im + j * REAL, highLanes(first, second));
  }
}
