import { wholeBytesOf } from "../blocks.js";
import type { Block } from "../store.js";
import { ChunkIndex, findChunk, type Spine } from "./chunk-index.js";
import { type ChunkShape, chunksPerSnapshot, filledBytes } from "./chunks.js";
import {
  DATASPACE_FIRST_DIMENSION,
  LAYOUT_INDEX_ADDRESS,
  MESSAGE,
  messageBodies,
  type Reader,
  readWord,
  words,
} from "./format.js";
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

const chunkCount = (chunk: ChunkShape, length: number): number =>
  Math.ceil(length / chunk.length) * chunksPerSnapshot(chunk);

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
    if (wholeBytesOf(block) !== expected) throw new Error(`a field has ${wholeBytesOf(block)} bytes, not ${expected}`);
    let done = 0;
    for (const [slab, bytes] of slabs.entries()) {
      this.addChunk(
        this.chunkCount + slab,
        this.file.reserve(this.state.chunk.bytes, block, { from: done, to: done + bytes }),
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
    return chunkCount(this.state.chunk, this.state.length);
  }

  private addChunk(chunk: number, address: number): void {
    this.state.lastChunk = address;
    this.index.append(chunk, address);
  }
}

/** A series as the file has it now, whatever a checkpoint says. Its methods give nothing where a chunk is missing. */
export class StoredSeries {
  readonly length: number;
  private readonly root: number;
  private lastRead: { chunk: number; values: Buffer | undefined } | undefined;

  constructor(
    readonly read: Reader,
    readonly path: string,
    private readonly header: number,
    private readonly chunk: ChunkShape,
  ) {
    const bodyOf = messageBodies(read, header);
    this.length = readWord(read(bodyOf(MESSAGE.dataspace) + DATASPACE_FIRST_DIMENSION, 8), 0);
    this.root = readWord(read(bodyOf(MESSAGE.layout) + LAYOUT_INDEX_ADDRESS, 8), 0);
  }

  /** The state that it had when it was `length` long. */
  stateAt(length: number): SeriesState | undefined {
    const { header, chunk } = this;
    const last = length === 0 ? { address: 0, spine: [] } : this.find(chunkCount(chunk, length) - 1);
    return last && { header, chunk, length, lastChunk: last.address, spine: last.spine };
  }

  /** For a column of numbers. */
  value(index: number): number | undefined {
    const chunk = Math.floor(index / this.chunk.length);
    if (this.lastRead?.chunk !== chunk) {
      const found = this.find(chunk);
      this.lastRead = { chunk, values: found && this.read(found.address, this.chunk.bytes) };
    }
    return this.lastRead.values?.readDoubleLE((index % this.chunk.length) * Float64Array.BYTES_PER_ELEMENT);
  }

  /** For a field: where the data of a snapshot lie. */
  slabs(index: number): { address: number; bytes: number }[] | undefined {
    const slabs = filledBytes(this.chunk).flatMap((bytes, slab) => {
      const found = this.find(chunkCount(this.chunk, index) + slab);
      return found ? [{ address: found.address, bytes }] : [];
    });
    return slabs.length === chunksPerSnapshot(this.chunk) ? slabs : undefined;
  }

  private find(chunk: number): ReturnType<typeof findChunk> {
    return findChunk(this.read, this.root, this.chunk, chunk);
  }
}
