// What surrounds the Fourier transform: factors, the folds of the sine and cosine forms, and moving columns about.
import { overTwiddle, TWIDDLE, timesStored, timesStoredConjugate, timesTwiddle } from "./inline/butterflies";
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
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    v128.store(target + at, timesStored(v128.load(source + at), factors + at));
  }
}

export function multiplyConjugate(target: usize, source: usize, factors: usize, count: usize): void {
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    v128.store(target + at, timesStoredConjugate(v128.load(source + at), factors + at));
  }
}

/** table_j = exp(-i time omega_j) / divisor. It works in pairs, so it may write one value past an odd count. */
export function fillPhases(table: usize, omegas: usize, time: f64, divisor: f64, count: usize): void {
  const divisors = f64x2.splat(divisor);
  for (let at: usize = 0; at < count * REAL; at += 2 * REAL) {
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
  }
}

/** a + b for an even line, a - b for an odd one. */
// @inline
function alike(odd: bool, a: v128, b: v128): v128 {
  return odd ? sub(a, b) : add(a, b);
}

// @inline
function unlike(odd: bool, a: v128, b: v128): v128 {
  return odd ? add(a, b) : sub(a, b);
}

// @inline
function foldEnds(odd: bool, target: usize, source: usize, half: usize): void {
  const first = v128.load(source);
  const middle = v128.load(source + half);
  const last = v128.load(source + 2 * half);
  const zero = f64x2.splat(0);
  v128.store(target, odd ? timesI(mul(middle, f64x2.splat(-2))) : sub(first, last));
  v128.store(target + half, odd ? zero : add(middle, middle));
  v128.store(target + 2 * half, odd ? zero : add(first, last));
}

// @inline
function foldRange(
  odd: bool,
  target: usize,
  source: usize,
  half: usize,
  twiddles: usize,
  from: usize,
  to: usize,
): void {
  if (from === 0) foldEnds(odd, target, source, half);
  for (let at = max(from, 1) * COMPLEX; at < to * COMPLEX; at += COMPLEX) {
    const outerLow = v128.load(source + at);
    const outerHigh = v128.load(source + 2 * half - at);
    const innerLow = v128.load(source + half - at);
    const innerHigh = v128.load(source + half + at);
    const outer = unlike(odd, outerLow, outerHigh);
    const inner = unlike(odd, innerLow, innerHigh);
    v128.store(target + 2 * half - at, alike(odd, outerHigh, outerLow));
    v128.store(target + half + at, alike(odd, innerHigh, innerLow));
    v128.store(target + at, timesTwiddle(alike(odd, outer, timesI(inner)), twiddles, (at / COMPLEX) * TWIDDLE));
    v128.store(
      target + half - at,
      timesTwiddle(alike(odd, inner, timesI(outer)), twiddles, ((half - at) / COMPLEX) * TWIDDLE),
    );
  }
}

/**
 * One split-radix step on x_0 .. x_2m, extended to an even (s = 1) or odd (s = -1) line. With d_j = x_j - s x_(2m-j),
 * the first m points become (d_j + i s d_(m-j)) exp(-i pi j / 2m), whose DFT holds the modes 1, 5, 9 and so on.
 * The other m + 1 become a line of the same symmetry, which holds the even modes. j runs over a part of 0 .. m/2.
 */
export function fold(target: usize, source: usize, m: usize, twiddles: usize, odd: bool, from: usize, to: usize): void {
  if (odd) foldRange(true, target, source, m * COMPLEX, twiddles, from, to);
  else foldRange(false, target, source, m * COMPLEX, twiddles, from, to);
}

// @inline
function unfoldEnds(odd: bool, line: usize, half: usize): void {
  const once = v128.load(line);
  const difference = add(once, once);
  const middle = v128.load(line + half);
  const sum = v128.load(line + 2 * half);
  const zero = f64x2.splat(0);
  v128.store(line, odd ? zero : add(sum, difference));
  v128.store(line + half, odd ? timesI(difference) : middle);
  v128.store(line + 2 * half, odd ? zero : sub(sum, difference));
}

// @inline
function unfoldRange(odd: bool, line: usize, half: usize, twiddles: usize, from: usize, to: usize): void {
  if (from === 0) unfoldEnds(odd, line, half);
  for (let at = max(from, 1) * COMPLEX; at < to * COMPLEX; at += COMPLEX) {
    const first = overTwiddle(v128.load(line + at), twiddles, (at / COMPLEX) * TWIDDLE);
    const second = overTwiddle(v128.load(line + half - at), twiddles, ((half - at) / COMPLEX) * TWIDDLE);
    const outer = unlike(odd, first, timesI(second));
    const inner = unlike(odd, second, timesI(first));
    const outerSum = v128.load(line + 2 * half - at);
    const innerSum = v128.load(line + half + at);
    v128.store(line + at, alike(odd, outer, outerSum));
    v128.store(line + half - at, alike(odd, inner, innerSum));
    v128.store(line + half + at, unlike(odd, innerSum, inner));
    v128.store(line + 2 * half - at, unlike(odd, outerSum, outer));
  }
}

/** Undoes `fold`, given m times its first part and 2m times its second. The result is 4m times the line. */
export function unfold(line: usize, m: usize, twiddles: usize, odd: bool, from: usize, to: usize): void {
  if (odd) unfoldRange(true, line, m * COMPLEX, twiddles, from, to);
  else unfoldRange(false, line, m * COMPLEX, twiddles, from, to);
}

/** target_j = weight_j source_(index_j), with real weights. */
export function pick(target: usize, source: usize, indices: usize, weights: usize, count: usize): void {
  for (let j: usize = 0; j < count; j++) {
    const weight = v128.load64_splat(weights + j * REAL);
    const value = mul(v128.load(source + load<u32>(indices + j * INDEX) * COMPLEX), weight);
    // A weight of zero must give zero, whatever the source holds.
    v128.store(target + j * COMPLEX, v128.and(value, f64x2.ne(weight, f64x2.splat(0))));
  }
}

/** Copies `columns` neighbouring columns, whose points lie `stride` bytes apart, into lines that lie `pitch` apart. */
export function gather(lines: usize, pitch: usize, source: usize, stride: usize, columns: usize, count: usize): void {
  for (let index: usize = 0; index < count; index++) {
    const row = source + index * stride;
    let line = lines + index * COMPLEX;
    for (let at = row; at < row + columns * COMPLEX; at += COMPLEX) {
      v128.store(line, v128.load(at));
      line += pitch;
    }
  }
}

export function scatter(target: usize, stride: usize, lines: usize, pitch: usize, columns: usize, count: usize): void {
  for (let index: usize = 0; index < count; index++) {
    const row = target + index * stride;
    let line = lines + index * COMPLEX;
    for (let at = row; at < row + columns * COMPLEX; at += COMPLEX) {
      v128.store(at, v128.load(line));
      line += pitch;
    }
  }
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
