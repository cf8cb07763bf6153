import type { Address } from "./memory.js";

/** A word of a record: an address, a distance or a count. A kernel reads it with `load<usize>`, at 32 bits or at 64. */
export const WORD_BYTES = 8;

/** Gives a function that stores a whole number, of either sign, at a byte offset into a record. */
export function wordWriter(
  buffer: SharedArrayBuffer,
  record: Address,
  bytes: number,
): (offset: number, value: number) => void {
  const halves = new Int32Array(buffer, record, bytes / Int32Array.BYTES_PER_ELEMENT);
  return (offset, value) => {
    halves[offset >> 2] = value;
    halves[(offset >> 2) + 1] = Math.floor(value / 2 ** 32);
  };
}
