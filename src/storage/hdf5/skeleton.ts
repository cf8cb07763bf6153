import type { Dataset, Group } from "h5wasm/node";
import type { ResultLayout } from "../store.js";
import { readWord, SUPERBLOCK } from "./format.js";
import { applyPatches, captureWrites, type Hdf5 } from "./library.js";
import type { SeriesState } from "./series.js";

const COLUMN_CHUNK_LENGTH = 512;
const REAL = { dtype: "<d", bytes: 8 };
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

/** The bytes of a result that has its datasets and scales, but no snapshot, row or root attribute yet. */
export function buildSkeleton(
  hdf5: Hdf5,
  scratchPath: string,
  layout: ResultLayout,
): { bytes: Buffer; tables: Tables<SeriesState> } {
  const tables: Tables<SeriesState> = { snapshots: [], diagnostics: [] };
  const patches = captureWrites(hdf5, () => {
    // The oldest format has no checksums, so one word of it can change alone, and no flag for "still open".
    const file = new hdf5.File(scratchPath, "w", { libver: ["earliest", "v108"] });
    try {
      const axes = layout.axes.toReversed();
      const points = axes.map(({ coordinates }) => coordinates.length);
      const scales = ["/t", ...axes.map(({ name }) => `/${name}`)];
      addSeries(tables.snapshots, file, "t").make_scale("t");
      for (const { name, coordinates } of axes) file.create_dataset({ name, data: coordinates }).make_scale(name);
      for (const { name, complex } of layout.fields) {
        const field = addSeries(tables.snapshots, file, name, points, complex);
        for (const [dimension, scale] of scales.entries()) field.attach_scale(dimension, scale);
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
  return { bytes, tables };
}

function addSeries(table: SeriesState[], group: Group, name: string, points: number[] = [], complex = false): Dataset {
  const { dtype, bytes } = complex ? COMPLEX : REAL;
  const length = points.length === 0 ? COLUMN_CHUNK_LENGTH : 1;
  const dataset = group.create_dataset({
    name,
    dtype,
    data: complex ? new Map(COMPLEX.dtype.map(([part]) => [part, new Float64Array()])) : new Float64Array(),
    shape: [0, ...points],
    maxshape: [null, ...points],
    chunks: [length, ...points],
  });
  table.push({
    // An object reference is the address of the object's header.
    header: readWord(Buffer.from(dataset.create_reference().ref_data), 0),
    chunk: { rank: 1 + points.length, length, bytes: points.reduce((size, count) => size * count, length * bytes) },
    length: 0,
    lastChunk: 0,
    spine: [],
  });
  return dataset;
}
