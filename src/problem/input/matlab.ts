// MAT-files of level 5, which MATLAB writes unless told -v7.3. A variable is one element, perhaps compressed, of tagged
// parts: flags, size, name, real values and imaginary values.
import { statSync } from "node:fs";
import { type NumberFormat, type NumberReader, numberReader } from "./binary-numbers.js";
import { ByteStream, type Chunks, inflatedChunks, storedChunks, withStream } from "./byte-stream.js";
import { readContainer } from "./container.js";
import { type ArrayRequest, type ArrayValues, product, refuse } from "./request.js";
import type { StoredArray } from "./stored-array.js";

const HEADER_BYTES = 128;
const TAG_BYTES = 8;
const LONGEST_SHORT_PART = 4096;
const [MATRIX, COMPRESSED] = [14, 15];
const COMPLEX_FLAG = 0x800;
const [SPARSE, FIRST_NUMERIC, LAST_NUMERIC, OPAQUE] = [5, 6, 15, 17];
/** By a tag's type. Whole numbers may be stored in a smaller type than their class. */
const STORED_AS: Record<number, string> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};

class Parts extends ByteStream {
  constructor(
    chunks: Chunks,
    private readonly littleEndian: boolean,
  ) {
    super(chunks);
  }

  private wordAt(bytes: Buffer, offset: number): number {
    return this.littleEndian ? bytes.readUInt32LE(offset) : bytes.readUInt32BE(offset);
  }

  /** A part of up to four bytes may share eight with its tag. Others are padded to a multiple of eight. */
  async tag(): Promise<{ type: number; bytes: number; padding: number }> {
    const first = this.wordAt(await this.take(4), 0);
    const small = first >>> 16;
    if (small > 4) throw new Error("a tag is not MATLAB's");
    if (small > 0) return { type: first & 0xffff, bytes: small, padding: 4 - small };
    const bytes = this.wordAt(await this.take(4), 0);
    return { type: first, bytes, padding: (8 - (bytes % 8)) % 8 };
  }

  private async short(): Promise<Buffer> {
    const { bytes, padding } = await this.tag();
    if (bytes > LONGEST_SHORT_PART) throw new Error("a variable's header is too long");
    return (await this.take(bytes + padding)).subarray(0, bytes);
  }

  async header(): Promise<{ name: string; size: number[]; type: number; complex: boolean }> {
    if ((await this.tag()).type !== MATRIX) throw new Error("an element is no variable");
    const flags = this.wordAt(await this.short(), 0);
    const type = flags & 0xff;
    // Strings and other objects have no size.
    const lengths = type === OPAQUE ? Buffer.alloc(0) : await this.short();
    const size = Array.from({ length: lengths.length / 4 }, (_, index) => this.wordAt(lengths, 4 * index));
    return { name: (await this.short()).toString(), size, type, complex: (flags & COMPLEX_FLAG) !== 0 };
  }

  /** The real (0) or imaginary (1) values. */
  async *values(part: number): AsyncGenerator<Float64Array> {
    try {
      const count = product((await this.header()).size);
      if (part === 1) await this.tag().then(({ bytes, padding }) => this.advance(bytes + padding));
      const { type, bytes } = await this.tag();
      const [kind, width] = STORED_AS[type] ?? "";
      if (count * Number(width) !== bytes) throw new Error("a variable's values do not fill its size");
      const format = { kind, bytes: Number(width), littleEndian: this.littleEndian } as NumberFormat;
      yield* this.numbers(count, format, numberReader(format) as NumberReader);
      await this.finish();
    } finally {
      await this.close();
    }
  }
}

async function* interleaved(
  real: AsyncGenerator<Float64Array>,
  imaginary: AsyncGenerator<Float64Array>,
): AsyncGenerator<Float64Array> {
  let pairs: Float64Array | undefined;
  try {
    for await (const re of real) {
      const im: Float64Array = (await imaginary.next()).value;
      pairs ??= new Float64Array(2 * re.length);
      for (let index = 0; index < re.length; index++) {
        pairs[2 * index] = re[index];
        pairs[2 * index + 1] = im[index];
      }
      yield pairs.subarray(0, 2 * re.length);
    }
  } finally {
    await imaginary.return(undefined);
  }
}

async function variableIn(request: ArrayRequest, open: () => Parts): Promise<StoredArray> {
  const parts = open();
  const { name, size, type, complex } = await parts.header().finally(() => parts.close());
  const isNumeric = type >= FIRST_NUMERIC && type <= LAST_NUMERIC;
  const values: StoredArray["values"] = () => ({
    format: { kind: "f", bytes: 8 },
    complex,
    pieces: () => (complex ? interleaved(open().values(0), open().values(1)) : open().values(0)),
  });
  const refuseType = (): never =>
    type === SPARSE
      ? refuse(request, `${name} is sparse. Save full(${name}).`)
      : refuse(request, `${name} is text, a struct, a cell or an object. Save the array as a variable of its own.`);
  return { name, shape: size.toReversed(), hasNumbers: isNumeric, values: isNumeric ? values : refuseType };
}

export async function readMatlab(request: ArrayRequest, start: Buffer): Promise<ArrayValues> {
  const { file } = request;
  const littleEndian = start.toString("latin1", HEADER_BYTES - 2, HEADER_BYTES) === "IM";
  const fileBytes = statSync(file).size;
  if (fileBytes < HEADER_BYTES) throw new Error("it is cut short");
  const arrays: StoredArray[] = [];
  for (let position = HEADER_BYTES; position < fileBytes; ) {
    const tag = await withStream(storedChunks(file, [{ start: position, bytes: TAG_BYTES }]), (stream) =>
      stream.take(TAG_BYTES),
    );
    const [type, bytes] = [0, 4].map((offset) => (littleEndian ? tag.readUInt32LE(offset) : tag.readUInt32BE(offset)));
    const whole = { start: position, bytes: TAG_BYTES + bytes };
    const content = { start: position + TAG_BYTES, bytes };
    position += whole.bytes;
    if (position > fileBytes) throw new Error("it is cut short");
    const chunks = (): Chunks =>
      type === COMPRESSED ? inflatedChunks(file, content, "zlib") : storedChunks(file, [whole]);
    const array = await variableIn(request, () => new Parts(chunks(), littleEndian));
    // The one without a name holds the data of objects.
    if (array.name !== "") arrays.push(array);
  }
  return readContainer(request, { arrays, isMatlab: true });
}
