import { batchesOf, bytesOf } from "../blocks.js";
import type { Block } from "../store.js";
import { ChunkIndex, type Spine } from "./chunk-index.js";
import { type ChunkShape, chunksPerSnapshot, filledBytes } from "./chunks.js";
import { DATASPACE_FIRST_DIMENSION, LAYOUT_INDEX_ADDRESS, MESSAGE, messageBodies, words } from "./format.js";
import type { GrowingFile } from "./growing-file.js";

/** All that is needed to go on with a series, or to cut it back to this point. */
export interface SeriesState {
  /** The address of the dataset's object header. */
  header: number;
  chunk: ChunkShape;
  length: number;
  /** The address of the last chunk. */
  lastChunk: number;
  spine: Spine;
}

/** A dataset that grows along its first dimension. Readers see what was added once `publish` is committed. */
export class Series {
  private readonly index: ChunkIndex;
  private readonly lengthAddress: number;

  constructor(
    private readonly file: GrowingFile,
    readonly state: SeriesState,
  ) {
    const bodyOf = messageBodies(file.read, state.header);
    this.lengthAddress = bodyOf(MESSAGE.dataspace) + DATASPACE_FIRST_DIMENSION;
    this.index = new ChunkIndex(file, bodyOf(MESSAGE.layout) + LAYOUT_INDEX_ADDRESS, state.chunk, state.spine);
  }

  /** The room that one more snapshot takes. */
  get snapshotBytes(): number {
    return chunksPerSnapshot(this.state.chunk) * this.state.chunk.bytes;
  }

  /** For a field: adds a snapshot. The block is read until the next commit. */
  addBlock(block: Block): void {
    const slabs = filledBytes(this.state.chunk);
    const expected = slabs.reduce((sum, bytes) => sum + bytes);
    if (bytesOf(block) !== expected) throw new Error(`a field has ${bytesOf(block)} bytes, not ${expected}`);
    let done = 0;
    for (const [slab, bytes] of slabs.entries()) {
      this.addChunk(
        this.chunkCount + slab,
        this.file.reserve(this.state.chunk.bytes, batchesOf(block, done, done + bytes)),
      );
      done += bytes;
    }
    this.state.length++;
  }

  /** For a column of numbers. */
  addValues(values: readonly number[]): void {
    const { state } = this;
    for (let done = 0; done < values.length; ) {
      const filled = state.length % state.chunk.length;
      if (filled === 0) this.addChunk(this.chunkCount, this.file.append([[new Uint8Array(state.chunk.bytes)]]));
      const part = Float64Array.from(values.slice(done, done + state.chunk.length - filled));
      this.file.writeUnseen(state.lastChunk + filled * part.BYTES_PER_ELEMENT, new Uint8Array(part.buffer));
      state.length += part.length;
      done += part.length;
    }
  }

  publish(): void {
    this.file.link(this.lengthAddress, words(this.state.length));
  }

  cutBack(): void {
    this.index.cutBack(this.chunkCount);
  }

  private get chunkCount(): number {
    const { length, chunk } = this.state;
    return Math.ceil(length / chunk.length) * chunksPerSnapshot(chunk);
  }

  private addChunk(chunk: number, address: number): void {
    this.state.lastChunk = address;
    this.index.append(chunk, address);
  }
}
