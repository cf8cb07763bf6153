// A file of arrays with named dimensions, which is written at one go. Results, which grow, have a writer of their own.
import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import type { Dataset, File } from "h5wasm/node";
import { PsigridError, systemError } from "../errors.js";
import { renameDurably } from "./disk.js";
import { loadHdf5 } from "./hdf5/library.js";
import { realPath } from "./real-path.js";
import type { Attributes } from "./store.js";

/** The most values in a chunk, and so in one call to HDF5, whose own memory is small. */
const CHUNK_VALUES = 1 << 20;

/** Sets the values whose leading indices are `place`. */
export type ArrayWriter = (place: readonly number[], values: Float64Array) => void;

export class EnsembleFile {
  private readonly lengths = new Map<string, number>();

  private constructor(private readonly file: File) {}

  /** Others see the old file or the new, whole. */
  static async save(path: string, attributes: Attributes, fill: (file: EnsembleFile) => Promise<void>): Promise<void> {
    const hdf5 = await loadHdf5();
    const target = realPath(path);
    const draft = `${target}.${randomBytes(4).toString("hex")}.partial`;
    try {
      const file = new hdf5.File(draft, "w", { libver: ["v108", "v108"] });
      try {
        for (const [name, value] of Object.entries(attributes)) file.create_attribute(name, value);
        file.create_group("diagnostics");
        await fill(new EnsembleFile(file));
      } finally {
        file.close();
      }
      renameDurably(target, draft);
    } catch (error) {
      rmSync(draft, { force: true });
      if (error instanceof PsigridError) throw error;
      // HDF5's own errors are pages of its call stack.
      throw systemError(
        `cannot write ${path}. See that its disk has room, and run the sweep again: the points are kept.`,
      );
    }
  }

  addDimension(path: string, data: Float64Array | string[]): void {
    this.file.create_dataset({ name: path, data, shape: [data.length] }).make_scale(path.split("/").at(-1));
    this.lengths.set(path, data.length);
  }

  /** `inner` is how many of the last dimensions one write fills. */
  addArray(path: string, dimensions: readonly string[], inner: number): ArrayWriter {
    const shape = dimensions.map((name) => this.lengths.get(name) as number);
    const chunks = shape.map(() => 1);
    for (let axis = shape.length - 1, room = CHUNK_VALUES; axis >= shape.length - inner; axis--) {
      chunks[axis] = Math.min(shape[axis], room);
      room = Math.floor(room / chunks[axis]);
    }
    const empty = { data: new Float64Array(), shape: shape.map(() => 0) };
    const dataset = this.file.create_dataset({ name: path, ...empty, maxshape: shape, chunks });
    dataset.resize(shape);
    for (const [axis, name] of dimensions.entries()) dataset.attach_scale(axis, `/${name}`);
    return (place, values) => writeChunks(dataset, shape, chunks, place, values);
  }

  addNumber(path: string, value: number): void {
    this.file.create_dataset({ name: path, data: Float64Array.of(value), shape: [] });
  }
}

function writeChunks(
  dataset: Dataset,
  shape: readonly number[],
  chunks: readonly number[],
  place: readonly number[],
  values: Float64Array,
): void {
  const axis = place.length;
  const outer = place.map((index): [number, number] => [index, index + 1]);
  if (axis === shape.length) {
    dataset.write_slice(outer, values);
    return;
  }
  const each = values.length / shape[axis];
  for (let first = 0; first < shape[axis]; first += chunks[axis]) {
    const end = Math.min(first + chunks[axis], shape[axis]);
    const part = values.subarray(first * each, end * each);
    if (each > CHUNK_VALUES) writeChunks(dataset, shape, chunks, [...place, first], part);
    else dataset.write_slice([...outer, [first, end]], part);
  }
}
