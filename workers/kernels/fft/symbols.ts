// Multiplies the coefficients of real fields by tables of a symbol.
import { COMPLEX, conjugate, timesParts } from "../simd/complex";
import {
  add,
  LANES,
  mul,
  prefetch,
  read,
  readImaginaryParts,
  readRealParts,
  readReals,
  VECTOR,
  writeUpTo,
} from "../simd/intrinsics";
import { indexAt, readIndexed } from "./indexed";

/** The processor does not foresee reads that lie a row of the grid apart. */
const ROWS_AHEAD: usize = 4;

/** A real factor for each point of a panel. `indices`, if given, name the table's row for each of the panel's, and a few more. */
// biome-ignore format: the panel, then the table
export function scalePanel(
  panel: usize, stride: usize, width: usize, rows: usize,
  table: usize, tableStride: usize, indices: usize,
): void {
  for (let j: usize = 0; j < rows; j++) {
    const row = panel + j * stride;
    const factors = table + (indices ? indexAt(indices, j) : j) * tableStride;
    const ahead = table + (indices ? indexAt(indices, j + ROWS_AHEAD) : j + ROWS_AHEAD) * tableStride;
    for (let at: usize = 0; at < width; at += VECTOR) {
      prefetch(ahead + at / 2);
      writeUpTo(row + at, mul(read(row + at), readReals(factors + at / 2)), width - at);
    }
  }
}

/** A complex factor for each point of a panel, or else a real one for each of a point's two numbers. */
// biome-ignore format: the panel, then the table
export function multiplyPanel(
  panel: usize, stride: usize, width: usize, rows: usize,
  table: usize, tableStride: usize, isComplex: bool,
): void {
  for (let j: usize = 0; j < rows; j++) {
    const row = panel + j * stride;
    const factors = table + j * tableStride;
    for (let at: usize = 0; at < width; at += VECTOR) {
      prefetch(factors + ROWS_AHEAD * tableStride + at);
      const value = read(row + at);
      const product = isComplex
        ? timesParts(value, readRealParts(factors + at), readImaginaryParts(factors + at))
        : mul(value, read(factors + at));
      writeUpTo(row + at, product, width - at);
    }
  }
}

/** target_j = a_j own_j + b_j conj(line_(mirrors_j)), where `own` is a part of the line. The target is no part of it. */
// biome-ignore format: the lines, then the tables
export function mixMirrors(
  target: usize, own: usize, line: usize, count: usize,
  mirrors: usize, a: usize, b: usize,
): void {
  for (let j: usize = 0; j < count; j += LANES) {
    const at = j * COMPLEX;
    const direct = timesParts(read(own + at), readRealParts(a + at), readImaginaryParts(a + at));
    const mirrored = conjugate(readIndexed(line, mirrors, j));
    const crossed = timesParts(mirrored, readRealParts(b + at), readImaginaryParts(b + at));
    writeUpTo(target + at, add(direct, crossed), (count - j) * COMPLEX);
  }
}
