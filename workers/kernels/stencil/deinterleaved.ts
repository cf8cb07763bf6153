// The order in which multigrid keeps a row. Each block of two vectors holds its even points and then its odd ones, so
// that the points of a colour need no shuffle. Where a vector is one point, this is the plain order.
// A length in bytes counts the points in their plain order.
import { COMPLEX } from "../simd/complex";
import {
  evenPoints,
  firstMerged,
  LANES,
  oddPoints,
  prefetch,
  read,
  readOne,
  secondMerged,
  VECTOR,
  Vector,
  write,
  writeOne,
  writeUpTo,
} from "../simd/intrinsics";

export const BLOCK: usize = 2 * VECTOR;
const CACHE_LINE: usize = 64;

// @inline
export function prefetchBlock(address: usize): void {
  prefetch(address);
  if (BLOCK > CACHE_LINE) prefetch(address + CACHE_LINE);
}

/** The bytes that the points 0, 2, 4 and so on of a run take. */
// @inline
export function evenBytes(bytes: usize): usize {
  return ((bytes + COMPLEX) / (2 * COMPLEX)) * COMPLEX;
}

/** Writes those points of a block that lie within `bytes`, which is more than 0. */
// @inline
export function writeBlock(address: usize, evens: Vector, odds: Vector, bytes: usize): void {
  writeUpTo(address, evens, evenBytes(bytes));
  if (bytes > COMPLEX) writeUpTo(address + VECTOR, odds, evenBytes(bytes - COMPLEX));
}

// @inline
function placeOf(column: usize): usize {
  return (column / (2 * LANES)) * BLOCK + (column & 1) * VECTOR + ((column / 2) % LANES) * COMPLEX;
}

/** Gives a periodic row of `count` points a ghost at either end. */
// @inline
export function setGhosts(row: usize, count: usize): void {
  writeOne(row - COMPLEX, readOne(row + placeOf(count - 1)));
  writeOne(row + placeOf(count), readOne(row));
}

export function wrap(row: usize, count: usize): void {
  setGhosts(row, count);
}

/** From the plain order, in place and in whole blocks. */
export function part(row: usize, bytes: usize): void {
  for (let at = row; at < row + bytes; at += BLOCK) {
    const first = read(at);
    const second = read(at + VECTOR);
    write(at, evenPoints(first, second));
    write(at + VECTOR, oddPoints(first, second));
  }
}

export function merge(row: usize, bytes: usize): void {
  for (let at = row; at < row + bytes; at += BLOCK) {
    const evens = read(at);
    const odds = read(at + VECTOR);
    write(at, firstMerged(evens, odds));
    write(at + VECTOR, secondMerged(evens, odds));
  }
}
