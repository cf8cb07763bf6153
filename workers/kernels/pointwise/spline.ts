// A piecewise cubic, a point at a time, since each point has a piece of its own. See src/problem/formula/spline.ts.
import { REAL } from "../simd/complex";

const PIECE: usize = 40;

/** Whether `place` lies in the piece that starts at a knot, which is not the last. */
// @inline
function isIn(pieces: usize, knot: usize, place: f64): bool {
  return load<f64>(pieces + knot * PIECE) <= place && place < load<f64>(pieces + (knot + 1) * PIECE);
}

/** The last knot that is at most `place`, or else the first. */
// @inline
function knotBefore(pieces: usize, knots: usize, place: f64): usize {
  let low: usize = 0;
  let high: usize = knots;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (load<f64>(pieces + middle * PIECE) <= place) low = middle;
    else high = middle;
  }
  return low;
}

// biome-ignore format: the target, then the operands
export function splineAt(
  target: usize, places: usize, count: usize,
  pieces: usize, knots: usize, from: f64, to: f64, outside: f64,
): void {
  const density = f64(knots - 1) / (to - from);
  let knot: usize = 0;
  for (let at: usize = 0; at < count * REAL; at += REAL) {
    const place = load<f64>(places + at);
    if (!(place >= from && place <= to)) {
      store<f64>(target + at, isNaN<f64>(place) ? place : outside);
      continue;
    }
    // Even spacing tells the piece. Otherwise it is often that of the point before.
    const guess = usize(min(f64(knots - 2), (place - from) * density));
    if (isIn(pieces, guess, place)) knot = guess;
    else if (knot + 1 === knots || !isIn(pieces, knot, place)) knot = knotBefore(pieces, knots, place);
    const piece = pieces + knot * PIECE;
    const s: f64 = place < load<f64>(piece) ? 0 : place - load<f64>(piece);
    const bend = load<f64>(piece, 24) + s * load<f64>(piece, 32);
    store<f64>(target + at, load<f64>(piece, 8) + s * (load<f64>(piece, 16) + s * bend));
  }
}
