// What the iterative solvers measure on a run of points.
import { COMPLEX, REAL, sumLanes } from "../simd/complex";
import {
  add,
  bitOr,
  both,
  choose,
  greater,
  highHalf,
  integers,
  isAnySet,
  keepUpTo,
  lesser,
  lowHalf,
  mul,
  neg,
  read,
  readReal,
  sub,
  swapLanes,
  VECTOR,
} from "../simd/intrinsics";
import { raisePeaks, recordPeaks } from "../simd/peak";
import { addPoints, greatestOf, keepPoints, SUM } from "../simd/sums";

/** Raises two numbers to the largest real or imaginary parts of a and of b. */
export function raiseToPeaks(target: usize, a: usize, b: usize, count: usize): void {
  const bytes = count * COMPLEX;
  let peaks = both(0);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    peaks = raisePeaks(peaks, keepPoints(read(a + at), bytes - at), keepPoints(read(b + at), bytes - at));
  }
  recordPeaks(target, peaks);
}

/** Widens the interval at `target` to hold one or more real values. Returns whether they are all finite. */
export function widenInterval(target: usize, values: usize, count: usize): bool {
  const bytes = count * REAL;
  const last = readReal(values + bytes - REAL);
  let least = last;
  let most = last;
  // It stays zero for as long as the values are finite.
  let probe = both(0);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    let some = read(values + at);
    if (bytes - at < VECTOR) some = choose(keepUpTo(integers(-1), bytes - at), some, last);
    least = lesser(least, some);
    most = greater(most, some);
    probe = bitOr(probe, sub(some, some));
  }
  // Adding 0 gives a zero one sign, whichever came first.
  store<f64>(target, min(load<f64>(target), 0 - greatestOf(neg(least))));
  store<f64>(target, max(load<f64>(target, REAL), 0 + greatestOf(most)), REAL);
  return !isAnySet(probe);
}

/** Stores the sum of conj(a) b. */
export function innerProduct(target: usize, a: usize, b: usize, count: usize): void {
  const bytes = count * COMPLEX;
  let straightTotal = both(0);
  let crossedTotal = both(0);
  for (let first: usize = 0; first < SUM; first += VECTOR) {
    let straight = both(0);
    let crossed = both(0);
    for (let at = first; at < bytes; at += SUM) {
      const left = read(a + at);
      const right = read(b + at);
      straight = add(straight, keepPoints(mul(left, right), bytes - at));
      crossed = add(crossed, keepPoints(mul(left, swapLanes(right)), bytes - at));
    }
    straightTotal = addPoints(straightTotal, straight);
    crossedTotal = addPoints(crossedTotal, crossed);
  }
  store<f64>(target, sumLanes(straightTotal));
  store<f64>(target, lowHalf(crossedTotal) - highHalf(crossedTotal), REAL);
}
