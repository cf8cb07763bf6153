// A piecewise cubic, a point at a time, since each point has a piece of its own. See src/problem/formula/spline.ts.
import { REAL } from "../simd/complex";

const PIECE: usize = 40;

/** The last knot that is at most `place`, or else the first. Neighbouring points mostly share it, hence the guess. */
// @inline
function knotBefore(pieces: usize, knots: usize, place: f64, guess: usize): usize {
  let low: usize = load<f64>(pieces + guess * PIECE) <= place ? guess : 0;
  let high: usize = low + 1 < knots && place < load<f64>(pieces + (low + 1) * PIECE) ? low + 1 : knots;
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
  let knot: usize = 0;
  for (let at: usize = 0; at < count * REAL; at += REAL) {
    const place = load<f64>(places + at);
    if (place < from || place > to) {
      store<f64>(target + at, outside);
      continue;
    }
    knot = knotBefore(pieces, knots, place, knot);
    const piece = pieces + knot * PIECE;
    const s: f64 = place < load<f64>(piece) ? 0 : place - load<f64>(piece);
    const bend = load<f64>(piece, 24) + s * load<f64>(piece, 32);
    store<f64>(target + at, load<f64>(piece, 8) + s * (load<f64>(piece, 16) + s * bend));
  }
}
