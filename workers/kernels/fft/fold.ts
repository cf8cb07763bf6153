// One split-radix step on x_0 .. x_2m, extended to an even (s = 1) or odd (s = -1) line. With d_j = x_j - s x_(2m-j),
// the first m points become (d_j + i s d_(m-j)) exp(-i pi j / 2m), whose DFT holds the modes 1, 5, 9 and so on.
// The other m + 1 become x_j + s x_(2m-j), a line of the same symmetry that holds the even modes.
//
// Unfolding takes m times the first part and 2m times the second, and gives 4m times the line.
// The points j, m - j, m + j and 2m - j are worked together, so j runs from 0 to m/2. `half` is the offset of x_m.
import { COMPLEX, timesI } from "../simd/complex";
import { add, both, mul, readOne, sub, Vector, writeOne } from "../simd/intrinsics";
import { overTwiddle, TWIDDLE, timesTwiddle } from "./butterflies";

/** a + s b */
// @inline
function alike(odd: bool, a: Vector, b: Vector): Vector {
  return odd ? sub(a, b) : add(a, b);
}

/** a - s b */
// @inline
function unlike(odd: bool, a: Vector, b: Vector): Vector {
  return odd ? add(a, b) : sub(a, b);
}

// @inline
function foldEnds(odd: bool, target: usize, source: usize, half: usize): void {
  const first = readOne(source);
  const middle = readOne(source + half);
  const last = readOne(source + 2 * half);
  const zero = both(0);
  writeOne(target, odd ? timesI(mul(middle, both(-2))) : sub(first, last));
  writeOne(target + half, odd ? zero : add(middle, middle));
  writeOne(target + 2 * half, odd ? zero : add(first, last));
}

// @inline
function unfoldEnds(odd: bool, line: usize, half: usize): void {
  const once = readOne(line);
  const difference = add(once, once);
  const middle = readOne(line + half);
  const sum = readOne(line + 2 * half);
  const zero = both(0);
  writeOne(line, odd ? zero : add(sum, difference));
  writeOne(line + half, odd ? timesI(difference) : middle);
  writeOne(line + 2 * half, odd ? zero : sub(sum, difference));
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
  const outerLow = readOne(source + near);
  const outerHigh = readOne(source + half + far);
  const innerLow = readOne(source + far);
  const innerHigh = readOne(source + half + near);
  const outer = unlike(odd, outerLow, outerHigh);
  const inner = unlike(odd, innerLow, innerHigh);
  writeOne(target + half + far, alike(odd, outerHigh, outerLow));
  writeOne(target + half + near, alike(odd, innerHigh, innerLow));
  writeOne(target + near, timesTwiddle(alike(odd, outer, timesI(inner)), nearTwiddle, 0));
  writeOne(target + far, timesTwiddle(alike(odd, inner, timesI(outer)), farTwiddle, 0));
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
  const first = overTwiddle(readOne(line + near), nearTwiddle, 0);
  const second = overTwiddle(readOne(line + far), farTwiddle, 0);
  const outer = unlike(odd, first, timesI(second));
  const inner = unlike(odd, second, timesI(first));
  const outerSum = readOne(line + half + far);
  const innerSum = readOne(line + half + near);
  writeOne(line + near, alike(odd, outer, outerSum));
  writeOne(line + far, alike(odd, inner, innerSum));
  writeOne(line + half + near, unlike(odd, innerSum, inner));
  writeOne(line + half + far, unlike(odd, outerSum, outer));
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
