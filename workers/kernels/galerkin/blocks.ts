// The block transform of the Galerkin form, around a plain FFT, and the solves between its two halves. A line holds
// one run of complex values per degree. Real data travels as two lines in one: the transform is a real matrix.
import { COMPLEX, REAL, timesI } from "../simd/complex";
import { add, bitXor, both, mul, readOne, readReal, sub, Vector, writeOne } from "../simd/intrinsics";

// An entry of the table of pairs: where the two bins lie, where their modes go, a rotation, and two square matrices.
const FIRST_BIN: usize = 0;
const SECOND_BIN: usize = 4;
const FIRST_MODE: usize = 8;
const SECOND_MODE: usize = 12;
const COSINE: usize = 16;
const SINE: usize = 24;
const MATRICES: usize = 32;

/** Makhoul's order: the even cells, then the odd ones backwards. With `sign` 0 the axis is periodic and keeps its order. */
// @inline
function foldedPlace(cell: usize, cells: usize, sign: f64): usize {
  if (sign === 0) return cell;
  return cell & 1 ? cells - 1 - (cell >> 1) : cell >> 1;
}

// @inline
function foldedSign(cell: usize, sign: f64): Vector {
  return both(sign < 0 && cell & 1 ? -0.0 : 0);
}

/** Puts one run in Makhoul's order. `sign` is that of its reflection in a wall. */
export function fold(target: usize, source: usize, cells: usize, sign: f64): void {
  const flip = foldedSign(1, sign);
  const last = target + (cells - 1) * COMPLEX;
  for (let at: usize = 0; at < (cells >> 1) * COMPLEX; at += COMPLEX) {
    writeOne(target + at, readOne(source + 2 * at));
    writeOne(last - at, bitXor(readOne(source + 2 * at + COMPLEX), flip));
  }
  if (cells & 1) writeOne(target + (cells >> 1) * COMPLEX, readOne(source + (cells - 1) * COMPLEX));
}

export function unfold(target: usize, source: usize, cells: usize, sign: f64): void {
  const flip = foldedSign(1, sign);
  const last = source + (cells - 1) * COMPLEX;
  for (let at: usize = 0; at < (cells >> 1) * COMPLEX; at += COMPLEX) {
    writeOne(target + 2 * at, readOne(source + at));
    writeOne(target + 2 * at + COMPLEX, bitXor(readOne(last - at), flip));
  }
  if (cells & 1) writeOne(target + (cells - 1) * COMPLEX, readOne(source + (cells >> 1) * COMPLEX));
}

/** Like `fold`, for adjacent columns of a field, each into a line of its own. */
export function foldColumns(
  lines: usize,
  lineStride: usize,
  source: usize,
  cellStride: usize,
  columns: usize,
  cells: usize,
  sign: f64,
): void {
  for (let cell: usize = 0; cell < cells; cell++) {
    const flip = foldedSign(cell, sign);
    const from = source + cell * cellStride;
    let to = lines + foldedPlace(cell, cells, sign) * COMPLEX;
    for (let at = from; at < from + columns * COMPLEX; at += COMPLEX) {
      writeOne(to, bitXor(readOne(at), flip));
      to += lineStride;
    }
  }
}

export function unfoldColumns(
  target: usize,
  cellStride: usize,
  lines: usize,
  lineStride: usize,
  columns: usize,
  cells: usize,
  sign: f64,
): void {
  for (let cell: usize = 0; cell < cells; cell++) {
    const flip = foldedSign(cell, sign);
    const to = target + cell * cellStride;
    let from = lines + foldedPlace(cell, cells, sign) * COMPLEX;
    for (let at = to; at < to + columns * COMPLEX; at += COMPLEX) {
      writeOne(at, bitXor(readOne(from), flip));
      from += lineStride;
    }
  }
}

/** A row of a matrix (`step` 1) or a column (`step` = `size`), times a vector. */
// @inline
function inner(size: usize, entries: usize, step: usize, v0: Vector, v1: Vector, v2: Vector, v3: Vector): Vector {
  let sum = add(mul(readReal(entries), v0), mul(readReal(entries + step * REAL), v1));
  if (size > 2) sum = add(sum, mul(readReal(entries + 2 * step * REAL), v2));
  if (size > 3) sum = add(sum, mul(readReal(entries + 3 * step * REAL), v3));
  return sum;
}

// @inline
function storeProduct(
  size: usize,
  target: usize,
  run: usize,
  matrix: usize,
  v0: Vector,
  v1: Vector,
  v2: Vector,
  v3: Vector,
): void {
  writeOne(target, inner(size, matrix, 1, v0, v1, v2, v3));
  writeOne(target + run, inner(size, matrix + size * REAL, 1, v0, v1, v2, v3));
  if (size > 2) writeOne(target + 2 * run, inner(size, matrix + 2 * size * REAL, 1, v0, v1, v2, v3));
  if (size > 3) writeOne(target + 3 * run, inner(size, matrix + 3 * size * REAL, 1, v0, v1, v2, v3));
}

// @inline
function sumOfBins(first: usize, second: usize): Vector {
  return add(readOne(first), readOne(second));
}

// @inline
function turnedDifference(first: usize, second: usize): Vector {
  return timesI(sub(readOne(first), readOne(second)));
}

// @inline
function cosinePart(sum: Vector, difference: Vector, cosine: Vector, sine: Vector): Vector {
  return sub(mul(cosine, sum), mul(sine, difference));
}

// @inline
function sinePart(sum: Vector, difference: Vector, cosine: Vector, sine: Vector): Vector {
  return add(mul(sine, sum), mul(cosine, difference));
}

// @inline
function mixSize(size: usize, modes: usize, bins: usize, cells: usize, table: usize): void {
  const run = cells * COMPLEX;
  const matrixBytes = size * size * REAL;
  const entryBytes = MATRICES + 2 * matrixBytes;
  for (let entry = table; entry <= table + (cells >> 1) * entryBytes; entry += entryBytes) {
    const first = bins + load<u32>(entry, FIRST_BIN);
    const second = bins + load<u32>(entry, SECOND_BIN);
    const cosine = readReal(entry + COSINE);
    const sine = readReal(entry + SINE);
    const sum0 = sumOfBins(first, second);
    const difference0 = turnedDifference(first, second);
    const cos0 = cosinePart(sum0, difference0, cosine, sine);
    const sin0 = sinePart(sum0, difference0, cosine, sine);
    const sum1 = sumOfBins(first + run, second + run);
    const difference1 = turnedDifference(first + run, second + run);
    const cos1 = cosinePart(sum1, difference1, cosine, sine);
    const sin1 = sinePart(sum1, difference1, cosine, sine);
    const sum2 = size > 2 ? sumOfBins(first + 2 * run, second + 2 * run) : sum0;
    const difference2 = size > 2 ? turnedDifference(first + 2 * run, second + 2 * run) : sum0;
    const cos2 = cosinePart(sum2, difference2, cosine, sine);
    const sin2 = sinePart(sum2, difference2, cosine, sine);
    const sum3 = size > 3 ? sumOfBins(first + 3 * run, second + 3 * run) : sum0;
    const difference3 = size > 3 ? turnedDifference(first + 3 * run, second + 3 * run) : sum0;
    const cos3 = cosinePart(sum3, difference3, cosine, sine);
    const sin3 = sinePart(sum3, difference3, cosine, sine);
    storeProduct(size, modes + load<u32>(entry, FIRST_MODE), run, entry + MATRICES, sin0, cos1, sin2, cos3);
    storeProduct(
      size,
      modes + load<u32>(entry, SECOND_MODE),
      run,
      entry + MATRICES + matrixBytes,
      cos0,
      sin1,
      cos2,
      sin3,
    );
  }
}

/** From the FFT of each degree to the eigenvectors' coefficients. `size` is the degree + 1. */
export function mix(modes: usize, bins: usize, cells: usize, size: usize, table: usize): void {
  if (size === 2) mixSize(2, modes, bins, cells, table);
  else if (size === 3) mixSize(3, modes, bins, cells, table);
  else mixSize(4, modes, bins, cells, table);
}

// @inline
function storeBins(first: usize, second: usize, cos: Vector, sin: Vector, cosine: Vector, sine: Vector): void {
  const sum = add(mul(cosine, cos), mul(sine, sin));
  const difference = timesI(sub(mul(sine, cos), mul(cosine, sin)));
  writeOne(first, add(sum, difference));
  writeOne(second, sub(sum, difference));
}

// @inline
function unmixSize(size: usize, bins: usize, modes: usize, cells: usize, table: usize): void {
  const run = cells * COMPLEX;
  const matrixBytes = size * size * REAL;
  const entryBytes = MATRICES + 2 * matrixBytes;
  for (let entry = table; entry <= table + (cells >> 1) * entryBytes; entry += entryBytes) {
    const firstModes = modes + load<u32>(entry, FIRST_MODE);
    const firstMatrix = entry + MATRICES;
    const a0 = readOne(firstModes);
    const a1 = readOne(firstModes + run);
    const a2 = size > 2 ? readOne(firstModes + 2 * run) : a0;
    const a3 = size > 3 ? readOne(firstModes + 3 * run) : a0;
    const sin0 = inner(size, firstMatrix, size, a0, a1, a2, a3);
    const cos1 = inner(size, firstMatrix + REAL, size, a0, a1, a2, a3);
    const sin2 = size > 2 ? inner(size, firstMatrix + 2 * REAL, size, a0, a1, a2, a3) : a0;
    const cos3 = size > 3 ? inner(size, firstMatrix + 3 * REAL, size, a0, a1, a2, a3) : a0;
    const secondModes = modes + load<u32>(entry, SECOND_MODE);
    const secondMatrix = firstMatrix + matrixBytes;
    const b0 = readOne(secondModes);
    const b1 = readOne(secondModes + run);
    const b2 = size > 2 ? readOne(secondModes + 2 * run) : b0;
    const b3 = size > 3 ? readOne(secondModes + 3 * run) : b0;
    const first = bins + load<u32>(entry, FIRST_BIN);
    const second = bins + load<u32>(entry, SECOND_BIN);
    const cosine = readReal(entry + COSINE);
    const sine = readReal(entry + SINE);
    const cos0 = inner(size, secondMatrix, size, b0, b1, b2, b3);
    storeBins(first, second, cos0, sin0, cosine, sine);
    const sin1 = inner(size, secondMatrix + REAL, size, b0, b1, b2, b3);
    storeBins(first + run, second + run, cos1, sin1, cosine, sine);
    if (size > 2) {
      const cos2 = inner(size, secondMatrix + 2 * REAL, size, b0, b1, b2, b3);
      storeBins(first + 2 * run, second + 2 * run, cos2, sin2, cosine, sine);
    }
    if (size > 3) {
      const sin3 = inner(size, secondMatrix + 3 * REAL, size, b0, b1, b2, b3);
      storeBins(first + 3 * run, second + 3 * run, cos3, sin3, cosine, sine);
    }
  }
}

/** The adjoint of `mix`. */
export function unmix(bins: usize, modes: usize, cells: usize, size: usize, table: usize): void {
  if (size === 2) unmixSize(2, bins, modes, cells, table);
  else if (size === 3) unmixSize(3, bins, modes, cells, table);
  else unmixSize(4, bins, modes, cells, table);
}
