import { Dataset, type File, Group, Module as library, type Metadata } from "h5wasm/node";
import { type NumberFormat, type NumberReader, numberReader, SUPPORTED_TYPES } from "./binary-numbers.js";
import { readContainer } from "./container.js";
import { withHdf5File } from "./hdf5-file.js";
import { type ArrayRequest, type ArrayValues, product, refuse } from "./request.js";
import type { Dimension, Selection, StoredArray, StoredValues } from "./stored-array.js";

const [INTEGER, FLOAT, ENUMERATION] = [0, 1, 8];
/** Deflate, shuffle, Fletcher-32, szip, n-bit and scale-offset: those that need no plug-in. */
const LAST_BUILT_IN_FILTER = 6;
const VALUES_PER_READ = 2 ** 21;
const MOST_VALUES_PER_READ = 2 ** 24;
const DEEPEST_GROUP = 4;
/** netCDF keeps a dimension without coordinates as a dataset of zeros, under this name. */
const BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable";

interface Part {
  format: NumberFormat;
  read: NumberReader;
  offset: number;
}

/** The library hands values over in the machine's byte order, whatever the file's. */
function partOf({ type, size, signed }: Metadata, offset = 0): Part | undefined {
  if (type !== INTEGER && type !== FLOAT && type !== ENUMERATION) return undefined;
  const format: NumberFormat = { kind: type === FLOAT ? "f" : signed ? "i" : "u", bytes: size, littleEndian: true };
  const read = numberReader(format);
  return read && { format, read, offset };
}

/** One part if real. Two if complex: a compound of r and i (h5py), real and imag (MATLAB), or re and im. */
function partsOf(metadata: Metadata): Part[] | undefined {
  const members = metadata.compound_type?.members;
  const packed =
    members?.length === 2 &&
    members.every(({ size, offset }, index) => 2 * size === metadata.size && offset === index * size);
  const named = (pattern: RegExp): Part | undefined => {
    const member = packed ? members.find(({ name }) => pattern.test(name)) : undefined;
    return member && partOf(member, member.offset);
  };
  const parts = members ? [named(/^r(e|eal)?$/i), named(/^i(m|mag|maginary)?$/i)] : [partOf(metadata)];
  return parts.every((part) => part !== undefined) ? parts : undefined;
}

/** Boxes that follow one another in the data, each of at most `most` values. They take whole chunks where those fit. */
function* slabsOf(
  shape: readonly number[],
  chunks: readonly number[] | null | undefined,
  most: number,
): Generator<{ offsets: number[]; counts: number[] }> {
  const cut = shape.findIndex((_, axis) => product(shape.slice(axis + 1)) <= most);
  const wanted = Math.floor(most / product(shape.slice(cut + 1)));
  const layers = wanted - (wanted % (chunks?.[cut] ?? 1)) || wanted;
  for (let outer = 0; outer < product(shape.slice(0, cut)); outer++) {
    const offsets = shape.map((length, axis) =>
      axis < cut ? Math.floor(outer / product(shape.slice(axis + 1, cut))) % length : 0,
    );
    for (let first = 0; first < shape[cut]; first += layers) {
      const counts = shape.map((length, axis) => (axis < cut ? 1 : length));
      yield { offsets: offsets.with(cut, first), counts: counts.with(cut, Math.min(layers, shape[cut] - first)) };
    }
  }
}

function decode(target: Float64Array, view: DataView, parts: readonly Part[], pointBytes: number): Float64Array {
  let filled = 0;
  for (let start = 0; start < view.byteLength; start += pointBytes) {
    for (const { read, offset } of parts) target[filled++] = read(view, start + offset);
  }
  return target.subarray(0, filled);
}

/** Reads slab by slab, since the library's own memory is small. */
function* piecesOf(dataset: Dataset, parts: readonly Part[], only?: Selection): Generator<Float64Array> {
  const { shape: fullShape, size, chunks } = dataset.metadata;
  const shape = (fullShape ?? []).map((length, axis) => (axis === only?.dimension ? 1 : length));
  // A compressed chunk is unpacked whole for every read that touches it.
  const packedValues = dataset.filters.length > 0 ? product(chunks ?? []) : 0;
  const most = Math.min(product(shape), Math.max(VALUES_PER_READ, Math.min(packedValues, MOST_VALUES_PER_READ)));
  const piece = new Float64Array(most * parts.length);
  const pointer = library._malloc(most * size);
  if (pointer === 0) throw new Error("not enough memory");
  try {
    for (const { offsets, counts } of slabsOf(shape, chunks, most)) {
      const starts = offsets.map((offset, axis) => BigInt(axis === only?.dimension ? only.index : offset));
      const strides = shape.map(() => 1n);
      library.get_dataset_data(dataset.file_id, dataset.path, counts.map(BigInt), starts, strides, BigInt(pointer));
      yield decode(piece, new DataView(library.HEAPU8.buffer, pointer, product(counts) * size), parts, size);
    }
  } finally {
    library._free(pointer);
  }
}

function datasetsIn(group: Group, depth = 0): Dataset[] {
  return group.keys().flatMap((name) => {
    const child = group.get(name);
    if (child instanceof Group && depth < DEEPEST_GROUP) return datasetsIn(child, depth + 1);
    return child instanceof Dataset ? [child] : [];
  });
}

/** netCDF marks a variable that has the name of a dimension, but is not its coordinates. */
const nameOf = (path: string): string => path.replace(/^\/+|_nc4_non_coord_/g, "");

function valuesOf(request: ArrayRequest, dataset: Dataset, only?: Selection): StoredValues {
  const plugIn = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (plugIn) {
    const fix = 'Save it with compression="gzip", or with none.';
    refuse(request, `${dataset.path} is compressed with ${plugIn.name || "a plug-in"}, which cannot be read. ${fix}`);
  }
  const parts =
    partsOf(dataset.metadata) ?? refuse(request, `the type of ${dataset.path} is not supported. ${SUPPORTED_TYPES}`);
  return { format: parts[0].format, complex: parts.length === 2, pieces: () => piecesOf(dataset, parts, only) };
}

function attributeOf(object: Dataset | Group, name: string): unknown[] | undefined {
  const value = object.attrs[name]?.value;
  if (value === undefined || value === null) return undefined;
  return typeof value === "object" && Symbol.iterator in value ? [...value] : [value];
}

/** netCDF also numbers its dimensions. Those numbers have a checksum, which HDF5's own links to scales lack. */
function scalesByNumber(all: readonly Dataset[], dataset: Dataset): string[] | undefined {
  const numbers = attributeOf(dataset, "_Netcdf4Coordinates") ?? [];
  const found = numbers.map((number) =>
    all.filter((other) => attributeOf(other, "_Netcdf4Dimid")?.[0] === number && isScale(other)),
  );
  const isWhole = found.length === dataset.shape?.length && found.every(({ length }) => length === 1);
  return isWhole ? found.map(([scale]) => scale.path) : undefined;
}

/** The path of each dimension's scale. */
function scalesOf(all: readonly Dataset[], dataset: Dataset): (string | undefined)[] {
  if (!("DIMENSION_LIST" in dataset.attrs)) return [];
  const numbered = scalesByNumber(all, dataset);
  if (numbered) return numbered;
  return (dataset.shape ?? []).map((_, dimension) => {
    const [path] = dataset.get_attached_scales(dimension);
    // On a link to a scale that is gone, HDF5 switches its reporting of errors off, and leaves it so.
    library.activate_throwing_error_handler();
    return path || undefined;
  });
}

function dimensionsOf(file: File, all: readonly Dataset[], dataset: Dataset): Dimension[] {
  const scales = scalesOf(all, dataset);
  // Not by the attribute, whose reader frees pointers that it never got if the file is damaged.
  const labels = "DIMENSION_LABELS" in dataset.attrs ? dataset.get_dimension_labels() : undefined;
  return (dataset.shape ?? []).map((_, dimension) => {
    const path = scales[dimension];
    const scale = path && file.get(path);
    const names = [
      labels?.[dimension],
      path?.split("/").at(-1),
      scale instanceof Dataset && attributeOf(scale, "NAME")?.[0],
    ];
    return { names: names.filter(Boolean).map(String), scale: path && nameOf(path) };
  });
}

const isScale = (dataset: Dataset): boolean => attributeOf(dataset, "CLASS")?.[0] === "DIMENSION_SCALE";
const isBareDimension = (dataset: Dataset): boolean =>
  isScale(dataset) && String(attributeOf(dataset, "NAME")).startsWith(BARE_DIMENSION);

function arrayOf(request: ArrayRequest, file: File, all: readonly Dataset[], dataset: Dataset): StoredArray {
  const { attrs, metadata } = dataset;
  let dimensions: Dimension[] | undefined;
  return {
    name: nameOf(dataset.path),
    shape: metadata.shape ?? [],
    hasNumbers: partsOf(metadata) !== undefined,
    isScale: isScale(dataset),
    isNetcdf: "_NCProperties" in file.attrs || ("DIMENSION_LIST" in attrs && !("psigrid_version" in file.attrs)),
    dimensions: () => (dimensions ??= dimensionsOf(file, all, dataset)),
    attribute: (name) => attributeOf(dataset, name),
    values: (only) => valuesOf(request, dataset, only),
  };
}

export function readHdf5(request: ArrayRequest, start: Buffer): Promise<ArrayValues> {
  return withHdf5File(request, (file) => {
    const all = datasetsIn(file);
    const [status, stride, precision, scheme] = ["status", "output_stride", "output_precision", "scheme"].map(
      (name) => attributeOf(file, name)?.[0],
    );
    return readContainer(request, {
      arrays: all.filter((dataset) => !isBareDimension(dataset)).map((dataset) => arrayOf(request, file, all, dataset)),
      result: "psigrid_version" in file.attrs ? { status, stride, precision, scheme } : undefined,
      isMatlab: start.toString("latin1", 0, 6) === "MATLAB",
    });
  });
}
