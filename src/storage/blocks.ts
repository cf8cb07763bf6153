import { setImmediate } from "node:timers/promises";
import type { Block, ResultLayout } from "./store.js";
import { thinnedAxes } from "./thinning.js";

const BATCH_BYTES = 1 << 20;
const BATCH_ROWS = 1024;
const BATCHES_BETWEEN_YIELDS = 32;

export function bytesOf(block: Block): number {
  return block.rowBytes * block.rows;
}

export function totalBytes(blocks: readonly Block[]): number {
  return blocks.reduce((sum, block) => sum + bytesOf(block), 0);
}

export function denseBlock(buffer: ArrayBufferLike, offset = 0, bytes = buffer.byteLength): Block {
  return { buffer, offset, rowBytes: bytes, stride: bytes, rows: 1 };
}

/** On its way to another thread, a typed array of 4 GiB or more would be cut short. A block is not. */
export function withBlocks(layout: ResultLayout): ResultLayout<Block> {
  const axes = thinnedAxes(layout).map(({ name, coordinates: { buffer, byteOffset, byteLength } }) => ({
    name,
    coordinates: denseBlock(buffer, byteOffset, byteLength),
  }));
  return { ...layout, axes };
}

/** Views of a block's bytes `from` up to `to`, without the padding, in batches that suit one system call and the cache. */
export function* batchesOf(block: Block, from = 0, to = bytesOf(block)): Generator<Buffer[]> {
  const rowBytes = block.stride === block.rowBytes ? bytesOf(block) : block.rowBytes;
  let batch: Buffer[] = [];
  let bytes = 0;
  for (let done = from; done < to; ) {
    const inRow = done % rowBytes;
    const length = Math.min(BATCH_BYTES, rowBytes - inRow, to - done);
    batch.push(Buffer.from(block.buffer, block.offset + ((done - inRow) / rowBytes) * block.stride + inRow, length));
    done += length;
    bytes += length;
    if (bytes < BATCH_BYTES && batch.length < BATCH_ROWS) continue;
    yield batch;
    batch = [];
    bytes = 0;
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
