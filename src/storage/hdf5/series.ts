import { batchesOf, bytesOf } from "../blocks.js";
import type { Block } from "../store.js";
import { ChunkIndex, type ChunkShape, type Spine } from "./chunk-index.js";
import { DATASPACE_FIRST_DIMENSION, LAYOUT_INDEX_ADDRESS, MESSAGE, readMessages, words } from "./format.js";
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
    const messages = readMessages(file.read, state.header);
    const bodyOf = (type: number): number => {
      const message = messages.find((candidate) => candidate.type === type);
      if (!message) throw new Error("the header of a dataset is damaged");
      return message.body;
    };
    this.lengthAddress = bodyOf(MESSAGE.dataspace) + DATASPACE_FIRST_DIMENSION;
    this.index = new ChunkIndex(file, bodyOf(MESSAGE.layout) + LAYOUT_INDEX_ADDRESS, state.chunk, state.spine);
  }

  /** For a field, of which each snapshot is a chunk. */
  addBlock(block: Block): void {
    const { chunk } = this.state;
    if (bytesOf(block) !== chunk.bytes) throw new Error(`a field has ${bytesOf(block)} bytes, not ${chunk.bytes}`);
    this.addChunk(batchesOf(block));
    this.state.length++;
  }

  /** For a column of numbers. */
  addValues(values: readonly number[]): void {
    const { state } = this;
    for (let done = 0; done < values.length; ) {
      const filled = state.length % state.chunk.length;
      if (filled === 0) this.addChunk([[new Uint8Array(state.chunk.bytes)]]);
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
    this.index.cutBack(Math.ceil(this.state.length / this.state.chunk.length));
  }

  private addChunk(batches: Iterable<readonly Uint8Array[]>): void {
    this.state.lastChunk = this.file.append(batches);
    this.index.append(this.state.length / this.state.chunk.length, this.state.lastChunk);
  }
}
