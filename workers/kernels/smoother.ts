// Gauss-Seidel updates and residuals of K v = b at every second point of a row, which is one colour.
//
// `weights` holds the stencil of K without a varying W, then that of s M, then the reciprocal of K's centre.
// The neighbours of the first and the last point are walls or ghosts.
import { add, COMPLEX, mul, REAL, reciprocal, sub, swapLanes, times, timesI, timesSplit } from "./inline/complex";
import { peakValue, raisePeak } from "./inline/peak";
import { ALONG_X, ALONG_Y, CENTRE, CORNER, imaginaryWeight, realWeight, WEIGHTS } from "./inline/stencil-weights";

const MASS: usize = WEIGHTS;
const INVERSE: usize = 2 * WEIGHTS;

const CONSTANT_W = 0;
const REAL_W = 1;
const COMPLEX_W = 2;

/** W v at a point, where Im W lies `imaginary` bytes after Re W. */
// @inline
function weighted(v: v128, w: usize, imaginary: usize, kind: i32): v128 {
  const product = mul(v, v128.load64_splat(w));
  return kind === COMPLEX_W ? add(product, mul(timesI(v), v128.load64_splat(w + imaginary))) : product;
}

// @inline
function visit(
  residuals: usize,
  peaks: usize,
  row: usize,
  below: usize,
  above: usize,
  b: usize,
  w: usize,
  wBelow: usize,
  wAbove: usize,
  imaginary: usize,
  weights: usize,
  first: usize,
  end: usize,
  relaxes: bool,
  compact: bool,
  kind: i32,
): void {
  const own = relaxes && kind === CONSTANT_W ? INVERSE : CENTRE;
  const ownRe = realWeight(weights, own);
  const ownIm = imaginaryWeight(weights, own);
  const xRe = realWeight(weights, ALONG_X);
  const xIm = imaginaryWeight(weights, ALONG_X);
  const yRe = realWeight(weights, ALONG_Y);
  const yIm = imaginaryWeight(weights, ALONG_Y);
  const cornerRe = realWeight(weights, CORNER);
  const cornerIm = imaginaryWeight(weights, CORNER);
  const centreMass = realWeight(weights + MASS, CENTRE);
  const sideMass = realWeight(weights + MASS, ALONG_X);
  const cornerMass = realWeight(weights + MASS, CORNER);
  const neighboursCarryW = compact && kind !== CONSTANT_W;

  // What lies to the right of one point lies to the left of the next. A pair is the sum of the points below and above.
  const start = first * COMPLEX;
  let left = v128.load(row + start - COMPLEX);
  let leftPair = add(v128.load(below + start - COMPLEX), v128.load(above + start - COMPLEX));
  let leftLoad = f64x2.splat(0);
  if (neighboursCarryW) {
    const wLeft = first * REAL - REAL;
    const lower = weighted(v128.load(below + start - COMPLEX), wBelow + wLeft, imaginary, kind);
    const upper = weighted(v128.load(above + start - COMPLEX), wAbove + wLeft, imaginary, kind);
    leftLoad = add(mul(weighted(left, w + wLeft, imaginary, kind), sideMass), mul(add(lower, upper), cornerMass));
  }
  let residualPeak = f64x2.splat(0);
  let valuePeak = f64x2.splat(0);

  for (let at = start; at < end * COMPLEX; at += 2 * COMPLEX) {
    const wAt = at >> 1;
    const right = v128.load(row + at, COMPLEX);
    const lower = v128.load(below + at);
    const upper = v128.load(above + at);
    const sides = add(left, right);
    const pair = add(lower, upper);
    let rest = v128.load(b + at);
    let crossed = add(mul(sides, xIm), mul(pair, yIm));
    left = right;
    if (compact) {
      const lowerRight = v128.load(below + at, COMPLEX);
      const upperRight = v128.load(above + at, COMPLEX);
      const rightPair = add(lowerRight, upperRight);
      const corners = add(leftPair, rightPair);
      leftPair = rightPair;
      crossed = add(crossed, mul(corners, cornerIm));
      rest = sub(rest, add(add(mul(sides, xRe), mul(pair, yRe)), mul(corners, cornerRe)));
      if (neighboursCarryW) {
        const wRight = wAt + REAL;
        const cornerLoad = add(
          weighted(lowerRight, wBelow + wRight, imaginary, kind),
          weighted(upperRight, wAbove + wRight, imaginary, kind),
        );
        const rightLoad = add(mul(weighted(right, w + wRight, imaginary, kind), sideMass), mul(cornerLoad, cornerMass));
        const pairLoad = add(
          weighted(lower, wBelow + wAt, imaginary, kind),
          weighted(upper, wAbove + wAt, imaginary, kind),
        );
        rest = sub(rest, timesI(add(add(leftLoad, rightLoad), mul(pairLoad, sideMass))));
        leftLoad = rightLoad;
      }
    }
    rest = add(rest, swapLanes(crossed));

    let centre = f64x2.splat(0);
    if (kind !== CONSTANT_W) {
      const unit = v128.and(centreMass, i64x2(0, -1));
      centre = add(v128.load(weights, CENTRE), weighted(unit, w + wAt, imaginary, kind));
    }
    if (relaxes) {
      v128.store(row + at, kind === CONSTANT_W ? timesSplit(rest, ownRe, ownIm) : times(rest, reciprocal(centre)));
    } else {
      const value = v128.load(row + at);
      const residual = sub(rest, kind === CONSTANT_W ? timesSplit(value, ownRe, ownIm) : times(value, centre));
      v128.store(residuals + at, residual);
      residualPeak = raisePeak(residualPeak, residual);
      valuePeak = raisePeak(valuePeak, value);
    }
  }

  if (relaxes) return;
  store<f64>(peaks, max(load<f64>(peaks), peakValue(residualPeak)));
  store<f64>(peaks, max(load<f64>(peaks, REAL), peakValue(valuePeak)), REAL);
}

// @inline
function visitAs(
  residuals: usize,
  peaks: usize,
  row: usize,
  below: usize,
  above: usize,
  b: usize,
  w: usize,
  wBelow: usize,
  wAbove: usize,
  imaginary: usize,
  weights: usize,
  first: usize,
  end: usize,
  relaxes: bool,
  compact: bool,
): void {
  if (!w) visit(residuals, peaks, row, below, above, b, 0, 0, 0, 0, weights, first, end, relaxes, compact, CONSTANT_W);
  else if (!imaginary)
    visit(residuals, peaks, row, below, above, b, w, wBelow, wAbove, 0, weights, first, end, relaxes, compact, REAL_W);
  else
    visit(
      residuals,
      peaks,
      row,
      below,
      above,
      b,
      w,
      wBelow,
      wAbove,
      imaginary,
      weights,
      first,
      end,
      relaxes,
      compact,
      COMPLEX_W,
    );
}

/** Solves for the points `first`, `first + 2`, ... before `end`. `w` is absent if W is constant, and `imaginary` if it is real. */
export function relax(
  row: usize,
  below: usize,
  above: usize,
  b: usize,
  w: usize,
  wBelow: usize,
  wAbove: usize,
  imaginary: usize,
  weights: usize,
  first: usize,
  end: usize,
  compact: bool,
): void {
  if (compact) visitAs(0, 0, row, below, above, b, w, wBelow, wAbove, imaginary, weights, first, end, true, true);
  else visitAs(0, 0, row, below, above, b, w, wBelow, wAbove, imaginary, weights, first, end, true, false);
}

/** Stores b - K v at the same points, and raises the two numbers at `peaks` to the largest residual and value. */
export function residual(
  target: usize,
  peaks: usize,
  row: usize,
  below: usize,
  above: usize,
  b: usize,
  w: usize,
  wBelow: usize,
  wAbove: usize,
  imaginary: usize,
  weights: usize,
  first: usize,
  end: usize,
  compact: bool,
): void {
  if (compact)
    visitAs(target, peaks, row, below, above, b, w, wBelow, wAbove, imaginary, weights, first, end, false, true);
  else visitAs(target, peaks, row, below, above, b, w, wBelow, wAbove, imaginary, weights, first, end, false, false);
}
