import type { Block, DistantBlock, ResultLayout } from "./store.js";
import { thinnedAxes } from "./thinning.js";

const BATCH_BYTES = 1 << 20;
const BATCH_ROWS = 1024;

export function bytesOf(block: Pick<Block, "rowBytes" | "rows">): number {
  return block.rowBytes * block.rows;
}

/** With the other ranks' parts. */
export function wholeBytesOf(block: Block): number {
  return (block.others ?? []).reduce((sum, other) => sum + bytesOf(other), bytesOf(block));
}

export function denseBlock(buffer: ArrayBufferLike, offset = 0, bytes = buffer.byteLength): Block {
  return { buffer, offset, rowBytes: bytes, stride: bytes, rows: 1 };
}

/** A block in this rank's memory. */
export function localBlock(
  memory: Record<"buffer" | "staging", SharedArrayBuffer>,
  { isCopy, ...block }: DistantBlock,
): Block {
  return { ...block, buffer: isCopy ? memory.staging : memory.buffer };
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

/** Writes to a block, from its byte `from` on. */
export function copyInto(target: Block, from: number, bytes: Uint8Array): void {
  let done = 0;
  for (const batch of batchesOf(target, from, from + bytes.length)) {
    for (const view of batch) {
      // `fill` is a plain memcpy, where `set` and `copy` move shared memory word by word.
      view.fill(bytes.subarray(done, done + view.length));
      done += view.length;
    }
  }
}

/** Copies the bytes `from` up to `to` of a block into a dense one. */
export function copyBytes({ buffer, offset }: Block, source: Block, from: number, to: number): void {
  let next = offset + from;
  for (const batch of batchesOf(source, from, to)) {
    for (const view of batch) {
      Buffer.from(buffer, next, view.length).fill(view);
      next += view.length;
    }
  }
}
