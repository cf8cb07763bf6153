// The flow of i u_t = W u with a real W, and the damping that an imaginary part adds. u is interleaved.
import { add, COMPLEX, highLanes, lowLanes, mul, REAL, sub } from "./inline/complex";
import { both, cubic, join } from "./inline/real";
import {
  moderate,
  nearCosine,
  nearSine,
  quarterTurns,
  restOfAngle,
  turnedCosine,
  turnedSine,
} from "./inline/trigonometry";

const PAIR: usize = 2 * REAL;
/** Most steps turn most points by less than this, where four terms each give the sine and cosine to rounding. */
const SMALL_ANGLE: f64 = 0.125;

// @inline
function storeTurned(first: usize, second: usize, re: v128, im: v128, sine: v128, cosine: v128): void {
  const turnedRe = sub(mul(re, cosine), mul(im, sine));
  const turnedIm = add(mul(re, sine), mul(im, cosine));
  v128.store(first, lowLanes(turnedRe, turnedIm));
  v128.store(second, highLanes(turnedRe, turnedIm));
}

// @inline
function turnPair(first: usize, second: usize, base: v128, perDensity: v128): void {
  const re = lowLanes(v128.load(first), v128.load(second));
  const im = highLanes(v128.load(first), v128.load(second));
  const angle = join(base, perDensity, add(mul(re, re), mul(im, im)));
  const z = mul(angle, angle);
  if (i64x2.all_true(f64x2.le(z, both(SMALL_ANGLE * SMALL_ANGLE)))) {
    const odd = cubic(z, -0.16666666666666666, 0.008333333333309446, -1.984126907687799e-4, 2.754949151820351e-6);
    const even = cubic(z, -0.4999999999999999, 0.04166666666640392, -0.0013888888048085412, 2.4792977040825343e-5);
    storeTurned(first, second, re, im, join(angle, mul(angle, z), odd), join(both(1), z, even));
    return;
  }
  const moderated = moderate(angle);
  const turns = quarterTurns(moderated);
  const rest = restOfAngle(moderated, turns);
  const sine = nearSine(rest);
  const cosine = nearCosine(rest);
  storeTurned(first, second, re, im, turnedSine(turns, sine, cosine), turnedCosine(turns, sine, cosine));
}

/** u <- exp(i (scale w + offset + perDensity |u|^2)) u */
export function turn(u: usize, count: usize, w: usize, scale: f64, offset: f64, perDensity: f64): void {
  const pairsEnd = (count & ~1) * REAL;
  for (let at: usize = 0; at < pairsEnd; at += PAIR) {
    const first = u + 2 * at;
    turnPair(first, first + COMPLEX, join(both(offset), both(scale), v128.load(w + at)), both(perDensity));
  }
  // A last odd point fills both lanes, so that nothing beyond the run can choose its path.
  const last = u + 2 * pairsEnd;
  if (count & 1) turnPair(last, last, both(offset + scale * load<f64>(w + pairsEnd)), both(perDensity));
}

/** u <- factor u, with real factors. */
export function damp(u: usize, count: usize, factors: usize): void {
  for (let index: usize = 0; index < count; index++) {
    const point = u + index * COMPLEX;
    v128.store(point, mul(v128.load(point), v128.load64_splat(factors + index * REAL)));
  }
}
