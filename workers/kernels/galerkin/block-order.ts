// Makhoul's order, in which a plain FFT gives a transform between walls: the even cells, then the odd ones backwards.
// `sign` is that of a run's reflection in a wall. With `sign` 0 the axis is periodic and keeps its order.
import { COMPLEX } from "../simd/complex";
import { bitXor, both, LANES, prefetch, read, VECTOR, Vector, writeUpTo } from "../simd/intrinsics";
import { readLines, writeLines } from "../tridiagonal/across";

/** Between `count` points of each line and as many rows of adjacent columns. Meanwhile it asks for the next columns. */
// @inline
function transpose(
  lines: usize,
  lineStride: usize,
  rows: usize,
  rowStride: usize,
  columns: usize,
  count: usize,
  flip: Vector,
  toLines: bool,
): void {
  for (let left = count; <isize>left > 0; left -= LANES, rows += LANES * rowStride, lines += VECTOR) {
    let line = lines;
    let at = rows;
    const end = rows + columns * COMPLEX;
    do {
      if (LANES > 1 && toLines && columns > 1)
        prefetch(at + (((at - rows) / COMPLEX) % LANES) * rowStride + columns * COMPLEX);
      if (toLines) writeUpTo(line, bitXor(readLines(at, rowStride, left), flip), left * COMPLEX);
      else writeLines(at, rowStride, bitXor(read(line), flip), left);
      line += lineStride;
      at += COMPLEX;
    } while (at !== end);
  }
}

// @inline
function reorder(
  lines: usize,
  lineStride: usize,
  field: usize,
  cellStride: usize,
  columns: usize,
  cells: usize,
  sign: f64,
  toLines: bool,
): void {
  const odd = sign === 0 ? 0 : cells >> 1;
  const step = sign === 0 ? cellStride : 2 * cellStride;
  transpose(lines, lineStride, field, step, columns, cells - odd, both(0), toLines);
  const lastOdd = field + odd * step - cellStride;
  transpose(
    lines + (cells - odd) * COMPLEX,
    lineStride,
    lastOdd,
    0 - step,
    columns,
    odd,
    both(sign < 0 ? -0.0 : 0),
    toLines,
  );
}

/** Puts one run in that order. */
export function fold(target: usize, source: usize, cells: usize, sign: f64): void {
  reorder(target, 0, source, COMPLEX, 1, cells, sign, true);
}

export function unfold(target: usize, source: usize, cells: usize, sign: f64): void {
  reorder(source, 0, target, COMPLEX, 1, cells, sign, false);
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
  reorder(lines, lineStride, source, cellStride, columns, cells, sign, true);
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
  reorder(lines, lineStride, target, cellStride, columns, cells, sign, false);
}
