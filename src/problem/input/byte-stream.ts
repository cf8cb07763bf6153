// A part of a file, read once from its start, so that no array is ever held twice.
import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import type { NumberFormat, NumberReader } from "./binary-numbers.js";

const CHUNK_BYTES = 2 ** 18;
const VALUES_PER_PIECE = 2 ** 16;

/** A chunk holds until the next is asked for. */
export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export interface FileRange {
  start: number;
  bytes: number;
}

export function* storedChunks(file: string, ranges: Iterable<FileRange>): Generator<Uint8Array> {
  const descriptor = openSync(file, "r");
  try {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    for (const { start, bytes } of ranges) {
      for (let done = 0; done < bytes; ) {
        const count = readSync(descriptor, chunk, 0, Math.min(CHUNK_BYTES, bytes - done), start + done);
        if (count === 0) return;
        done += count;
        yield chunk.subarray(0, count);
      }
    }
  } finally {
    closeSync(descriptor);
  }
}

/** A zip archive holds the bare stream, and a MAT-file one with zlib's header and checksum. */
export async function* inflatedChunks(
  file: string,
  range: FileRange,
  kind: "bare" | "zlib",
): AsyncGenerator<Uint8Array> {
  const [zlib, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  const inflate = (kind === "bare" ? zlib.createInflateRaw : zlib.createInflate)({ chunkSize: CHUNK_BYTES });
  const packed = createReadStream(file, { start: range.start, end: range.start + range.bytes - 1 });
  // An error of either stream comes out of the iteration.
  yield* pipeline(packed, inflate, () => {});
}

export class ByteStream {
  private readonly chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  private rest: Uint8Array = new Uint8Array();

  constructor(chunks: Chunks) {
    this.chunks = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** Passes some bytes, and copies them to `target` if there is one. */
  async advance(bytes: number, target?: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes; ) {
      if (this.rest.length === 0) {
        const next = await this.chunks.next();
        if (next.done) throw new Error("it is cut short");
        this.rest = next.value;
      }
      const count = Math.min(this.rest.length, bytes - done);
      target?.set(this.rest.subarray(0, count), done);
      this.rest = this.rest.subarray(count);
      done += count;
    }
  }

  async take(bytes: number): Promise<Buffer> {
    const taken = Buffer.alloc(bytes);
    await this.advance(bytes, taken);
    return taken;
  }

  /** A piece holds until the next is asked for. */
  async *numbers(count: number, { bytes }: NumberFormat, read: NumberReader): AsyncGenerator<Float64Array> {
    const piece = new Float64Array(Math.min(count, VALUES_PER_PIECE));
    const stored = new Uint8Array(piece.length * bytes);
    const view = new DataView(stored.buffer);
    for (let first = 0; first < count; first += piece.length) {
      const length = Math.min(piece.length, count - first);
      await this.advance(length * bytes, stored);
      yield decode(piece.subarray(0, length), view, bytes, read);
    }
  }

  /** Reads to the end, which is where a checksum is tested. */
  async finish(): Promise<void> {
    while (!(await this.chunks.next()).done);
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}

function decode(piece: Float64Array, view: DataView, bytes: number, read: NumberReader): Float64Array {
  for (let index = 0; index < piece.length; index++) piece[index] = read(view, index * bytes);
  return piece;
}

export async function withStream<T>(chunks: Chunks, use: (stream: ByteStream) => Promise<T>): Promise<T> {
  const stream = new ByteStream(chunks);
  try {
    return await use(stream);
  } finally {
    await stream.close();
  }
}
