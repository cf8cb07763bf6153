// One split-radix step on x_0 .. x_2m, extended to an even (s = 1) or odd (s = -1) line. With d_j = x_j - s x_(2m-j),
// the first m points become (d_j + i s d_(m-j)) exp(-i pi j / 2m), whose DFT holds the modes 1, 5, 9 and so on.
// The other m + 1 become x_j + s x_(2m-j), a line of the same symmetry that holds the even modes.
//
// Unfolding takes m times the first part and 2m times the second, and gives 4m times the line.
// The points j, m - j, m + j and 2m - j are worked together, so j runs from 0 to m/2. `half` is the offset of x_m.
import { COMPLEX, minusI, overParts, plusI, REAL, timesI, timesParts } from "../simd/complex";
import {
  add,
  both,
  LANES,
  mul,
  prefetch,
  read,
  readImaginaryParts,
  readOne,
  readReal,
  readRealParts,
  reversed,
  sub,
  VECTOR,
  Vector,
  write,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";

// How a vector is filled: with one point of a line, with neighbouring j of a line, or with neighbouring columns of a panel.
const ONE = 0;
const ALONG = 1;
const ACROSS = 2;

const CACHE_LINE: usize = 64;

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
function take(form: i32, address: usize): Vector {
  return form === ONE ? readOne(address) : read(address);
}

/** `left` is the number of bytes to the end of a panel's row. */
// @inline
function put(form: i32, address: usize, value: Vector, left: usize): void {
  if (form === ONE) writeOne(address, value);
  else if (form === ALONG) write(address, value);
  else writeUpTo(address, value, left);
}

/** Along a line, the points m - j and 2m - j run backwards. */
// @inline
function facing(form: i32, value: Vector): Vector {
  return form === ALONG ? reversed(value) : value;
}

// @inline
function twiddled(folds: bool, form: i32, value: Vector, twiddle: usize): Vector {
  const re = form === ALONG ? readRealParts(twiddle) : readReal(twiddle);
  const im = form === ALONG ? readImaginaryParts(twiddle) : readReal(twiddle + REAL);
  return folds ? timesParts(value, re, im) : overParts(value, re, im);
}

// @inline
function foldEnds(odd: bool, form: i32, target: usize, source: usize, half: usize, left: usize): void {
  const first = take(form, source);
  const middle = take(form, source + half);
  const last = take(form, source + 2 * half);
  const zero = both(0);
  put(form, target, odd ? timesI(mul(middle, both(-2))) : sub(first, last), left);
  put(form, target + half, odd ? zero : add(middle, middle), left);
  put(form, target + 2 * half, odd ? zero : add(first, last), left);
}

// @inline
function unfoldEnds(odd: bool, form: i32, line: usize, half: usize, left: usize): void {
  const once = take(form, line);
  const difference = add(once, once);
  const middle = take(form, line + half);
  const sum = take(form, line + 2 * half);
  const zero = both(0);
  put(form, line, odd ? zero : add(sum, difference), left);
  put(form, line + half, odd ? timesI(difference) : middle, left);
  put(form, line + 2 * half, odd ? zero : sub(sum, difference), left);
}

/** `near` and `far` are the offsets of x_j and x_(m-j), each with its twiddle. At j = m/2 they give the same values. */
// @inline
// biome-ignore format: what is done, where, and with what
function foldFour(
  odd: bool, form: i32,
  target: usize, source: usize, half: usize, near: usize, far: usize, left: usize,
  nearTwiddle: usize, farTwiddle: usize,
): void {
  const outerLow = take(form, source + near);
  const outerHigh = facing(form, take(form, source + half + far));
  const innerLow = facing(form, take(form, source + far));
  const innerHigh = take(form, source + half + near);
  const outer = unlike(odd, outerLow, outerHigh);
  const inner = unlike(odd, innerLow, innerHigh);
  const first = odd ? minusI(outer, inner) : plusI(outer, inner);
  const second = odd ? minusI(inner, outer) : plusI(inner, outer);
  put(form, target + half + far, facing(form, alike(odd, outerHigh, outerLow)), left);
  put(form, target + half + near, alike(odd, innerHigh, innerLow), left);
  put(form, target + near, twiddled(true, form, first, nearTwiddle), left);
  put(form, target + far, twiddled(true, form, facing(form, second), farTwiddle), left);
}

// @inline
// biome-ignore format: what is done, where, and with what
function unfoldFour(
  odd: bool, form: i32,
  line: usize, half: usize, near: usize, far: usize, left: usize,
  nearTwiddle: usize, farTwiddle: usize,
): void {
  const first = twiddled(false, form, take(form, line + near), nearTwiddle);
  const second = facing(form, twiddled(false, form, take(form, line + far), farTwiddle));
  const outer = odd ? plusI(first, second) : minusI(first, second);
  const inner = odd ? plusI(second, first) : minusI(second, first);
  const outerSum = facing(form, take(form, line + half + far));
  const innerSum = take(form, line + half + near);
  put(form, line + near, alike(odd, outer, outerSum), left);
  put(form, line + far, facing(form, alike(odd, inner, innerSum)), left);
  put(form, line + half + near, unlike(odd, innerSum, inner), left);
  put(form, line + half + far, facing(form, unlike(odd, outerSum, outer)), left);
}

/** The j from `from` up to `to` of a contiguous line. */
// @inline
// biome-ignore format: what is done, then the arguments of fold
function onLine(
  folds: bool, odd: bool,
  target: usize, source: usize, m: usize, twiddles: usize, from: usize, to: usize,
): void {
  const half = m * COMPLEX;
  const end = to * COMPLEX;
  if (from === 0 && to > 0) {
    if (folds) foldEnds(odd, ONE, target, source, half, 0);
    else unfoldEnds(odd, ONE, target, half, 0);
  }
  let near = max(from, 1) * COMPLEX;
  for (; near + VECTOR <= end; near += VECTOR) {
    const far = half - near - (VECTOR - COMPLEX);
    // The next row of a grid arrives while this one is finished.
    // @unroll
    for (let at: usize = 0; !folds && at < 4 * VECTOR; at += CACHE_LINE) prefetch(target + 2 * half + 4 * near + at);
    if (folds) foldFour(odd, ALONG, target, source, half, near, far, 0, twiddles + near, twiddles + far);
    else unfoldFour(odd, ALONG, target, half, near, far, 0, twiddles + near, twiddles + far);
  }
  for (; LANES > 1 && near < end; near += COMPLEX) {
    const far = half - near;
    if (folds) foldFour(odd, ONE, target, source, half, near, far, 0, twiddles + near, twiddles + far);
    else unfoldFour(odd, ONE, target, half, near, far, 0, twiddles + near, twiddles + far);
  }
}

/** The processor does not foresee reads that lie a row of the grid apart. */
const ROWS_AHEAD: usize = 2;

// @inline
function prefetchFour(source: usize, half: usize, near: usize): void {
  prefetch(source + near);
  prefetch(source + half - near);
  prefetch(source + half + near);
  prefetch(source + 2 * half - near);
}

/** Down every column of a panel, whose rows are `width` bytes long and lie `stride` apart. */
// @inline
// biome-ignore format: what is done, then the arguments of foldPanel
function onPanel(
  folds: bool, odd: bool,
  target: usize, source: usize, stride: usize, width: usize, m: usize, twiddles: usize,
): void {
  const half = m * stride;
  for (let at: usize = 0; at < width; at += VECTOR) {
    if (folds) foldEnds(odd, ACROSS, target + at, source + at, half, width - at);
    else unfoldEnds(odd, ACROSS, target + at, half, width - at);
  }
  for (let j: usize = 1; j <= m / 2; j++) {
    const nearTwiddle = twiddles + j * COMPLEX;
    const farTwiddle = twiddles + (m - j) * COMPLEX;
    const near = j * stride;
    const far = half - near;
    let at: usize = 0;
    do {
      if (folds) prefetchFour(source + at, half, near + ROWS_AHEAD * stride);
      if (folds) foldFour(odd, ACROSS, target, source, half, near + at, far + at, width - at, nearTwiddle, farTwiddle);
      else unfoldFour(odd, ACROSS, target, half, near + at, far + at, width - at, nearTwiddle, farTwiddle);
      at += VECTOR;
    } while (at < width);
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
