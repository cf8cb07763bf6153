// The bookkeeping of adaptive quadrature, for a run of points that each have their own integral over [0, 1].
import { REAL } from "../simd/complex";
import {
  absolute,
  add,
  bitAnd,
  bitNot,
  bitOr,
  both,
  choose,
  highHalf,
  isAnySet,
  isAtMost,
  isLess,
  lesser,
  lowHalf,
  mul,
  readOne,
  readReal,
  sub,
  Vector,
  writeOne,
} from "../simd/intrinsics";

const PAIR: usize = 2 * REAL;
/** A panel this narrow is rounding, whatever it holds. */
const NARROWEST: f64 = 1e-15;

/** Whether two estimates agree. */
// @inline
function agree(fine: Vector, coarse: Vector, tolerance: Vector): Vector {
  return isAtMost(absolute(sub(fine, coarse)), add(tolerance, mul(absolute(fine), both(1e-14))));
}

export function allAgree(fine: usize, coarse: usize, tolerances: usize, count: usize): bool {
  for (let at: usize = 0; at < count * REAL; at += REAL) {
    const tolerance = readReal(tolerances + at);
    if (!isAnySet(agree(readReal(fine + at), readReal(coarse + at), tolerance))) return false;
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
    const width = readOne(widths + at);
    const part = mul(width, readOne(fine + at));
    const isHopeless = bitNot(isLess(absolute(part), both(Infinity)));
    const isAccurate = agree(part, mul(width, readOne(coarse + at)), readOne(tolerances + at));
    const isDone = bitOr(bitOr(isAccurate, isHopeless), isLess(width, both(NARROWEST)));
    const position = add(readOne(positions + at), bitAnd(isDone, width));
    const nextWidth = lesser(mul(width, choose(isDone, both(2), both(0.25))), sub(both(1), position));
    writeOne(totals + at, add(readOne(totals + at), bitAnd(isDone, part)));
    writeOne(positions + at, position);
    writeOne(widths + at, nextWidth);
    if (lowHalf(nextWidth) > 0) isUnfinished = true;
    if (at + REAL < count * REAL && highHalf(nextWidth) > 0) isUnfinished = true;
  }
  return isUnfinished;
}
