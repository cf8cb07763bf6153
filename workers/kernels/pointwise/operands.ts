// Reads the records of program-layout.ts.
import { prefetch, read, Vector, writeUpTo } from "../simd/intrinsics";
import { BASE, OPERANDS, POINT_BYTES, STEP, STRIDE } from "./program-layout";

// @inline
export function addressOf(place: usize, row: usize, start: usize): usize {
  return load<usize>(place, BASE) + row * load<usize>(place, STRIDE) + start * load<usize>(place, STEP);
}

// @inline
export function wordOfOperand(instruction: usize, index: usize): usize {
  return load<usize>(instruction + index * 8, OPERANDS);
}

// @inline
export function addressOfOperand(instruction: usize, index: usize, row: usize, start: usize): usize {
  return addressOf(wordOfOperand(instruction, index), row, start);
}

// @inline
export function maskOfOperand(instruction: usize, index: usize): usize {
  return load<usize>(wordOfOperand(instruction, index), POINT_BYTES) ? -1 : 0;
}

// @inline
export function operand(source: usize, mask: usize, at: usize): Vector {
  return read(source + (at & mask));
}

/** Writes one vector of a row of `bytes`. */
// @inline
export function put(target: usize, at: usize, bytes: usize, ahead: usize, value: Vector): void {
  prefetch(ahead + at);
  writeUpTo(target + at, value, bytes - at);
}
