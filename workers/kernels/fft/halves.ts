// The outermost step of a transform of length 2m whose upper half is padding. Going in, the even modes are those of the
// line x_j itself and the odd ones those of x_j w_j, with the twiddles w_j = exp(-i pi j / m). Coming back, only the lower
// half is wanted. `factors`, if given, multiply the line on the way in or out.
import { COMPLEX, overParts, REAL, timesParts } from "../simd/complex";
import {
  add,
  both,
  div,
  prefetch,
  read,
  readImaginaryParts,
  readReal,
  readRealParts,
  sub,
  VECTOR,
  write,
  writeUpTo,
} from "../simd/intrinsics";
import { keepPoints } from "../simd/sums";

/** The processor does not foresee reads that lie a row of the grid apart. */
const ROWS_AHEAD: usize = 8;

/** Fills `m` points of `even` and `odd` from a line of `count` points and zeros. */
// biome-ignore format: the lines, then the tables
export function open(
  even: usize, odd: usize, m: usize, source: usize, count: usize,
  twiddles: usize, factors: usize,
): void {
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    let value = read(source + at);
    if (factors) value = timesParts(value, readRealParts(factors + at), readImaginaryParts(factors + at));
    writeUpTo(even + at, value, bytes - at);
    writeUpTo(odd + at, timesParts(value, readRealParts(twiddles + at), readImaginaryParts(twiddles + at)), bytes - at);
  }
  for (let at = bytes; at < m * COMPLEX; at += VECTOR) {
    writeUpTo(even + at, both(0), m * COMPLEX - at);
    writeUpTo(odd + at, both(0), m * COMPLEX - at);
  }
}

export function close(target: usize, even: usize, odd: usize, count: usize, twiddles: usize, factors: usize): void {
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const turned = overParts(read(odd + at), readRealParts(twiddles + at), readImaginaryParts(twiddles + at));
    let value = add(read(even + at), turned);
    if (factors) value = timesParts(value, readRealParts(factors + at), readImaginaryParts(factors + at));
    writeUpTo(target + at, value, bytes - at);
  }
}

/** `open` down the columns of a panel. The rows of `even` and `odd` lie `pitch` apart, and end with a whole vector. */
// biome-ignore format: the halves, the panel, then the tables
export function openPanel(
  even: usize, odd: usize, pitch: usize, m: usize,
  source: usize, stride: usize, width: usize, count: usize,
  twiddles: usize, factors: usize,
): void {
  for (let j: usize = 0; j < count; j++) {
    const re = readReal(twiddles + j * COMPLEX);
    const im = readReal(twiddles + j * COMPLEX + REAL);
    for (let at: usize = 0; at < width; at += VECTOR) {
      prefetch(source + (j + ROWS_AHEAD) * stride + at);
      let value = keepPoints(read(source + j * stride + at), width - at);
      if (factors) value = timesParts(value, readReal(factors + j * COMPLEX), readReal(factors + j * COMPLEX + REAL));
      write(even + j * pitch + at, value);
      write(odd + j * pitch + at, timesParts(value, re, im));
    }
  }
  for (let j = count; j < m; j++) {
    for (let at: usize = 0; at < width; at += VECTOR) {
      write(even + j * pitch + at, both(0));
      write(odd + j * pitch + at, both(0));
    }
  }
}

// biome-ignore format: the panel, the halves, then the tables
export function closePanel(
  target: usize, stride: usize, width: usize, count: usize,
  even: usize, odd: usize, pitch: usize,
  twiddles: usize, factors: usize,
): void {
  for (let j: usize = 0; j < count; j++) {
    const re = readReal(twiddles + j * COMPLEX);
    const im = readReal(twiddles + j * COMPLEX + REAL);
    for (let at: usize = 0; at < width; at += VECTOR) {
      prefetch(target + (j + ROWS_AHEAD) * stride + at);
      let value = add(read(even + j * pitch + at), overParts(read(odd + j * pitch + at), re, im));
      if (factors) value = timesParts(value, readReal(factors + j * COMPLEX), readReal(factors + j * COMPLEX + REAL));
      writeUpTo(target + j * stride + at, value, width - at);
    }
  }
}

/** The step on a whole line, whose halves are `low` and `high`, over `divisor`. A rounded reciprocal would make the mass drift. */
// biome-ignore format: the lines, then the factors
export function openWhole(
  even: usize, odd: usize, low: usize, high: usize, count: usize,
  twiddles: usize, divisor: f64,
): void {
  const bytes = count * COMPLEX;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const difference = sub(read(low + at), read(high + at));
    const turned = timesParts(difference, readRealParts(twiddles + at), readImaginaryParts(twiddles + at));
    writeUpTo(even + at, div(add(read(low + at), read(high + at)), both(divisor)), bytes - at);
    writeUpTo(odd + at, div(turned, both(divisor)), bytes - at);
  }
}
