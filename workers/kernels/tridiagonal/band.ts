// Gaussian elimination without pivoting in a complex band matrix. A row holds 2 `reach` + 1 entries around its diagonal.
import { COMPLEX, reciprocal, times, timesSplit } from "../simd/complex";
import { flush } from "../simd/flush";
import { bitXor, complex, highLanes, lowLanes, readOne, sub, Vector, writeOne } from "../simd/intrinsics";

// @inline
function diagonalOf(band: usize, reach: usize, row: usize): usize {
  return band + (row * (2 * reach + 1) + reach) * COMPLEX;
}

/** Eliminates below one pivot. The multipliers take the place of the zeros, and the reciprocal that of the pivot. */
export function eliminate(band: usize, reach: usize, size: usize, row: usize): void {
  const pivot = diagonalOf(band, reach, row);
  const inverse = reciprocal(readOne(pivot));
  const count = min(reach, size - 1 - row);
  writeOne(pivot, inverse);
  for (let below: usize = 1; below <= count; below++) {
    const entry = diagonalOf(band, reach, row + below) - below * COMPLEX;
    const multiplier = flush(times(readOne(entry), inverse));
    writeOne(entry, multiplier);
    const re = lowLanes(multiplier, multiplier);
    const im = bitXor(highLanes(multiplier, multiplier), complex(-0.0, 0));
    for (let at = COMPLEX; at <= count * COMPLEX; at += COMPLEX) {
      writeOne(entry + at, sub(readOne(entry + at), timesSplit(readOne(pivot + at), re, im)));
    }
  }
}

// @inline
function minusProducts(sum: Vector, entries: usize, values: usize, count: usize): Vector {
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    sum = sub(sum, times(readOne(entries + at), readOne(values + at)));
  }
  return sum;
}

/** Turns a right side into the solution. */
export function substitute(x: usize, band: usize, reach: usize, size: usize): void {
  for (let row: usize = 0; row < size; row++) {
    const count = min(reach, row);
    const value = x + row * COMPLEX;
    const entries = diagonalOf(band, reach, row) - count * COMPLEX;
    writeOne(value, minusProducts(readOne(value), entries, value - count * COMPLEX, count));
  }
  for (let done: usize = 0; done < size; done++) {
    const row = size - 1 - done;
    const value = x + row * COMPLEX;
    const pivot = diagonalOf(band, reach, row);
    const rest = minusProducts(readOne(value), pivot + COMPLEX, value + COMPLEX, min(reach, done));
    writeOne(value, times(rest, readOne(pivot)));
  }
}
