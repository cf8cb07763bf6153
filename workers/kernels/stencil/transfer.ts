// Restriction and interpolation between the rows of two multigrid levels.
import { COMPLEX, REAL } from "../simd/complex";
import { add, both, mul, readOne, readReal, Vector, writeOne } from "../simd/intrinsics";

/** A term of a weighted sum: the weight, then the index of the point. */
const TAP: usize = 16;

/** Gives a periodic row of `count` complex points a ghost at either end. */
export function wrap(row: usize, count: usize): void {
  writeOne(row - COMPLEX, readOne(row + (count - 1) * COMPLEX));
  writeOne(row + count * COMPLEX, readOne(row));
}

export function wrapReal(row: usize, count: usize): void {
  store<f64>(row - REAL, load<f64>(row + (count - 1) * REAL));
  store<f64>(row + count * REAL, load<f64>(row));
}

// @inline
function columnSum(below: usize, row: usize, above: usize, at: usize): Vector {
  const middle = readOne(row + at);
  return add(add(readOne(below + at), readOne(above + at)), add(middle, middle));
}

/** Full weighting, [1 2 1]/4 in both directions, for the coarse points from `first` to `end`. */
export function restrict(coarse: usize, below: usize, row: usize, above: usize, first: usize, end: usize): void {
  let left = columnSum(below, row, above, 2 * first * COMPLEX - COMPLEX);
  let at = first * COMPLEX;
  do {
    const middle = columnSum(below, row, above, 2 * at);
    const right = columnSum(below, row, above, 2 * at + COMPLEX);
    writeOne(coarse + at, add(mul(add(left, right), both(1 / 16.0)), mul(middle, both(1 / 8.0))));
    left = right;
    at += COMPLEX;
  } while (at < end * COMPLEX);
}

/**
 * Adds the linear interpolant of the mean of two coarse rows, which may be one, of `intervals` intervals. The points
 * that the next half-sweep overwrites unread can be left out.
 */
export function interpolate(row: usize, below: usize, above: usize, intervals: usize, even: bool, odd: bool): void {
  let left = add(readOne(below), readOne(above));
  let at: usize = 0;
  do {
    const right = add(readOne(below + at + COMPLEX), readOne(above + at + COMPLEX));
    const point = row + 2 * at;
    if (even) writeOne(point, add(readOne(point), mul(left, both(0.5))));
    if (odd) writeOne(point + COMPLEX, add(readOne(point + COMPLEX), mul(add(left, right), both(0.25))));
    left = right;
    at += COMPLEX;
  } while (at < intervals * COMPLEX);
}

/** Each of `count` complex points becomes, or gains, the weighted sum of `width` points of `source`. */
export function gather(target: usize, source: usize, taps: usize, width: usize, count: usize, accumulate: bool): void {
  for (let at: usize = 0; at < count * COMPLEX; at += COMPLEX) {
    let sum = accumulate ? readOne(target + at) : both(0);
    for (const end = taps + width * TAP; taps < end; taps += TAP) {
      sum = add(sum, mul(readReal(taps), readOne(source + load<u32>(taps, REAL) * COMPLEX)));
    }
    writeOne(target + at, sum);
  }
}

export function gatherReal(target: usize, source: usize, taps: usize, width: usize, count: usize): void {
  for (let at: usize = 0; at < count * REAL; at += REAL) {
    let sum: f64 = 0;
    for (const end = taps + width * TAP; taps < end; taps += TAP) {
      sum += load<f64>(taps) * load<f64>(source + load<u32>(taps, REAL) * REAL);
    }
    store<f64>(target + at, sum);
  }
}
