// The sums of the spectral diagnostics. Four moments are taken at once: `weights` has two weights for each position,
// and `moreWeights` the other two. The columns of a panel are summed each on its own, and then added in order.
import { COMPLEX } from "../simd/complex";
import {
  add,
  both,
  highHalf,
  lowHalf,
  mul,
  read,
  readOne,
  readReals,
  swapLanes,
  VECTOR,
  Vector,
  writeOne,
} from "../simd/intrinsics";
import { addPoints, keepPoints, SUM } from "../simd/sums";

// @inline
function powerOf(value: Vector): Vector {
  const squares = mul(value, value);
  return add(squares, swapLanes(squares));
}

// @inline
function addToPair(pair: usize, scale: f64, total: Vector): void {
  writeOne(pair, add(readOne(pair), mul(total, both(scale))));
}

/** Adds `scale` times four weighted sums of |line_j|^2 to `sums`. */
export function addMoments(
  sums: usize,
  scale: f64,
  line: usize,
  count: usize,
  weights: usize,
  moreWeights: usize,
): void {
  const bytes = count * COMPLEX;
  let total = both(0);
  let moreTotal = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let some = both(0);
    let more = both(0);
    for (let at = first; at < bytes; at += SUM) {
      const power = powerOf(read(line + at));
      some = add(some, keepPoints(mul(power, read(weights + at)), bytes - at));
      more = add(more, keepPoints(mul(power, read(moreWeights + at)), bytes - at));
    }
    total = addPoints(total, some);
    moreTotal = addPoints(moreTotal, more);
  }
  addToPair(sums, scale, total);
  addToPair(sums + COMPLEX, scale, moreTotal);
}

/** The same for every column of a panel, times its real weight in `across`. */
export function addPanelMoments(
  sums: usize,
  scale: f64,
  panel: usize,
  stride: usize,
  width: usize,
  rows: usize,
  across: usize,
  weights: usize,
  moreWeights: usize,
): void {
  let total = both(0);
  let moreTotal = both(0);
  for (let at: usize = 0; at < width; at += VECTOR) {
    let some = both(0);
    let more = both(0);
    for (let j: usize = 0; j < rows; j++) {
      const power = powerOf(read(panel + j * stride + at));
      some = add(some, mul(power, readOne(weights + j * COMPLEX)));
      more = add(more, mul(power, readOne(moreWeights + j * COMPLEX)));
    }
    const columnWeights = readReals(across + at / 2);
    total = addPoints(total, keepPoints(mul(some, columnWeights), width - at));
    moreTotal = addPoints(moreTotal, keepPoints(mul(more, columnWeights), width - at));
  }
  addToPair(sums, scale, total);
  addToPair(sums + COMPLEX, scale, moreTotal);
}

/** The low half less the high half is the imaginary part of conj(a) b. */
// @inline
function crossed(a: usize, b: usize): Vector {
  return mul(read(a), swapLanes(read(b)));
}

// @inline
function addDifference(sum: usize, scale: f64, total: Vector): void {
  store<f64>(sum, load<f64>(sum) + scale * (lowHalf(total) - highHalf(total)));
}

/** Adds `scale` times the imaginary part of the sum of conj(a) b to `sum`. */
export function addCurrent(sum: usize, scale: f64, a: usize, b: usize, count: usize): void {
  const bytes = count * COMPLEX;
  let total = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let sums = both(0);
    for (let at = first; at < bytes; at += SUM) sums = add(sums, keepPoints(crossed(a + at, b + at), bytes - at));
    total = addPoints(total, sums);
  }
  addDifference(sum, scale, total);
}

/** The same for every column of two panels, times its real weight in `across`. */
export function addPanelCurrent(
  sum: usize,
  scale: f64,
  a: usize,
  b: usize,
  stride: usize,
  width: usize,
  rows: usize,
  across: usize,
): void {
  let total = both(0);
  for (let at: usize = 0; at < width; at += VECTOR) {
    let sums = both(0);
    for (let row = at; row < rows * stride; row += stride) sums = add(sums, crossed(a + row, b + row));
    total = addPoints(total, keepPoints(mul(sums, readReals(across + at / 2)), width - at));
  }
  addDifference(sum, scale, total);
}
