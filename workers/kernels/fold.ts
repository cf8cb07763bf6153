// One split-radix step on x_0 .. x_2m, extended to an even (s = 1) or odd (s = -1) line. With d_j = x_j - s x_(2m-j),
// the first m points become (d_j + i s d_(m-j)) exp(-i pi j / 2m), whose DFT holds the modes 1, 5, 9 and so on.
// The other m + 1 become x_j + s x_(2m-j), a line of the same symmetry that holds the even modes.
//
// Unfolding takes m times the first part and 2m times the second, and gives 4m times the line.
// The points j, m - j, m + j and 2m - j are worked together, so j runs from 0 to m/2. `half` is the offset of x_m.
import { overTwiddle, TWIDDLE, timesTwiddle } from "./inline/butterflies";
import { add, COMPLEX, mul, sub, timesI } from "./inline/complex";

/** a + s b */
// @inline
function alike(odd: bool, a: v128, b: v128): v128 {
  return odd ? sub(a, b) : add(a, b);
}

/** a - s b */
// @inline
function unlike(odd: bool, a: v128, b: v128): v128 {
  return odd ? add(a, b) : sub(a, b);
}

// @inline
function foldEnds(odd: bool, target: usize, source: usize, half: usize): void {
  const first = v128.load(source);
  const middle = v128.load(source + half);
  const last = v128.load(source + 2 * half);
  const zero = f64x2.splat(0);
  v128.store(target, odd ? timesI(mul(middle, f64x2.splat(-2))) : sub(first, last));
  v128.store(target + half, odd ? zero : add(middle, middle));
  v128.store(target + 2 * half, odd ? zero : add(first, last));
}

// @inline
function unfoldEnds(odd: bool, line: usize, half: usize): void {
  const once = v128.load(line);
  const difference = add(once, once);
  const middle = v128.load(line + half);
  const sum = v128.load(line + 2 * half);
  const zero = f64x2.splat(0);
  v128.store(line, odd ? zero : add(sum, difference));
  v128.store(line + half, odd ? timesI(difference) : middle);
  v128.store(line + 2 * half, odd ? zero : sub(sum, difference));
}

/** `near` and `far` are the offsets of x_j and x_(m-j), each with its twiddle. */
// @inline
function foldFour(
  odd: bool,
  target: usize,
  source: usize,
  half: usize,
  near: usize,
  far: usize,
  nearTwiddle: usize,
  farTwiddle: usize,
): void {
  const outerLow = v128.load(source + near);
  const outerHigh = v128.load(source + half + far);
  const innerLow = v128.load(source + far);
  const innerHigh = v128.load(source + half + near);
  const outer = unlike(odd, outerLow, outerHigh);
  const inner = unlike(odd, innerLow, innerHigh);
  v128.store(target + half + far, alike(odd, outerHigh, outerLow));
  v128.store(target + half + near, alike(odd, innerHigh, innerLow));
  v128.store(target + near, timesTwiddle(alike(odd, outer, timesI(inner)), nearTwiddle, 0));
  v128.store(target + far, timesTwiddle(alike(odd, inner, timesI(outer)), farTwiddle, 0));
}

// @inline
function unfoldFour(
  odd: bool,
  line: usize,
  half: usize,
  near: usize,
  far: usize,
  nearTwiddle: usize,
  farTwiddle: usize,
): void {
  const first = overTwiddle(v128.load(line + near), nearTwiddle, 0);
  const second = overTwiddle(v128.load(line + far), farTwiddle, 0);
  const outer = unlike(odd, first, timesI(second));
  const inner = unlike(odd, second, timesI(first));
  const outerSum = v128.load(line + half + far);
  const innerSum = v128.load(line + half + near);
  v128.store(line + near, alike(odd, outer, outerSum));
  v128.store(line + far, alike(odd, inner, innerSum));
  v128.store(line + half + near, unlike(odd, innerSum, inner));
  v128.store(line + half + far, unlike(odd, outerSum, outer));
}

/** The j from `from` up to `to` of a contiguous line. */
// @inline
function onLine(
  folds: bool,
  odd: bool,
  target: usize,
  source: usize,
  m: usize,
  twiddles: usize,
  from: usize,
  to: usize,
): void {
  const half = m * COMPLEX;
  if (from === 0 && to > 0) {
    if (folds) foldEnds(odd, target, source, half);
    else unfoldEnds(odd, target, half);
  }
  let near = max(from, 1) * COMPLEX;
  if (near >= to * COMPLEX) return;
  do {
    const far = half - near;
    const nearTwiddle = twiddles + near * (TWIDDLE / COMPLEX);
    const farTwiddle = twiddles + far * (TWIDDLE / COMPLEX);
    if (folds) foldFour(odd, target, source, half, near, far, nearTwiddle, farTwiddle);
    else unfoldFour(odd, target, half, near, far, nearTwiddle, farTwiddle);
    near += COMPLEX;
  } while (near < to * COMPLEX);
}

/** Down every column of a panel, whose rows are `width` bytes long and lie `stride` apart. */
// @inline
function onPanel(
  folds: bool,
  odd: bool,
  target: usize,
  source: usize,
  stride: usize,
  width: usize,
  m: usize,
  twiddles: usize,
): void {
  const half = m * stride;
  for (let at: usize = 0; at < width; at += COMPLEX) {
    if (folds) foldEnds(odd, target + at, source + at, half);
    else unfoldEnds(odd, target + at, half);
  }
  for (let j: usize = 1; j <= m / 2; j++) {
    const nearTwiddle = twiddles + j * TWIDDLE;
    const farTwiddle = twiddles + (m - j) * TWIDDLE;
    let near = j * stride;
    let far = half - near;
    const end = near + width;
    do {
      if (folds) foldFour(odd, target, source, half, near, far, nearTwiddle, farTwiddle);
      else unfoldFour(odd, target, half, near, far, nearTwiddle, farTwiddle);
      near += COMPLEX;
      far += COMPLEX;
    } while (near < end);
  }
}

// Each has two tests and no `else`, or the optimiser would merge the two loops into one that tests `odd`.

export function fold(target: usize, source: usize, m: usize, twiddles: usize, odd: bool, from: usize, to: usize): void {
  if (odd) onLine(true, true, target, source, m, twiddles, from, to);
  if (!odd) onLine(true, false, target, source, m, twiddles, from, to);
}

export function unfold(line: usize, m: usize, twiddles: usize, odd: bool, from: usize, to: usize): void {
  if (odd) onLine(false, true, line, line, m, twiddles, from, to);
  if (!odd) onLine(false, false, line, line, m, twiddles, from, to);
}

export function foldPanel(
  target: usize,
  source: usize,
  stride: usize,
  width: usize,
  m: usize,
  twiddles: usize,
  odd: bool,
): void {
  if (odd) onPanel(true, true, target, source, stride, width, m, twiddles);
  if (!odd) onPanel(true, false, target, source, stride, width, m, twiddles);
}

export function unfoldPanel(panel: usize, stride: usize, width: usize, m: usize, twiddles: usize, odd: bool): void {
  if (odd) onPanel(false, true, panel, panel, stride, width, m, twiddles);
  if (!odd) onPanel(false, false, panel, panel, stride, width, m, twiddles);
}
