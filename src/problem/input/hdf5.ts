import { resolve } from "node:path";
import { Dataset, File, Group, Module as library, type Metadata } from "h5wasm/node";
import { messageOf, PsigridError } from "../../errors.js";
import { formatNumber } from "../../units.js";
import { suggest } from "../suggest.js";
import { type NumberReader, numberReader, SUPPORTED_TYPES } from "./binary-numbers.js";
import { gather } from "./gather.js";
import {
  type ArrayRequest,
  type ArrayValues,
  fitsGrid,
  formatShape,
  matchesAxis,
  product,
  refuse,
  requireGridShape,
  warn,
} from "./request.js";

const [INTEGER, FLOAT, ENUMERATION] = [0, 1, 8];
/** Deflate, shuffle, Fletcher-32, szip, n-bit and scale-offset: those that need no plug-in. */
const LAST_BUILT_IN_FILTER = 6;
const VALUES_PER_READ = 2 ** 21;
const MOST_VALUES_PER_READ = 2 ** 24;
const DEEPEST_GROUP = 4;
const MOST_LISTED = 12;

interface Part {
  read: NumberReader;
  offset: number;
}

/** The library hands values over in the machine's byte order, whatever the file's. */
function partOf({ type, size, signed }: Metadata, offset = 0): Part | undefined {
  if (type !== INTEGER && type !== FLOAT && type !== ENUMERATION) return undefined;
  const read = numberReader({ kind: type === FLOAT ? "f" : signed ? "i" : "u", bytes: size, littleEndian: true });
  return read && { read, offset };
}

/** One part if real. Two if complex: a compound of r and i (h5py), real and imag (MATLAB), or re and im. */
function partsOf(request: ArrayRequest, { metadata, path }: Dataset): Part[] {
  const members = metadata.compound_type?.members;
  const packed =
    members?.length === 2 &&
    members.every(({ size, offset }, index) => 2 * size === metadata.size && offset === index * size);
  const named = (pattern: RegExp): Part | undefined => {
    const member = packed ? members.find(({ name }) => pattern.test(name)) : undefined;
    return member && partOf(member, member.offset);
  };
  const parts = members ? [named(/^r(e|eal)?$/i), named(/^i(m|mag|maginary)?$/i)] : [partOf(metadata)];
  return parts.map((part) => part ?? refuse(request, `the type of ${path} is not supported. ${SUPPORTED_TYPES}`));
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

/** Reads slab by slab, since the library's own memory is small. `leading` fixes the first indices. */
function* piecesOf(dataset: Dataset, parts: readonly Part[], leading: readonly number[]): Generator<Float64Array> {
  const { shape: fullShape, size, chunks } = dataset.metadata;
  const shape = (fullShape ?? []).map((length, axis) => (axis < leading.length ? 1 : length));
  // A compressed chunk is unpacked whole for every read that touches it.
  const packedValues = dataset.filters.length > 0 ? product(chunks ?? []) : 0;
  const most = Math.min(product(shape), Math.max(VALUES_PER_READ, Math.min(packedValues, MOST_VALUES_PER_READ)));
  const piece = new Float64Array(most * parts.length);
  const pointer = library._malloc(most * size);
  if (pointer === 0) throw new Error("not enough memory");
  try {
    for (const { offsets, counts } of slabsOf(shape, chunks, most)) {
      const starts = offsets.map((offset, axis) => BigInt(leading[axis] ?? offset));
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

const nameOf = (dataset: Dataset): string => dataset.path.replace(/^\/+/, "");

function chooseDataset(request: ArrayRequest, all: readonly Dataset[], isResult: boolean): Dataset {
  const wanted = (request.dataset ?? request.name).replace(/^\/+/, "");
  const named = all.find((dataset) => nameOf(dataset) === wanted);
  if (named) return named;
  if (all.length === 0) refuse(request, "the file holds no dataset.");
  if (request.dataset !== undefined) {
    refuse(request, `there is no dataset "${request.dataset}". ${suggest(wanted, all.slice(0, 100).map(nameOf))}`);
  }
  const arrays = all.filter((dataset) => !/^([txyz]|diagnostics\/.*)$/.test(nameOf(dataset)));
  const fitting = arrays.filter(({ shape }) => fitsGrid(request, shape ?? []));
  // A result's field stands in only for another field, never for a potential or a long wave.
  const mayGuess = !isResult || (request.key.startsWith("initial.") && request.name !== "long_wave");
  if (mayGuess && arrays.length === 1) return arrays[0];
  if (!isResult && fitting.length === 1) return fitting[0];
  const listed = (arrays.length > 0 ? arrays : all).slice(0, MOST_LISTED);
  const choices = listed.map((dataset) => `${nameOf(dataset)} ${formatShape(dataset.shape ?? [])}`).join(", ");
  refuse(request, `say which dataset to read, as in dataset = "${nameOf(listed[0])}". The file has ${choices}.`);
}

/** Values are never interpolated, so those saved on other points would be silently stretched or shifted. */
function checkCoordinates(request: ArrayRequest, all: readonly Dataset[], isResult: boolean): void {
  for (const axis of request.axes) {
    const dataset = all.find((candidate) => nameOf(candidate) === axis.name);
    const part = dataset && partOf(dataset.metadata);
    if (!part || String(dataset.shape) !== String(axis.points)) continue;
    const stored = new Float64Array(axis.points);
    let filled = 0;
    for (const piece of piecesOf(dataset, [part], [])) {
      stored.set(piece, filled);
      filled += piece.length;
    }
    if (matchesAxis(stored, axis)) continue;
    const range = (from: number, to: number): string => `from ${formatNumber(from, 8)} to ${formatNumber(to, 8)}`;
    const theirs = range(stored[0], stored[axis.points - 1]);
    const ours = range(axis.from, axis.from + (axis.points - 1) * axis.spacing);
    const cause = `its ${axis.name} coordinates, ${theirs}, are not the grid's, ${ours}.`;
    if (isResult) refuse(request, `${cause} Give [grid] as in the run that wrote it.`);
    warn(request, `${cause} The values are used point for point.`);
  }
}

function lastSnapshot(request: ArrayRequest, file: File, field: Dataset): number {
  const times = file.get("t");
  const count = Math.min(times instanceof Dataset ? (times.shape?.[0] ?? 0) : 0, field.shape?.[0] ?? 0);
  if (count === 0) refuse(request, "this result holds no finished snapshot.");
  const status = file.attrs.status?.value;
  if (status !== "completed") warn(request, `its last snapshot is used, but that run is ${status}, not completed.`);
  return count - 1;
}

function readDataset(request: ArrayRequest, file: File): ArrayValues {
  const isResult = "psigrid_version" in file.attrs;
  const all = datasetsIn(file);
  const dataset = chooseDataset(request, all, isResult);
  const leading = isResult ? [lastSnapshot(request, file, dataset)] : [];
  const subject = isResult ? `a snapshot of ${dataset.path}` : dataset.path;
  requireGridShape(request, (dataset.shape ?? []).slice(leading.length), subject);
  checkCoordinates(request, all, isResult);
  const plugIn = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (plugIn) {
    const fix = 'Save it with compression="gzip", or with none.';
    refuse(request, `${dataset.path} is compressed with ${plugIn.name || "a plug-in"}, which cannot be read. ${fix}`);
  }
  const parts = partsOf(request, dataset);
  return gather(request, { complex: parts.length === 2, pieces: () => piecesOf(dataset, parts, leading) });
}

export function readHdf5(request: ArrayRequest): ArrayValues {
  let file: File | undefined;
  try {
    // This mode also reads a result that a run is still writing.
    file = new File(resolve(request.file), "Sr");
    return readDataset(request, file);
  } catch (error) {
    if (error instanceof PsigridError) throw error;
    // The last line of the library's trace is the first cause.
    const cause = [...messageOf(error).matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? messageOf(error).split("\n")[0];
    refuse(request, `the HDF5 file cannot be read (${cause}). It may be damaged, or still being written.`);
  } finally {
    file?.close();
  }
}
