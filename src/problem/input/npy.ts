import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { type NumberFormat, numberReader, SUPPORTED_TYPES } from "./binary-numbers.js";
import { gather } from "./gather.js";
import { type ArrayRequest, type ArrayValues, gridShape, product, refuse, requireGridShape } from "./request.js";

export const NPY_SIGNATURE = "\x93NUMPY";

const VALUES_PER_READ = 2 ** 16;

interface NpyHeader {
  format: NumberFormat;
  complex: boolean;
  fortranOrder: boolean;
  shape: number[];
  dataOffset: number;
}

/** The header is a Python dictionary, after its length: two bytes in version 1, and four since. */
function readHeader(request: ArrayRequest, start: Buffer): NpyHeader {
  if (start.length < 12) refuse(request, "the .npy file is cut short. Save it again.");
  const [textOffset, length] = start[6] === 1 ? [10, start.readUInt16LE(8)] : [12, start.readUInt32LE(8)];
  const text = start.toString("latin1", textOffset, textOffset + length);
  const shape = /'shape':\s*\(([\d,\sL]*)\)/.exec(text)?.[1];
  const order = /'fortran_order':\s*(True|False)/.exec(text)?.[1];
  if (shape === undefined || !order) refuse(request, "the header of the .npy file is damaged. Save it again.");
  const [, byteOrder, letter, size] = /'descr':\s*'([<>|=]?)([fciub])(\d+)'/.exec(text) ?? [];
  if (!letter) refuse(request, `the array does not hold plain numbers. ${SUPPORTED_TYPES}`);
  const complex = letter === "c";
  const kind = complex || letter === "f" ? "f" : letter === "i" ? "i" : "u";
  return {
    format: { kind, bytes: Number(size) / (complex ? 2 : 1), littleEndian: byteOrder !== ">" },
    complex,
    fortranOrder: order === "True",
    shape: (shape.match(/\d+/g) ?? []).map(Number),
    dataOffset: textOffset + length,
  };
}

/** Maps a position in a file whose first index runs fastest to the position where the last one does. */
function fromFortranOrder(shape: readonly number[]): (position: number) => number {
  return (position) => {
    let rest = position;
    let target = 0;
    for (const length of shape) {
      target = target * length + (rest % length);
      rest = Math.floor(rest / length);
    }
    return target;
  };
}

/** `start` is the beginning of the file, header included. */
export function readNpy(request: ArrayRequest, start: Buffer): ArrayValues {
  const { format, complex, fortranOrder, shape, dataOffset } = readHeader(request, start);
  const read = numberReader(format) ?? refuse(request, `this precision is not supported. ${SUPPORTED_TYPES}`);
  requireGridShape(request, shape);
  const place = fortranOrder ? fromFortranOrder(gridShape(request)) : undefined;
  const count = product(shape) * (complex ? 2 : 1);
  const descriptor = openSync(request.file, "r");

  function* pieces(): Generator<Float64Array> {
    const view = new DataView(new ArrayBuffer(VALUES_PER_READ * format.bytes));
    const piece = new Float64Array(VALUES_PER_READ);
    for (let first = 0; first < count; first += VALUES_PER_READ) {
      const length = Math.min(VALUES_PER_READ, count - first);
      readSync(descriptor, view, 0, length * format.bytes, dataOffset + first * format.bytes);
      for (let index = 0; index < length; index++) piece[index] = read(view, index * format.bytes);
      yield piece.subarray(0, length);
    }
  }

  try {
    if (fstatSync(descriptor).size < dataOffset + count * format.bytes) {
      refuse(request, "the .npy file is cut short. Save it again.");
    }
    return gather(request, { complex, pieces, place });
  } finally {
    closeSync(descriptor);
  }
}
