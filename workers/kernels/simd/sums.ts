// Sums that round alike at every width. A run is dealt out to four points, whatever a vector holds:
//
//   let total = both(0);
//   for (let first: usize = 0; first < SUM; first += VECTOR) {
//     let sums = both(0);
//     for (let at = first; at < bytes; at += SUM) sums = add(sums, keepPoints(term(at), bytes - at));
//     total = addPoints(total, sums);
//   }
import { add, differs, greater, highHalf, isAnySet, keepUpTo, LANES, lowHalf, pointsAfter, Vector } from "./intrinsics";

export const SUM: usize = 64;

/** `keepUpTo` for a run of whole points, which costs nothing where a vector is one point. */
// @inline
export function keepPoints(a: Vector, bytes: usize): Vector {
  return LANES === 1 ? a : keepUpTo(a, bytes);
}

/** Adds the points of a, one after the other, to the first point of `total`. Its other points mean nothing. */
// @inline
export function addPoints(total: Vector, a: Vector): Vector {
  // @unroll
  for (let lane: usize = 0; lane < LANES; lane++) {
    total = add(total, a);
    a = pointsAfter(a, a);
  }
  return total;
}

/** In every point, the greatest of the low halves and the greatest of the high halves. No number may be NaN. */
// @inline
export function greatestPoint(a: Vector): Vector {
  // @unroll
  for (let lane: usize = 1; lane < LANES; lane++) a = greater(a, pointsAfter(a, a));
  return a;
}

// @inline
export function greatestOf(a: Vector): f64 {
  return max(lowHalf(greatestPoint(a)), highHalf(greatestPoint(a)));
}

// @inline
export function isAnyNaN(a: Vector): bool {
  return isAnySet(differs(a, a));
}
