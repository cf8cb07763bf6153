import { type NumberFormat, numberReader, SUPPORTED_TYPES } from "./binary-numbers.js";
import { ByteStream, type Chunks, storedChunks, withStream } from "./byte-stream.js";
import { readContainer } from "./container.js";
import { type ArrayRequest, type ArrayValues, product, refuse } from "./request.js";
import type { StoredArray } from "./stored-array.js";

const LONGEST_HEADER = 2 ** 20;

interface NpyHeader {
  /** Absent for text, objects and records. */
  format?: NumberFormat;
  complex: boolean;
  fortranOrder: boolean;
  shape: number[];
}

/** The header is a Python dictionary, after the signature and its length: two bytes in version 1, and four since. */
async function readHeader(stream: ByteStream): Promise<NpyHeader> {
  const lengthBytes = (await stream.take(8))[6] === 1 ? 2 : 4;
  const length = (await stream.take(lengthBytes)).readUIntLE(0, lengthBytes);
  const text = length > LONGEST_HEADER ? "" : (await stream.take(length)).toString("latin1");
  const lengths = /'shape':\s*\(([\d,\sL]*)\)/.exec(text)?.[1];
  const order = /'fortran_order':\s*(True|False)/.exec(text)?.[1];
  if (lengths === undefined || !order) throw new Error("a header is not NumPy's");
  const [, byteOrder, letter, size] = /'descr':\s*'([<>|=]?)([fciub])(\d+)'/.exec(text) ?? [];
  const complex = letter === "c";
  const kind = complex || letter === "f" ? "f" : letter === "i" ? "i" : "u";
  return {
    format: letter ? { kind, bytes: Number(size) / (complex ? 2 : 1), littleEndian: byteOrder !== ">" } : undefined,
    complex,
    fortranOrder: order === "True",
    shape: (lengths.match(/\d+/g) ?? []).map(Number),
  };
}

/** `open` gives the bytes of a .npy file, each time from its start. */
export async function npyArray(request: ArrayRequest, name: string, open: () => Chunks): Promise<StoredArray> {
  const { format, complex, fortranOrder, shape } = await withStream(open(), readHeader);
  const values: StoredArray["values"] = () => {
    if (!format) refuse(request, `${name || "the array"} does not hold plain numbers. ${SUPPORTED_TYPES}`);
    const read = numberReader(format) ?? refuse(request, `this precision is not supported. ${SUPPORTED_TYPES}`);
    return {
      format,
      complex,
      async *pieces() {
        const stream = new ByteStream(open());
        try {
          await readHeader(stream);
          yield* stream.numbers(product(shape) * (complex ? 2 : 1), format, read);
          await stream.finish();
        } finally {
          await stream.close();
        }
      },
    };
  };
  return { name, shape, fortranOrder, hasNumbers: format !== undefined && numberReader(format) !== undefined, values };
}

export async function readNpy(request: ArrayRequest): Promise<ArrayValues> {
  if (request.dataset !== undefined) refuse(request, "a .npy file is one array, and has no datasets. Remove dataset.");
  const array = await npyArray(request, "", () => storedChunks(request.file, [{ start: 0, bytes: Infinity }]));
  return readContainer(request, { arrays: [array] });
}
