// Gaussian elimination without pivoting in a complex band matrix. A row holds 2 `reach` + 1 entries around its diagonal.
import { COMPLEX, highLanes, lowLanes, reciprocal, sub, times, timesSplit } from "./inline/complex";
import { flush } from "./inline/flush";

// @inline
function diagonalOf(band: usize, reach: usize, row: usize): usize {
  return band + (row * (2 * reach + 1) + reach) * COMPLEX;
}

/** Eliminates below one pivot. The multipliers take the place of the zeros, and the reciprocal that of the pivot. */
export function eliminate(band: usize, reach: usize, size: usize, row: usize): void {
  const pivot = diagonalOf(band, reach, row);
  const inverse = reciprocal(v128.load(pivot));
  const count = min(reach, size - 1 - row);
  v128.store(pivot, inverse);
  for (let below: usize = 1; below <= count; below++) {
    const entry = diagonalOf(band, reach, row + below) - below * COMPLEX;
    const multiplier = flush(times(v128.load(entry), inverse));
    v128.store(entry, multiplier);
    const re = lowLanes(multiplier, multiplier);
    const im = v128.xor(highLanes(multiplier, multiplier), f64x2(-0.0, 0));
    for (let at = COMPLEX; at <= count * COMPLEX; at += COMPLEX) {
      v128.store(entry + at, sub(v128.load(entry + at), timesSplit(v128.load(pivot + at), re, im)));
    }
  }
}

// @inline
function minusProducts(sum: v128, entries: usize, values: usize, count: usize): v128 {
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    sum = sub(sum, times(v128.load(entries + at), v128.load(values + at)));
  }
  return sum;
}

/** Turns a right side into the solution. */
export function substitute(x: usize, band: usize, reach: usize, size: usize): void {
  for (let row: usize = 0; row < size; row++) {
    const count = min(reach, row);
    const value = x + row * COMPLEX;
    const entries = diagonalOf(band, reach, row) - count * COMPLEX;
    v128.store(value, minusProducts(v128.load(value), entries, value - count * COMPLEX, count));
  }
  for (let done: usize = 0; done < size; done++) {
    const row = size - 1 - done;
    const value = x + row * COMPLEX;
    const pivot = diagonalOf(band, reach, row);
    const rest = minusProducts(v128.load(value), pivot + COMPLEX, value + COMPLEX, min(reach, done));
    v128.store(value, times(rest, v128.load(pivot)));
  }
}
