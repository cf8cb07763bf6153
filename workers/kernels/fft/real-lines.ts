// Two real lines a and b go through one complex transform, as z = a + i b. These kernels part them again.
import { COMPLEX, conjugate, minusI, plusI, REAL, timesI } from "../simd/complex";
import {
  add,
  both,
  complex,
  imaginariesOf,
  keepUpTo,
  LANES,
  mul,
  prefetch,
  read,
  realsOf,
  sub,
  swapLanes,
  VECTOR,
  writeUpTo,
} from "../simd/intrinsics";
import { indexAt, readIndexed, writeIndexed } from "./indexed";

/** Parts a line into two real rows; `im` may be absent. An odd count is followed by a zero. */
export function separate(re: usize, im: usize, line: usize, count: usize): void {
  const bytes = count * REAL;
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const first = read(line + 2 * at);
    const second = read(line + 2 * at + VECTOR);
    writeUpTo(re + at, keepUpTo(realsOf(first, second), bytes - at), bytes - at);
    if (im) writeUpTo(im + at, keepUpTo(imaginariesOf(first, second), bytes - at), bytes - at);
  }
}

/** In a grid, the next two rows arrive while these are worked on. */
// @inline
function prefetchNextPair(a: usize, b: usize, at: usize): void {
  prefetch(b + (b - a) + at);
  prefetch(b + 2 * (b - a) + at);
}

/**
 * Twice the Fourier coefficients of a and of b, which may be absent, from those of z. `own` has the positions of
 * `count` modes, and `mirrors` those of their opposites.
 */
export function splitSpectra(a: usize, b: usize, z: usize, own: usize, mirrors: usize, count: usize): void {
  for (let j: usize = 0; j < count; j += LANES) {
    prefetchNextPair(a, b, j * COMPLEX);
    const value = readIndexed(z, own, j);
    const mirrored = conjugate(readIndexed(z, mirrors, j));
    writeUpTo(a + j * COMPLEX, add(value, mirrored), (count - j) * COMPLEX);
    if (b) writeUpTo(b + j * COMPLEX, timesI(sub(mirrored, value)), (count - j) * COMPLEX);
  }
}

/** The reverse, without the factor. The tables' spare entries must name a spare point of z. */
export function joinSpectra(z: usize, a: usize, b: usize, own: usize, mirrors: usize, count: usize): void {
  for (let j: usize = 0; j < count; j += LANES) {
    prefetchNextPair(a, b, j * COMPLEX);
    const first = read(a + j * COMPLEX);
    const second = b ? read(b + j * COMPLEX) : both(0);
    writeIndexed(z, mirrors, j, conjugate(minusI(first, second)));
    writeIndexed(z, own, j, plusI(first, second));
  }
}

/** Down the columns of a panel, from Fourier to Hartley coefficients (`sign` 1) or back (-1). Those of a real line are real. */
export function hartley(
  panel: usize,
  stride: usize,
  width: usize,
  own: usize,
  mirrors: usize,
  count: usize,
  sign: f64,
): void {
  const half = both(0.5);
  const turn = complex(-0.5 * sign, 0.5 * sign);
  for (let j: usize = 0; j < count; j++) {
    const row = panel + indexAt(own, j) * stride;
    const mirror = panel + indexAt(mirrors, j) * stride;
    for (let at: usize = 0; at < width; at += VECTOR) {
      const value = read(row + at);
      const mirrored = read(mirror + at);
      const even = mul(add(value, mirrored), half);
      const odd = mul(swapLanes(sub(value, mirrored)), turn);
      writeUpTo(row + at, add(even, odd), width - at);
      writeUpTo(mirror + at, sub(even, odd), width - at);
    }
  }
}
