// Moves values between lines and panels. A panel's rows are `width` bytes long.
import { COMPLEX, REAL } from "../simd/complex";
import {
  bitAnd,
  both,
  differs,
  LANES,
  mul,
  prefetch,
  read,
  readOne,
  readReal,
  readReals,
  transposeSquare,
  VECTOR,
  Vector,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";
import { indexAt, readIndexed } from "./indexed";

// A weight of zero must give zero, whatever the source holds.
// @inline
function weighted(value: Vector, weight: Vector): Vector {
  return bitAnd(mul(value, weight), differs(weight, both(0)));
}

/** target_j = weight_j source_(index_j), with real weights. */
export function pick(target: usize, source: usize, indices: usize, weights: usize, count: usize): void {
  for (let j: usize = 0; j < count; j += LANES) {
    const value = weighted(readIndexed(source, indices, j), readReals(weights + j * REAL));
    writeUpTo(target + j * COMPLEX, value, (count - j) * COMPLEX);
  }
}

/** `pick` on the rows of a panel. */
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
    const row = source + indexAt(indices, j) * sourceStride;
    const weight = readReal(weights + j * REAL);
    for (let at: usize = 0; at < width; at += VECTOR) {
      writeUpTo(target + j * targetStride + at, weighted(read(row + at), weight), width - at);
    }
  }
}

/** The processor does not foresee reads that lie a row of the grid apart. */
const ROWS_AHEAD: usize = 8;

export function copyRows(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  width: usize,
  rows: usize,
): void {
  for (let j: usize = 0; j < rows; j++) {
    for (let at: usize = 0; at < width; at += VECTOR) {
      prefetch(source + ROWS_AHEAD * sourceStride + at);
      writeUpTo(target + at, read(source + at), width - at);
    }
    target += targetStride;
    source += sourceStride;
  }
}

/** Moves between a panel and lines, in the order of the panel's rows. */
// @inline
function transpose(
  gathers: bool,
  lines: usize,
  pitch: usize,
  panel: usize,
  stride: usize,
  columns: usize,
  rows: usize,
): void {
  const squareRows = rows - (rows % LANES);
  const squareColumns = columns - (columns % LANES);
  for (let row: usize = 0; row < squareRows; row += LANES) {
    for (let column: usize = 0; column < squareColumns; column += LANES) {
      const inLines = lines + column * pitch + row * COMPLEX;
      const inPanel = panel + row * stride + column * COMPLEX;
      // @unroll
      for (let lane: usize = 0; lane < LANES; lane++) prefetch(inPanel + (ROWS_AHEAD + lane) * stride);
      if (gathers) transposeSquare(inLines, pitch, inPanel, stride);
      else transposeSquare(inPanel, stride, inLines, pitch);
    }
  }
  for (let row: usize = squareColumns < columns ? 0 : squareRows; row < rows; row++) {
    for (let column: usize = row < squareRows ? squareColumns : 0; column < columns; column++) {
      const inLines = lines + column * pitch + row * COMPLEX;
      const inPanel = panel + row * stride + column * COMPLEX;
      if (gathers) writeOne(inLines, readOne(inPanel));
      else writeOne(inPanel, readOne(inLines));
    }
  }
}

/** Copies `columns` neighbouring columns, whose points lie `stride` bytes apart, into lines that lie `pitch` apart. */
export function gather(lines: usize, pitch: usize, source: usize, stride: usize, columns: usize, count: usize): void {
  transpose(true, lines, pitch, source, stride, columns, count);
}

export function scatter(target: usize, stride: usize, lines: usize, pitch: usize, columns: usize, count: usize): void {
  transpose(false, lines, pitch, target, stride, columns, count);
}
