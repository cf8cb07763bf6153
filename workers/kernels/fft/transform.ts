// The factors that a transform's coefficients are multiplied by.
import { COMPLEX, overParts, REAL, timesParts, writeParts } from "../simd/complex";
import {
  add,
  bitAnd,
  both,
  complex,
  differs,
  div,
  keepUpTo,
  mul,
  read,
  readImaginaryParts,
  readReal,
  readRealParts,
  readReals,
  VECTOR,
  Vector,
  writeUpTo,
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

export function multiply(target: usize, source: usize, factors: usize, count: usize): void {
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const product = timesParts(read(source + at), readRealParts(factors + at), readImaginaryParts(factors + at));
    writeUpTo(target + at, product, bytes - at);
  }
}

export function multiplyConjugate(target: usize, source: usize, factors: usize, count: usize): void {
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const product = overParts(read(source + at), readRealParts(factors + at), readImaginaryParts(factors + at));
    writeUpTo(target + at, product, bytes - at);
  }
}

/** table_j = exp(-i time omega_j) / divisor */
export function fillPhases(table: usize, omegas: usize, time: f64, divisor: f64, count: usize): void {
  const bytes = count * REAL;
  const divisors = both(divisor);
  if (count === 0) return;
  let at: usize = 0;
  do {
    const angle = moderate(mul(keepUpTo(read(omegas + at), bytes - at), both(-time)));
    const turns = quarterTurns(angle);
    const rest = restOfAngle(angle, turns);
    const sine = nearSine(rest);
    const cosine = nearCosine(rest);
    // A rounded reciprocal would be wrong in the same direction for every mode, and the mass would drift.
    const re = div(turnedCosine(turns, sine, cosine), divisors);
    const im = div(turnedSine(turns, sine, cosine), divisors);
    writeParts(table + 2 * at, re, im, 2 * (bytes - at));
    at += VECTOR;
  } while (at < bytes);
}

/** Dividing by zero gives zero. */
// @inline
function withSymbol(value: Vector, symbol: Vector, divide: bool): Vector {
  return divide ? bitAnd(div(value, symbol), differs(symbol, both(0))) : mul(value, symbol);
}

/** Multiplies or divides each half of a point by its own offset plus the position's eigenvalue, and multiplies by `scale`. */
export function applyEigenvalues(
  line: usize,
  eigenvalues: usize,
  lowOffset: f64,
  highOffset: f64,
  scale: f64,
  divide: bool,
  count: usize,
): void {
  const bytes = count * COMPLEX;
  const offsets = complex(lowOffset, highOffset);
  const scales = both(scale);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const symbol = add(offsets, readReals(eigenvalues + at / 2));
    writeUpTo(line + at, withSymbol(mul(read(line + at), scales), symbol, divide), bytes - at);
  }
}

/** The same on a panel. A number's symbol is `offset` plus its row's eigenvalue in `down` plus its column's in `across`. */
export function applyEigenvaluesToPanel(
  panel: usize,
  stride: usize,
  width: usize,
  rows: usize,
  down: usize,
  across: usize,
  offset: f64,
  scale: f64,
  divide: bool,
): void {
  const scales = both(scale);
  for (let j: usize = 0; j < rows; j++) {
    const row = panel + j * stride;
    const offsets = add(both(offset), readReal(down + j * REAL));
    for (let at: usize = 0; at < width; at += VECTOR) {
      writeUpTo(row + at, withSymbol(mul(read(row + at), scales), add(offsets, read(across + at)), divide), width - at);
    }
  }
}
