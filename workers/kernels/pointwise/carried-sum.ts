// sum <- matrix sum + weight term, link after link, while the sum stays in registers. See src/operators/carried-sum.ts.
import { times } from "../simd/complex";
import { add, both, mul, prefetch, read, readReal, VECTOR, Vector, write, writeUpTo } from "../simd/intrinsics";
import { TERMS, WEIGHT, WORD } from "./carried-sum-layout";

/** The processor follows too few streams by itself. Asking this far ahead doubles the bandwidth. */
const AHEAD: usize = 512;

// @inline
function addressIn(link: usize, index: usize): usize {
  return load<usize>(link + index * WORD, TERMS);
}

// @inline
function valueIn(link: usize, index: usize, at: usize): Vector {
  const address = addressIn(link, index) + at;
  prefetch(address + AHEAD);
  return read(address);
}

// @inline
function plusTerm(sum: Vector, link: usize, index: usize, at: usize): Vector {
  return add(sum, mul(readReal(link + WEIGHT), valueIn(link, index, at)));
}

function carryOne(targets: usize, end: usize, from: usize, to: usize): void {
  const pitch: usize = TERMS + 2 * WORD;
  for (let at = from; at < to; at += VECTOR) {
    let sum = both(0);
    for (let link = targets + pitch; link < end; link += pitch) {
      if (addressIn(link, 1)) sum = times(sum, valueIn(link, 1, at));
      if (addressIn(link, 0)) sum = plusTerm(sum, link, 0, at);
    }
    writeUpTo(addressIn(targets, 0) + at, sum, to - at);
  }
}

function carryTwo(targets: usize, end: usize, from: usize, to: usize): void {
  const pitch: usize = TERMS + 6 * WORD;
  for (let at = from; at < to; at += VECTOR) {
    let a = both(0);
    let b = both(0);
    for (let link = targets + pitch; link < end; link += pitch) {
      if (addressIn(link, 2)) {
        const first = add(times(a, valueIn(link, 2, at)), times(b, valueIn(link, 3, at)));
        b = add(times(a, valueIn(link, 4, at)), times(b, valueIn(link, 5, at)));
        a = first;
      }
      if (addressIn(link, 0)) {
        a = plusTerm(a, link, 0, at);
        b = plusTerm(b, link, 1, at);
      }
    }
    writeUpTo(addressIn(targets, 0) + at, a, to - at);
    writeUpTo(addressIn(targets, 1) + at, b, to - at);
  }
}

function carryMany(size: usize, targets: usize, end: usize, from: usize, to: usize, sums: usize): void {
  const pitch: usize = TERMS + (size + size * size) * WORD;
  const before = sums + size * VECTOR;
  for (let at = from; at < to; at += VECTOR) {
    for (let m: usize = 0; m < size; m++) write(sums + m * VECTOR, both(0));
    for (let link = targets + pitch; link < end; link += pitch) {
      for (let m: usize = 0; m < size; m++) write(before + m * VECTOR, read(sums + m * VECTOR));
      for (let m: usize = 0; m < size; m++) {
        let sum = read(before + m * VECTOR);
        if (addressIn(link, size)) {
          sum = both(0);
          for (let n: usize = 0; n < size; n++) {
            sum = add(sum, times(read(before + n * VECTOR), valueIn(link, size + m * size + n, at)));
          }
        }
        if (addressIn(link, 0)) sum = plusTerm(sum, link, m, at);
        write(sums + m * VECTOR, sum);
      }
    }
    for (let m: usize = 0; m < size; m++) writeUpTo(addressIn(targets, m) + at, read(sums + m * VECTOR), to - at);
  }
}

/**
 * Works on the bytes `from` up to `to` of each field. The first link's terms are the targets, and the others follow it up to
 * `end`. `sums` has room for 2 `size` vectors.
 */
export function carrySum(size: usize, targets: usize, end: usize, from: usize, to: usize, sums: usize): void {
  if (size === 1) carryOne(targets, end, from, to);
  else if (size === 2) carryTwo(targets, end, from, to);
  else carryMany(size, targets, end, from, to, sums);
}
