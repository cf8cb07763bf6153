// The block transform of the Galerkin form, around a plain FFT, and the solves between its two halves. A line holds
// one run of complex values per degree. Real data travels as two lines in one: the transform is a real matrix.
import { COMPLEX, REAL, timesI } from "../simd/complex";
import { add, LANES, mul, pointsAfter, readOne, readReals, sub, Vector, writeOne } from "../simd/intrinsics";
import { COSINE, FIRST_BIN, FIRST_MODE, MATRICES, SECOND_BIN, SECOND_MODE, SINE } from "./pair-layout";

/** The bytes of a field of an entry. */
const FIELD: usize = LANES * REAL;

/** The points of a run that the words at `places` name. */
// @inline
function gather(run: usize, places: usize): Vector {
  let points = readOne(run + load<usize>(places));
  if (LANES === 1) return points;
  // @unroll
  for (let lane: usize = 1; lane < LANES; lane++)
    points = pointsAfter(points, readOne(run + load<usize>(places + lane * REAL)));
  return points;
}

// @inline
function scatter(run: usize, places: usize, points: Vector): void {
  writeOne(run + load<usize>(places), points);
  if (LANES === 1) return;
  // @unroll
  for (let lane: usize = 1; lane < LANES; lane++) {
    points = pointsAfter(points, points);
    writeOne(run + load<usize>(places + lane * REAL), points);
  }
}

/** A row of a matrix (`step` 1) or a column (`step` = `size`), times a vector. */
// @inline
function inner(size: usize, entries: usize, step: usize, v0: Vector, v1: Vector, v2: Vector, v3: Vector): Vector {
  let sum = add(mul(readReals(entries), v0), mul(readReals(entries + step * FIELD), v1));
  if (size > 2) sum = add(sum, mul(readReals(entries + 2 * step * FIELD), v2));
  if (size > 3) sum = add(sum, mul(readReals(entries + 3 * step * FIELD), v3));
  return sum;
}

// @inline
function storeProduct(
  size: usize,
  modes: usize,
  places: usize,
  run: usize,
  matrix: usize,
  v0: Vector,
  v1: Vector,
  v2: Vector,
  v3: Vector,
): void {
  scatter(modes, places, inner(size, matrix, 1, v0, v1, v2, v3));
  scatter(modes + run, places, inner(size, matrix + size * FIELD, 1, v0, v1, v2, v3));
  if (size > 2) scatter(modes + 2 * run, places, inner(size, matrix + 2 * size * FIELD, 1, v0, v1, v2, v3));
  if (size > 3) scatter(modes + 3 * run, places, inner(size, matrix + 3 * size * FIELD, 1, v0, v1, v2, v3));
}

// @inline
function cosinePart(first: Vector, second: Vector, cosine: Vector, sine: Vector): Vector {
  return sub(mul(cosine, add(first, second)), mul(sine, timesI(sub(first, second))));
}

// @inline
function sinePart(first: Vector, second: Vector, cosine: Vector, sine: Vector): Vector {
  return add(mul(sine, add(first, second)), mul(cosine, timesI(sub(first, second))));
}

// @inline
function mixSize(size: usize, modes: usize, bins: usize, cells: usize, table: usize): void {
  const run = cells * COMPLEX;
  const matrixBytes = size * size * FIELD;
  let entry = table;
  for (let pair: usize = 0; pair <= cells >> 1; pair += LANES, entry += MATRICES * FIELD + 2 * matrixBytes) {
    const first = entry + FIRST_BIN * FIELD;
    const second = entry + SECOND_BIN * FIELD;
    const a0 = gather(bins, first);
    const b0 = gather(bins, second);
    const a1 = gather(bins + run, first);
    const b1 = gather(bins + run, second);
    const a2 = size > 2 ? gather(bins + 2 * run, first) : a0;
    const b2 = size > 2 ? gather(bins + 2 * run, second) : a0;
    const a3 = size > 3 ? gather(bins + 3 * run, first) : a0;
    const b3 = size > 3 ? gather(bins + 3 * run, second) : a0;
    const cosine = readReals(entry + COSINE * FIELD);
    const sine = readReals(entry + SINE * FIELD);
    const cos0 = cosinePart(a0, b0, cosine, sine);
    const sin0 = sinePart(a0, b0, cosine, sine);
    const cos1 = cosinePart(a1, b1, cosine, sine);
    const sin1 = sinePart(a1, b1, cosine, sine);
    const cos2 = cosinePart(a2, b2, cosine, sine);
    const sin2 = sinePart(a2, b2, cosine, sine);
    const cos3 = cosinePart(a3, b3, cosine, sine);
    const sin3 = sinePart(a3, b3, cosine, sine);
    const matrix = entry + MATRICES * FIELD;
    storeProduct(size, modes, entry + FIRST_MODE * FIELD, run, matrix, sin0, cos1, sin2, cos3);
    storeProduct(size, modes, entry + SECOND_MODE * FIELD, run, matrix + matrixBytes, cos0, sin1, cos2, sin3);
  }
}

/** From the FFT of each degree to the eigenvectors' coefficients. `size` is the degree + 1. */
export function mix(modes: usize, bins: usize, cells: usize, size: usize, table: usize): void {
  if (size === 2) mixSize(2, modes, bins, cells, table);
  else if (size === 3) mixSize(3, modes, bins, cells, table);
  else mixSize(4, modes, bins, cells, table);
}

// @inline
function storeBins(run: usize, entry: usize, cos: Vector, sin: Vector, cosine: Vector, sine: Vector): void {
  const sum = add(mul(cosine, cos), mul(sine, sin));
  const difference = timesI(sub(mul(sine, cos), mul(cosine, sin)));
  scatter(run, entry + FIRST_BIN * FIELD, add(sum, difference));
  scatter(run, entry + SECOND_BIN * FIELD, sub(sum, difference));
}

// @inline
function unmixSize(size: usize, bins: usize, modes: usize, cells: usize, table: usize): void {
  const run = cells * COMPLEX;
  const matrixBytes = size * size * FIELD;
  let entry = table;
  for (let pair: usize = 0; pair <= cells >> 1; pair += LANES, entry += MATRICES * FIELD + 2 * matrixBytes) {
    const first = entry + FIRST_MODE * FIELD;
    const firstMatrix = entry + MATRICES * FIELD;
    const a0 = gather(modes, first);
    const a1 = gather(modes + run, first);
    const a2 = size > 2 ? gather(modes + 2 * run, first) : a0;
    const a3 = size > 3 ? gather(modes + 3 * run, first) : a0;
    const sin0 = inner(size, firstMatrix, size, a0, a1, a2, a3);
    const cos1 = inner(size, firstMatrix + FIELD, size, a0, a1, a2, a3);
    const sin2 = size > 2 ? inner(size, firstMatrix + 2 * FIELD, size, a0, a1, a2, a3) : a0;
    const cos3 = size > 3 ? inner(size, firstMatrix + 3 * FIELD, size, a0, a1, a2, a3) : a0;
    const second = entry + SECOND_MODE * FIELD;
    const secondMatrix = firstMatrix + matrixBytes;
    const b0 = gather(modes, second);
    const b1 = gather(modes + run, second);
    const b2 = size > 2 ? gather(modes + 2 * run, second) : b0;
    const b3 = size > 3 ? gather(modes + 3 * run, second) : b0;
    const cosine = readReals(entry + COSINE * FIELD);
    const sine = readReals(entry + SINE * FIELD);
    storeBins(bins, entry, inner(size, secondMatrix, size, b0, b1, b2, b3), sin0, cosine, sine);
    storeBins(bins + run, entry, cos1, inner(size, secondMatrix + FIELD, size, b0, b1, b2, b3), cosine, sine);
    if (size > 2)
      storeBins(bins + 2 * run, entry, inner(size, secondMatrix + 2 * FIELD, size, b0, b1, b2, b3), sin2, cosine, sine);
    if (size > 3)
      storeBins(bins + 3 * run, entry, cos3, inner(size, secondMatrix + 3 * FIELD, size, b0, b1, b2, b3), cosine, sine);
  }
}

/** The adjoint of `mix`. */
export function unmix(bins: usize, modes: usize, cells: usize, size: usize, table: usize): void {
  if (size === 2) unmixSize(2, bins, modes, cells, table);
  else if (size === 3) unmixSize(3, bins, modes, cells, table);
  else unmixSize(4, bins, modes, cells, table);
}
