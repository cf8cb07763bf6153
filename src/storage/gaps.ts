// The zeros that a resize or a lost write leaves in a stored snapshot.
import type { Strip } from "../parallel/strips.js";
import { batchesOf } from "./blocks.js";
import type { Reader } from "./hdf5/format.js";
import type { Block } from "./store.js";

/** The largest number that the run has computed, and the largest in whose place the file has a zero. */
export interface Gap {
  largest: number;
  missing: number;
}

/** For some bytes of a block, which are stored from `address` on. */
export function gapIn(read: Reader, address: number, block: Block, { from, to }: Strip, isSingle: boolean): Gap {
  const Floats = isSingle ? Float32Array : Float64Array;
  const valuesOf = ({ buffer, byteOffset, length }: Buffer): Float32Array | Float64Array =>
    new Floats(buffer as ArrayBuffer, byteOffset, length / Floats.BYTES_PER_ELEMENT);
  let [next, largest, missing] = [address, 0, 0];
  for (const batch of batchesOf(block, from, to)) {
    const computed = valuesOf(Buffer.concat(batch));
    const stored = valuesOf(read(next, computed.byteLength));
    next += computed.byteLength;
    for (let j = 0; j < computed.length; j++) {
      largest = Math.max(largest, Math.abs(computed[j]));
      if (stored[j] === 0) missing = Math.max(missing, Math.abs(computed[j]));
    }
  }
  return { largest, missing };
}
