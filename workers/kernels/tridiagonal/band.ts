// Gaussian elimination without pivoting in a complex band matrix. A row holds 2 `reach` + 1 entries around its diagonal.
import { COMPLEX, reciprocal, times, timesI, timesSplit } from "../simd/complex";
import { flush } from "../simd/flush";
import {
  add,
  both,
  highLanes,
  lowLanes,
  read,
  readOne,
  sub,
  VECTOR,
  Vector,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";
import { addPoints, keepPoints, SUM } from "../simd/sums";

// @inline
function diagonalOf(band: usize, reach: usize, row: usize): usize {
  return band + (row * (2 * reach + 1) + reach) * COMPLEX;
}

/** Eliminates below one pivot. The multipliers take the place of the zeros, and the reciprocal that of the pivot. */
export function eliminate(band: usize, reach: usize, size: usize, row: usize): void {
  const pivot = diagonalOf(band, reach, row);
  const inverse = reciprocal(readOne(pivot));
  const count = min(reach, size - 1 - row);
  const end = (count + 1) * COMPLEX;
  writeOne(pivot, inverse);
  for (let below: usize = 1; below <= count; below++) {
    const entry = diagonalOf(band, reach, row + below) - below * COMPLEX;
    const multiplier = flush(times(readOne(entry), inverse));
    writeOne(entry, multiplier);
    const re = lowLanes(multiplier, multiplier);
    const im = timesI(highLanes(multiplier, multiplier));
    for (let at = COMPLEX; at < end; at += VECTOR) {
      writeUpTo(entry + at, sub(read(entry + at), timesSplit(read(pivot + at), re, im)), end - at);
    }
  }
}

/** In the first point. */
// @inline
function sumOfProducts(entries: usize, values: usize, count: usize): Vector {
  const bytes = count * COMPLEX;
  let total = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let sums = both(0);
    for (let at = first; at < bytes; at += SUM) {
      sums = add(sums, keepPoints(times(read(entries + at), read(values + at)), bytes - at));
    }
    total = addPoints(total, sums);
  }
  return total;
}

/** Turns a right side into the solution. */
export function substitute(x: usize, band: usize, reach: usize, size: usize): void {
  for (let row: usize = 0; row < size; row++) {
    const count = min(reach, row);
    const value = x + row * COMPLEX;
    const entries = diagonalOf(band, reach, row) - count * COMPLEX;
    writeOne(value, sub(readOne(value), sumOfProducts(entries, value - count * COMPLEX, count)));
  }
  for (let done: usize = 0; done < size; done++) {
    const row = size - 1 - done;
    const value = x + row * COMPLEX;
    const pivot = diagonalOf(band, reach, row);
    const rest = sub(readOne(value), sumOfProducts(pivot + COMPLEX, value + COMPLEX, min(reach, done)));
    writeOne(value, times(rest, readOne(pivot)));
  }
}
