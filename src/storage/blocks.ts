import { setImmediate } from "node:timers/promises";
import type { Block } from "./store.js";

const BATCH_BYTES = 1 << 20;
const BATCH_ROWS = 1024;
const BATCHES_BETWEEN_YIELDS = 32;

export function bytesOf(block: Block): number {
  return block.rowBytes * block.rows;
}

export function totalBytes(blocks: readonly Block[]): number {
  return blocks.reduce((sum, block) => sum + bytesOf(block), 0);
}

/** Views of a block's bytes in order, without the padding, in batches that suit one system call and the cache. */
export function* batchesOf(block: Block): Generator<Buffer[]> {
  const dense = block.stride === block.rowBytes;
  const [rows, rowBytes] = dense ? [1, bytesOf(block)] : [block.rows, block.rowBytes];
  let batch: Buffer[] = [];
  let bytes = 0;
  for (let row = 0; row < rows; row++) {
    for (let done = 0; done < rowBytes; done += BATCH_BYTES) {
      const length = Math.min(BATCH_BYTES, rowBytes - done);
      batch.push(Buffer.from(block.buffer, block.offset + row * block.stride + done, length));
      bytes += length;
      if (bytes < BATCH_BYTES && batch.length < BATCH_ROWS) continue;
      yield batch;
      batch = [];
      bytes = 0;
    }
  }
  if (batch.length > 0) yield batch;
}

/** Copies blocks one after the other into `buffer`, from `offset` on, and lets the event loop turn meanwhile. */
export async function packBlocks(
  buffer: SharedArrayBuffer,
  offset: number,
  blocks: readonly Block[],
): Promise<Block[]> {
  const target = Buffer.from(buffer);
  const copies: Block[] = [];
  let batches = 0;
  for (const block of blocks) {
    copies.push({ ...block, buffer, offset, stride: block.rowBytes });
    for (const batch of batchesOf(block)) {
      for (const piece of batch) {
        // `fill` is a plain memcpy, where `set` and `copy` move shared memory word by word.
        target.fill(piece, offset, offset + piece.length);
        offset += piece.length;
      }
      if (++batches % BATCHES_BETWEEN_YIELDS === 0) await setImmediate();
    }
  }
  return copies;
}
