// The bookkeeping of adaptive quadrature, for a run of points that each have their own integral over [0, 1].
import { add, mul, REAL, sub } from "./inline/complex";
import { both, choose } from "./inline/real";

const PAIR: usize = 2 * REAL;
/** A panel this narrow is rounding, whatever it holds. */
const NARROWEST: f64 = 1e-15;

/** Whether two estimates agree. */
// @inline
function agree(fine: v128, coarse: v128, tolerance: v128): v128 {
  return f64x2.le(f64x2.abs(sub(fine, coarse)), add(tolerance, mul(f64x2.abs(fine), both(1e-14))));
}

export function allAgree(fine: usize, coarse: usize, tolerances: usize, count: usize): bool {
  for (let at: usize = 0; at < count * REAL; at += REAL) {
    const tolerance = v128.load64_splat(tolerances + at);
    if (!v128.any_true(agree(v128.load64_splat(fine + at), v128.load64_splat(coarse + at), tolerance))) return false;
  }
  return true;
}

/**
 * Ends a round on the panels [position, position + width]. A point whose estimates agree adds the finer to its total
 * and moves on to a wider panel; any other narrows its panel. Returns whether a point has further to go.
 */
export function advance(
  totals: usize,
  positions: usize,
  widths: usize,
  fine: usize,
  coarse: usize,
  tolerances: usize,
  count: usize,
): bool {
  let isUnfinished = false;
  for (let at: usize = 0; at < count * REAL; at += PAIR) {
    const width = v128.load(widths + at);
    const part = mul(width, v128.load(fine + at));
    const isHopeless = v128.not(f64x2.lt(f64x2.abs(part), both(Infinity)));
    const isAccurate = agree(part, mul(width, v128.load(coarse + at)), v128.load(tolerances + at));
    const isDone = v128.or(v128.or(isAccurate, isHopeless), f64x2.lt(width, both(NARROWEST)));
    const position = add(v128.load(positions + at), v128.and(isDone, width));
    const nextWidth = f64x2.pmin(mul(width, choose(isDone, both(2), both(0.25))), sub(both(1), position));
    v128.store(totals + at, add(v128.load(totals + at), v128.and(isDone, part)));
    v128.store(positions + at, position);
    v128.store(widths + at, nextWidth);
    if (f64x2.extract_lane(nextWidth, 0) > 0) isUnfinished = true;
    if (at + REAL < count * REAL && f64x2.extract_lane(nextWidth, 1) > 0) isUnfinished = true;
  }
  return isUnfinished;
}
