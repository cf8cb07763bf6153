import type { Dataset, Group } from "h5wasm/node";
import { batchesOf, bytesOf } from "../blocks.js";
import type { Block, ResultLayout } from "../store.js";
import { floatsOf } from "../thinning.js";
import { type ChunkShape, chunkDimensions, MOST_CHUNK_BYTES, snapshotChunks } from "./chunks.js";
import {
  DATASPACE_FIRST_DIMENSION,
  LAYOUT_DATA_ADDRESS,
  MESSAGE,
  MESSAGE_PREFIX,
  messageBodies,
  readMessages,
  readWord,
  SUPERBLOCK,
  words,
} from "./format.js";
import type { GrowingFile } from "./growing-file.js";
import { applyPatches, captureWrites, type Hdf5 } from "./library.js";
import type { SeriesState } from "./series.js";

const DOUBLE_BYTES = Float64Array.BYTES_PER_ELEMENT;
const COLUMN_CHUNK: ChunkShape = { rank: 1, length: 512, bytes: 512 * DOUBLE_BYTES };
/**
 * netCDF skips a variable unless it has met its type under a name, and it reads names in their order. So this one starts
 * with a digit, which no component's name does.
 */
const complexTypeName = (floatBytes: number): string => `2xfloat${8 * floatBytes}`;

/** Series that grow together. The first is their `t`. */
export interface Tables<T> {
  snapshots: T[];
  diagnostics: T[];
}

export interface SeriesPlan {
  path: string;
  /** The shape of one entry. */
  points: number[];
  complex: boolean;
  /** Of a real value, or of each part of a complex one. */
  floatBytes: number;
  chunk: ChunkShape;
}

export function planSeries(layout: ResultLayout<Block>): Tables<SeriesPlan> {
  const { axes, fields, diagnostics, mostChunkBytes } = layout;
  const floatBytes = floatsOf(layout.thinning).BYTES_PER_ELEMENT;
  const column = (path: string): SeriesPlan => ({
    path,
    points: [],
    complex: false,
    floatBytes: DOUBLE_BYTES,
    chunk: COLUMN_CHUNK,
  });
  const points = axes.toReversed().map(({ coordinates }) => bytesOf(coordinates) / DOUBLE_BYTES);
  const snapshots = fields.map(({ name, complex }) => {
    const chunk = snapshotChunks(points, (complex ? 2 : 1) * floatBytes, mostChunkBytes ?? MOST_CHUNK_BYTES);
    return { path: `/${name}`, points, complex, floatBytes, chunk };
  });
  return {
    snapshots: [column("/t"), ...snapshots],
    diagnostics: diagnostics.map((name) => column(`/diagnostics/${name}`)),
  };
}

interface Scale {
  /** The address of the dataset's object header. */
  header: number;
  coordinates: Block;
}

/** The bytes of a result that has its datasets, but no coordinate, snapshot, row or root attribute yet. */
export function buildSkeleton(
  hdf5: Hdf5,
  scratchPath: string,
  layout: ResultLayout<Block>,
): { bytes: Buffer; tables: Tables<SeriesState>; scales: Scale[] } {
  const tables: Tables<SeriesState> = { snapshots: [], diagnostics: [] };
  const scales: Scale[] = [];
  const plans = planSeries(layout);
  let typeHeader = 0;
  const patches = captureWrites(hdf5, () => {
    // The oldest format has no checksums, so one word of it can change alone, and no flag for "still open".
    const file = new hdf5.File(scratchPath, "w", { libver: ["earliest", "v108"] });
    try {
      const axes = layout.axes.toReversed();
      const dimensions = ["/t", ...axes.map(({ name }) => `/${name}`)];
      addSeries(tables.snapshots, file, plans.snapshots[0]).make_scale("t");
      for (const { name, coordinates } of axes) {
        const scale = file.create_dataset({ name, data: Float64Array.of(0), shape: [1] });
        scale.make_scale(name);
        scales.push({ header: headerOf(scale), coordinates });
      }
      for (const plan of plans.snapshots.slice(1)) {
        const field = addSeries(tables.snapshots, file, plan);
        for (const [dimension, scale] of dimensions.entries()) field.attach_scale(dimension, scale);
      }
      file.create_group("diagnostics");
      addSeries(tables.diagnostics, file, plans.diagnostics[0]).make_scale("t");
      for (const plan of plans.diagnostics.slice(1)) {
        addSeries(tables.diagnostics, file, plan).attach_scale(0, "/diagnostics/t");
      }
      addLabels(
        file,
        layout,
        [...plans.snapshots, ...plans.diagnostics].map(({ path }) => path),
      );
      const floatBytes = floatsOf(layout.thinning).BYTES_PER_ELEMENT;
      const type = { name: complexTypeName(floatBytes), ...noValues(true, floatBytes), shape: [0] };
      typeHeader = headerOf(file.create_dataset(type));
    } finally {
      file.close();
    }
  });
  const superblock = Buffer.alloc(SUPERBLOCK.bytes);
  applyPatches(superblock, 0, patches);
  const bytes = Buffer.alloc(readWord(superblock, SUPERBLOCK.end));
  applyPatches(bytes, 0, patches);
  reduceToType(bytes, typeHeader);
  return { bytes, tables, scales };
}

/** Under the name that netCDF's conventions give them, which xarray puts on its plots. */
function addLabels(root: Group, { axes, labels = {} }: ResultLayout<Block>, seriesPaths: readonly string[]): void {
  for (const path of [...axes.map(({ name }) => `/${name}`), ...seriesPaths]) {
    const name = path.slice(path.lastIndexOf("/") + 1);
    if (Object.hasOwn(labels, name) && labels[name])
      (root.get(path) as Dataset).create_attribute("long_name", labels[name]);
  }
}

/** h5wasm cannot commit a datatype. But that is just a dataset's header with no other message. */
function reduceToType(bytes: Buffer, header: number): void {
  for (const { type, body } of readMessages((from, length) => bytes.subarray(from, from + length), header)) {
    if (type !== MESSAGE.datatype) bytes.writeUInt16LE(MESSAGE.empty, body - MESSAGE_PREFIX.bytes);
  }
}

/** Puts the coordinates in the place of the skeleton's one point: a long axis would not fit in HDF5's own memory. */
export function fillScale(file: GrowingFile, { header, coordinates }: Scale): void {
  const bodyOf = messageBodies(file.read, header);
  const bytes = bytesOf(coordinates);
  const address = file.append(batchesOf(coordinates));
  // The length, and then the greatest length.
  file.link(bodyOf(MESSAGE.dataspace) + DATASPACE_FIRST_DIMENSION, words(bytes / DOUBLE_BYTES, bytes / DOUBLE_BYTES));
  file.link(bodyOf(MESSAGE.layout) + LAYOUT_DATA_ADDRESS, words(address, bytes));
}

/** An object reference is the address of the object's header. */
export function headerOf(dataset: Dataset): number {
  return readWord(Buffer.from(dataset.create_reference().ref_data), 0);
}

function noValues(
  complex: boolean,
  floatBytes: number,
): Pick<Parameters<Group["create_dataset"]>[0], "dtype" | "data"> {
  const [dtype, data] = floatBytes === DOUBLE_BYTES ? ["<d", new Float64Array()] : ["<f", new Float32Array()];
  if (!complex) return { dtype, data };
  const parts = ["r", "i"];
  return {
    dtype: parts.map((part): [string, string] => [part, dtype]),
    data: new Map(parts.map((part) => [part, data])),
  };
}

function addSeries(
  table: SeriesState[],
  root: Group,
  { path, points, complex, floatBytes, chunk }: SeriesPlan,
): Dataset {
  const dataset = root.create_dataset({
    name: path.slice(1),
    ...noValues(complex, floatBytes),
    shape: [0, ...points],
    maxshape: [null, ...points],
    chunks: chunkDimensions(chunk, points),
  });
  table.push({ header: headerOf(dataset), chunk, length: 0, lastChunk: 0, spine: [] });
  return dataset;
}
