// Classic netCDF. netcdfjs reads the header. Its own values would be a list in memory, with bytes taken as unsigned.
import { type Attribute, type Header, NetCDFReader, type Variable } from "netcdfjs";
import { readStart } from "../text-file.js";
import { type NumberFormat, type NumberReader, numberReader, SUPPORTED_TYPES } from "./binary-numbers.js";
import { ByteStream, type FileRange, storedChunks } from "./byte-stream.js";
import { readContainer } from "./container.js";
import { type ArrayRequest, type ArrayValues, labelOf, product, refuse } from "./request.js";
import { type Selection, type StoredArray, strideOf } from "./stored-array.js";

const HEADER_SIZES = [2 ** 16, 2 ** 20, 2 ** 24];
const WITH_64_BIT_DATA = 5;
const CONVERT = 'Convert it with "nccopy -k nc4", or save it as netCDF-4.';
const FORMATS: Record<string, Omit<NumberFormat, "littleEndian">> = {
  byte: { kind: "i", bytes: 1 },
  char: { kind: "u", bytes: 1 },
  short: { kind: "i", bytes: 2 },
  int: { kind: "i", bytes: 4 },
  float: { kind: "f", bytes: 4 },
  double: { kind: "f", bytes: 8 },
};

/** Its length is known only once it is read. */
function readHeader(request: ArrayRequest): Header {
  for (const size of HEADER_SIZES) {
    try {
      return new NetCDFReader(readStart(labelOf(request), request.file, size)).header;
    } catch (error) {
      if (/larger than 4GB/.test(String(error))) refuse(request, `a variable starts past 4 GiB. ${CONVERT}`);
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw new Error("its header is cut short");
}

/** The library takes each byte of a name for a letter. */
const decodeName = (name: string): string => Buffer.from(name, "latin1").toString();

function attributeIn(attributes: readonly Attribute[], name: string): unknown[] | undefined {
  const found = attributes.find((attribute) => attribute.name === name);
  const values = found && [found.value].flat();
  return found?.type === "byte" ? [...Int8Array.from(values as number[])] : values;
}

function shapeOf({ dimensions, recordDimension }: Header, variable: Variable): number[] {
  if (!Object.hasOwn(FORMATS, variable.type) || variable.dimensions.some((id) => !dimensions?.[id])) {
    throw new Error("a variable has no type or no dimension");
  }
  return variable.dimensions.map((id) => (id === recordDimension.id ? recordDimension.length : dimensions[id].size));
}

/** The variables along the unlimited dimension take turns, each padded to four bytes unless it is the only one. */
function recordBytes(header: Header): number {
  const sizes = header.variables
    .filter(({ record }) => record)
    .map((variable) => product(shapeOf(header, variable).slice(1)) * FORMATS[variable.type].bytes);
  return sizes.length === 1 ? sizes[0] : sizes.reduce((sum, bytes) => sum + 4 * Math.ceil(bytes / 4), 0);
}

/** The unbroken parts of a variable, in order. */
function* rangesOf(header: Header, variable: Variable, only?: Selection): Generator<FileRange> {
  const shape = shapeOf(header, variable);
  const { bytes } = FORMATS[variable.type];
  const steps = shape.map((_, dimension) => strideOf({ shape }, dimension) * bytes);
  if (variable.record) steps[0] = recordBytes(header);
  const outer = Math.max(variable.record ? 1 : 0, (only?.dimension ?? -1) + 1);
  function* from(dimension: number, start: number): Generator<FileRange> {
    if (dimension === outer) return yield { start, bytes: product(shape.slice(outer)) * bytes };
    const [first, end] = dimension === only?.dimension ? [only.index, only.index + 1] : [0, shape[dimension]];
    for (let index = first; index < end; index++) yield* from(dimension + 1, start + index * steps[dimension]);
  }
  yield* from(0, variable.offset);
}

function arrayOf(request: ArrayRequest, header: Header, variable: Variable): StoredArray {
  const name = decodeName(variable.name);
  const shape = shapeOf(header, variable);
  const dimensions = variable.dimensions.map((id) => decodeName(header.dimensions[id].name));
  const format = { ...FORMATS[variable.type], littleEndian: false };
  return {
    name,
    shape,
    hasNumbers: variable.type !== "char",
    isScale: String(dimensions) === name,
    isNetcdf: true,
    dimensions: () => dimensions.map((dimension) => ({ names: [dimension], scale: dimension })),
    attribute: (wanted) => attributeIn(variable.attributes, wanted),
    values(only) {
      if (variable.type === "char") refuse(request, `${name} is text. ${SUPPORTED_TYPES}`);
      const count = product(only ? shape.with(only.dimension, 1) : shape);
      async function* pieces(): AsyncGenerator<Float64Array> {
        const stream = new ByteStream(storedChunks(request.file, rangesOf(header, variable, only)));
        try {
          yield* stream.numbers(count, format, numberReader(format) as NumberReader);
        } finally {
          await stream.close();
        }
      }
      return { format, complex: false, pieces };
    },
  };
}

export function readNetcdf(request: ArrayRequest, start: Buffer): Promise<ArrayValues> {
  if (start[3] === WITH_64_BIT_DATA)
    refuse(request, `this is netCDF in the format CDF-5, which is not read. ${CONVERT}`);
  const header = readHeader(request);
  const global = (name: string): unknown => attributeIn(header.globalAttributes, name)?.[0];
  return readContainer(request, {
    arrays: (header.variables ?? []).map((variable) => arrayOf(request, header, variable)),
    result:
      global("psigrid_version") === undefined ? undefined : { status: global("status"), scheme: global("scheme") },
  });
}
