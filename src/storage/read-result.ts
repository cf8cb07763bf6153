import { closeSync, existsSync, fstatSync, openSync, statSync } from "node:fs";
import type { Dataset, File, Group } from "h5wasm/node";
import { inputError, PsigridError } from "../errors.js";
import { formatBytes } from "../units.js";
import { readAt } from "./disk.js";
import { FLOAT_CLASS, readWord, SUPERBLOCK } from "./hdf5/format.js";
import { type Hdf5, loadHdf5 } from "./hdf5/library.js";
import { realPath } from "./real-path.js";
import { type Attributes, FORMAT_VERSION } from "./store.js";

/** One index, or the indices `start`, `start + step`, ... below `stop`. The default is the whole axis. */
export type AxisRange = number | { start?: number; stop?: number; step?: number };

export interface Selection {
  x?: AxisRange;
  y?: AxisRange;
  z?: AxisRange;
}

export interface ResultAxis {
  name: "x" | "y" | "z";
  coordinates: Float64Array;
}

export interface Snapshot {
  t: number;
  complex: boolean;
  /** The points that were read: x, then y, then z. An axis cut at one index stays, with one point. */
  axes: ResultAxis[];
  /** Ordered (z, y, x), so x runs fastest. A complex value is two numbers, the real part first. */
  values: Float64Array;
}

/** A result file, as it stood when it was opened. */
export interface Result {
  attributes: Attributes;
  /** x, then y, then z */
  axes: ResultAxis[];
  /** Of the snapshots. */
  times: Float64Array;
  fields: { name: string; complex: boolean }[];
  /** By name, with `t` first. All are equally long. */
  diagnostics: Record<string, Float64Array>;
  /** Snapshot number `index` of a field; -1 is the last. Takes little more memory than the points selected. */
  read(field: string, index: number, selection?: Selection): Snapshot;
  close(): void;
}

const AXIS_NAMES = ["x", "y", "z"] as const;
/** The most that one call to HDF5 reads. */
const PIECE_BYTES = 8 << 20;

/** Opens a result for reading. A run may still be writing it. */
export async function openResult(path: string): Promise<Result> {
  const real = realPath(path);
  if (!existsSync(real)) throw inputError(path, "no such file");
  if (!statSync(real).isFile()) throw inputError(path, "is not a file; name a result, such as output/run.h5");
  const hdf5 = await loadHdf5();
  const { isOurs, isCutOff } = explained(path, () => formOf(real));
  // "Sr" reads past the end that the file had when it was opened. But on a wrong checksum it waits for ever, and ours have none.
  const file = explained(path, () => new hdf5.File(real, isOurs ? "Sr" : "r"));
  try {
    return explained(path, () => {
      if (isCutOff) throw new Error("cut off");
      return describe(hdf5, file, path);
    });
  } catch (error) {
    file.close();
    throw error;
  }
}

/** In the mode "Sr" HDF5 does not check the length, and would read zeros for what is missing. */
function formOf(path: string): { isOurs: boolean; isCutOff: boolean } {
  const descriptor = openSync(path, "r");
  try {
    // A run may grow or trim the file meanwhile.
    const sizeBefore = fstatSync(descriptor).size;
    const superblock = readAt(descriptor, 0, SUPERBLOCK.bytes);
    const isOurs = superblock.toString("latin1", 1, 4) === "HDF" && superblock[SUPERBLOCK.version] === 0;
    const size = Math.max(sizeBefore, fstatSync(descriptor).size);
    return { isOurs, isCutOff: isOurs && readWord(superblock, SUPERBLOCK.end) > size };
  } finally {
    closeSync(descriptor);
  }
}

function describe(hdf5: Hdf5, file: File, path: string): Result {
  const attributes = attributesOf(file);
  const { format_version: version, psigrid_version: writer } = attributes;
  if (typeof version !== "number" || writer === undefined) {
    throw inputError(path, "is an HDF5 file, but not a psigrid result");
  }
  if (version > FORMAT_VERSION) {
    throw inputError(path, `has format ${version}, from psigrid ${writer}; read it with that version or a later one`);
  }

  const datasetsOf = (group: Group): Map<string, Dataset> =>
    new Map(
      group.keys().flatMap((name) => {
        const member = group.get(name);
        return member instanceof hdf5.Dataset ? [[name, member]] : [];
      }),
    );
  // Each `t` is read first: while a run goes on, the others are never shorter than it.
  const times = valuesOf(file.get("t") as Dataset);
  const datasets = datasetsOf(file);
  const axes = AXIS_NAMES.flatMap((name) => {
    const dataset = datasets.get(name);
    return dataset ? [{ name, coordinates: valuesOf(dataset) }] : [];
  });
  const fields = [...datasets]
    .filter(([, dataset]) => dataset.shape?.length === 1 + axes.length && dataset.get_attached_scales(0).includes("/t"))
    .map(([name, dataset]) => ({ name, complex: dataset.metadata.compound_type !== undefined }))
    .sort((first, second) => Number(second.complex) - Number(first.complex));
  const diagnostics: Result["diagnostics"] = { t: valuesOf(file.get("diagnostics/t") as Dataset) };
  for (const [name, column] of datasetsOf(file.get("diagnostics") as Group)) {
    // A user may have put anything there.
    const { shape, type } = column.metadata;
    if (type !== FLOAT_CLASS || shape?.length !== 1 || shape[0] < diagnostics.t.length) continue;
    diagnostics[name] = valuesOf(column).subarray(0, diagnostics.t.length);
  }

  let open = true;
  return {
    attributes,
    axes,
    times,
    fields,
    diagnostics,
    read(name, index, selection = {}) {
      if (!open) throw inputError(path, "was closed; open it again to read from it");
      const field = fields.find((candidate) => candidate.name === name);
      if (!field) throw inputError(path, `has no field "${name}"; it has ${fields.map((f) => f.name).join(", ")}`);
      const snapshot = index < 0 ? index + times.length : index;
      if (times[snapshot] === undefined) throw inputError(path, `has no snapshot ${index}; it has ${times.length}`);
      const absent = AXIS_NAMES.slice(axes.length).find((axis) => selection[axis] !== undefined);
      if (absent) throw inputError(path, `has no ${absent} axis`);
      const ranges = axes.map((axis) => rangeOn(axis, selection[axis.name]));
      return {
        t: times[snapshot],
        complex: field.complex,
        axes: axes.map(({ name, coordinates }, axis) => {
          const { start, step, count } = ranges[axis];
          const picked = new Float64Array(count);
          thin(picked, coordinates.subarray(start), step, 1);
          return { name, coordinates: picked };
        }),
        values: explained(path, () => readValues(hdf5, file, field, snapshot, ranges)),
      };
    },
    close() {
      if (open) file.close();
      open = false;
    },
  };
}

interface Range {
  start: number;
  step: number;
  count: number;
}

export function rangeOn({ name, coordinates: { length } }: ResultAxis, range: AxisRange = {}): Range {
  const { start = 0, stop = length, step = 1 } = typeof range === "number" ? { start: range, stop: range + 1 } : range;
  if (![start, stop, step].every(Number.isInteger) || start < 0 || start >= stop || stop > length || step < 1) {
    throw inputError(name, `${JSON.stringify(range)} does not select from the indices 0 to ${length - 1}`);
  }
  return { start, step, count: Math.ceil((stop - start) / step) };
}

/** Reads unbroken stretches of x and thins them here, since HDF5 would make a system call for every value. */
function readValues(
  hdf5: Hdf5,
  file: File,
  field: Result["fields"][number],
  snapshot: number,
  ranges: Range[],
): Float64Array {
  const single = { start: 0, step: 1, count: 1 };
  const [x, y = single, z = single] = ranges;
  const parts = field.complex ? 2 : 1;
  const values = allocate(field.name, z.count * y.count * x.count * parts);
  const { size } = (file.get(field.name) as Dataset).metadata;
  const Floats = size === parts * Float32Array.BYTES_PER_ELEMENT ? Float32Array : Float64Array;
  const piecePoints = PIECE_BYTES / (8 * parts);
  const columnsAtOnce = Math.min(x.count, Math.ceil(piecePoints / x.step));
  const spanOf = (columns: number): number => (columns - 1) * x.step + 1;
  const rowsAtOnce = Math.min(y.count, Math.floor(piecePoints / spanOf(columnsAtOnce)));
  const dimensions = (first: number, ...space: number[]): bigint[] =>
    [first, ...space.slice(-ranges.length)].map(BigInt);

  const { Module } = hdf5;
  const pointer = Module._malloc(8 * parts * rowsAtOnce * spanOf(columnsAtOnce));
  try {
    for (let plane = 0; plane < z.count; plane++) {
      for (let firstRow = 0; firstRow < y.count; firstRow += rowsAtOnce) {
        for (let firstColumn = 0; firstColumn < x.count; firstColumn += columnsAtOnce) {
          const rows = Math.min(rowsAtOnce, y.count - firstRow);
          const columns = Math.min(columnsAtOnce, x.count - firstColumn);
          const span = spanOf(columns);
          // `Dataset.slice` would build an array for each complex value.
          Module.get_dataset_data(
            file.file_id,
            `/${field.name}`,
            dimensions(1, 1, rows, span),
            dimensions(snapshot, z.start + plane * z.step, y.start + firstRow * y.step, x.start + firstColumn * x.step),
            dimensions(1, 1, y.step, 1),
            BigInt(pointer),
          );
          const piece = new Floats(Module.HEAPU8.buffer as ArrayBuffer, pointer, rows * span * parts);
          for (let row = 0; row < rows; row++) {
            const target = ((plane * y.count + firstRow + row) * x.count + firstColumn) * parts;
            thin(values.subarray(target, target + columns * parts), piece.subarray(row * span * parts), x.step, parts);
          }
        }
      }
    }
  } finally {
    Module._free(pointer);
  }
  return values;
}

function allocate(field: string, count: number): Float64Array {
  try {
    return new Float64Array(count);
  } catch {
    const size = formatBytes(count * Float64Array.BYTES_PER_ELEMENT);
    throw inputError(field, `${size} is more than one array can hold here; select a part, as in { z: 0 }`);
  }
}

function thin(target: Float64Array, source: Float32Array | Float64Array, step: number, parts: number): void {
  if (step === 1) {
    target.set(source.subarray(0, target.length));
    return;
  }
  for (let index = 0; index < target.length; index += parts) {
    for (let part = 0; part < parts; part++) target[index + part] = source[index * step + part];
  }
}

function valuesOf(dataset: Dataset): Float64Array {
  const [length] = dataset.shape ?? [0];
  const values = new Float64Array(length);
  const atOnce = PIECE_BYTES / values.BYTES_PER_ELEMENT;
  for (let first = 0; first < length; first += atOnce) {
    values.set(dataset.slice([[first, Math.min(length, first + atOnce)]]) as Float64Array, first);
  }
  return values;
}

function attributesOf(file: File): Attributes {
  const attributes: Attributes = {};
  for (const [name, { value }] of Object.entries(file.attrs)) {
    if (typeof value === "string") attributes[name] = value;
    else if (typeof value === "number" || typeof value === "bigint") attributes[name] = Number(value);
  }
  return attributes;
}

/** HDF5's own errors are pages of its call stack. */
function explained<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof PsigridError) throw error;
    const text = String((error as Error).message);
    if (text.includes("signature not found")) throw inputError(path, "is not an HDF5 file; name the result of a run");
    if (text.includes("Permission denied")) throw inputError(path, "cannot be read: permission denied");
    throw inputError(path, "is cut off or damaged; after a crash of the machine, psigrid resume repairs it");
  }
}
