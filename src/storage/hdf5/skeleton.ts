import type { Dataset, Group } from "h5wasm/node";
import { batchesOf, bytesOf } from "../blocks.js";
import type { Block, ResultLayout } from "../store.js";
import { type ChunkShape, chunkDimensions, MOST_CHUNK_BYTES, snapshotChunks } from "./chunks.js";
import {
  DATASPACE_FIRST_DIMENSION,
  LAYOUT_DATA_ADDRESS,
  MESSAGE,
  messageBodies,
  readWord,
  SUPERBLOCK,
  words,
} from "./format.js";
import type { GrowingFile } from "./growing-file.js";
import { applyPatches, captureWrites, type Hdf5 } from "./library.js";
import type { SeriesState } from "./series.js";

const REAL = { dtype: "<d", bytes: 8 };
const COLUMN_CHUNK: ChunkShape = { rank: 1, length: 512, bytes: 512 * REAL.bytes };
const COMPLEX = {
  dtype: [
    ["r", "<d"],
    ["i", "<d"],
  ] as [string, string][],
  bytes: 16,
};

/** Series that grow together. The first is their `t`. */
export interface Tables<T> {
  snapshots: T[];
  diagnostics: T[];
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
  const patches = captureWrites(hdf5, () => {
    // The oldest format has no checksums, so one word of it can change alone, and no flag for "still open".
    const file = new hdf5.File(scratchPath, "w", { libver: ["earliest", "v108"] });
    try {
      const axes = layout.axes.toReversed();
      const points = axes.map(({ coordinates }) => bytesOf(coordinates) / REAL.bytes);
      const dimensions = ["/t", ...axes.map(({ name }) => `/${name}`)];
      addSeries(tables.snapshots, file, "t").make_scale("t");
      for (const { name, coordinates } of axes) {
        const scale = file.create_dataset({ name, data: Float64Array.of(0), shape: [1] });
        scale.make_scale(name);
        scales.push({ header: headerOf(scale), coordinates });
      }
      for (const { name, complex } of layout.fields) {
        const chunk = snapshotChunks(
          points,
          (complex ? COMPLEX : REAL).bytes,
          layout.mostChunkBytes ?? MOST_CHUNK_BYTES,
        );
        const field = addSeries(tables.snapshots, file, name, { points, complex, chunk });
        for (const [dimension, scale] of dimensions.entries()) field.attach_scale(dimension, scale);
      }
      const group = file.create_group("diagnostics");
      addSeries(tables.diagnostics, group, "t").make_scale("t");
      for (const name of layout.diagnostics.slice(1)) {
        addSeries(tables.diagnostics, group, name).attach_scale(0, "/diagnostics/t");
      }
    } finally {
      file.close();
    }
  });
  const superblock = Buffer.alloc(SUPERBLOCK.bytes);
  applyPatches(superblock, 0, patches);
  const bytes = Buffer.alloc(readWord(superblock, SUPERBLOCK.end));
  applyPatches(bytes, 0, patches);
  return { bytes, tables, scales };
}

/** Puts the coordinates in the place of the skeleton's one point: a long axis would not fit in HDF5's own memory. */
export function fillScale(file: GrowingFile, { header, coordinates }: Scale): void {
  const bodyOf = messageBodies(file.read, header);
  const bytes = bytesOf(coordinates);
  const address = file.append(batchesOf(coordinates));
  // The length, and then the greatest length.
  file.link(bodyOf(MESSAGE.dataspace) + DATASPACE_FIRST_DIMENSION, words(bytes / REAL.bytes, bytes / REAL.bytes));
  file.link(bodyOf(MESSAGE.layout) + LAYOUT_DATA_ADDRESS, words(address, bytes));
}

/** An object reference is the address of the object's header. */
function headerOf(dataset: Dataset): number {
  return readWord(Buffer.from(dataset.create_reference().ref_data), 0);
}

function addSeries(
  table: SeriesState[],
  group: Group,
  name: string,
  { points, complex, chunk } = { points: [] as number[], complex: false, chunk: COLUMN_CHUNK },
): Dataset {
  const dataset = group.create_dataset({
    name,
    dtype: (complex ? COMPLEX : REAL).dtype,
    data: complex ? new Map(COMPLEX.dtype.map(([part]) => [part, new Float64Array()])) : new Float64Array(),
    shape: [0, ...points],
    maxshape: [null, ...points],
    chunks: chunkDimensions(chunk, points),
  });
  table.push({ header: headerOf(dataset), chunk, length: 0, lastChunk: 0, spine: [] });
  return dataset;
}
