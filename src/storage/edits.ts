// What a resume finds in a result that another program has had open for writing. That program may have freed and reused
// any address that the checkpoint knows, so each dataset is looked up by its name.
import { isDeepStrictEqual } from "node:util";
import type { File, Metadata } from "h5wasm/node";
import { PsigridError } from "../errors.js";
import { chunkDimensions } from "./hdf5/chunks.js";
import { FLOAT_CLASS, HEADER, MESSAGE, readMessages } from "./hdf5/format.js";
import type { GrowingFile } from "./hdf5/growing-file.js";
import type { Hdf5 } from "./hdf5/library.js";
import { type SeriesState, StoredSeries } from "./hdf5/series.js";
import { headerOf, planSeries, type SeriesPlan, type Tables } from "./hdf5/skeleton.js";
import { cannotResume } from "./refusals.js";
import type { Block, ResultLayout } from "./store.js";

const DATASPACE_VERSION = 1;
/** The version and the class of the layout message of a dataset whose chunks are listed in a version 1 B-tree. */
const CHUNKED_LAYOUT = [3, 2];

/** The run's datasets. Refuses unless each can still grow from its `saved` state, which is empty by default. Writes nothing. */
export function findSeries(
  hdf5: Hdf5,
  path: string,
  file: GrowingFile,
  layout: ResultLayout<Block>,
  saved?: Tables<SeriesState>,
): Tables<StoredSeries> {
  if (file.read(file.root, HEADER.bytes).readUInt32LE(HEADER.links) > 1) {
    throw cannotResume(path, "it has a hard link to its root group, which a resume replaces; make that a soft link");
  }
  const plans = planSeries(layout);
  const root = openRoot(hdf5, path);
  const headers = new Set<number>();
  const find = (planned: SeriesPlan, state: SeriesState | undefined): StoredSeries => {
    const plan = { ...planned, chunk: state?.chunk ?? planned.chunk };
    const refusal = (edit: string): Error => cannotResume(path, `the run's dataset ${plan.path} was ${edit}`);
    const isElsewhere = plan.path.startsWith("/diagnostics/") && !(root.get("diagnostics") instanceof hdf5.Group);
    const dataset = isElsewhere ? null : root.get(plan.path);
    if (!dataset) throw refusal("deleted or renamed");
    if (!(dataset instanceof hdf5.Dataset)) throw refusal("replaced");
    const header = headerOf(dataset);
    const isSame = header === (state?.header ?? header) && !headers.has(header);
    if (!isSame || !hasOurForm(file, header) || !fits(dataset.metadata, plan)) throw refusal("replaced or reshaped");
    headers.add(header);
    const series = new StoredSeries(file.read, plan.path, header, plan.chunk);
    if (state && series.length < state.length) throw refusal(`cut from ${state.length} entries to ${series.length}`);
    if (state && !isDeepStrictEqual(series.stateAt(state.length), state)) throw refusal("replaced or resized");
    return series;
  };
  try {
    return {
      snapshots: plans.snapshots.map((plan, index) => find(plan, saved?.snapshots[index])),
      diagnostics: plans.diagnostics.map((plan, index) => find(plan, saved?.diagnostics[index])),
    };
  } catch (error) {
    throw error instanceof PsigridError ? error : unreadable(path);
  } finally {
    root.close();
  }
}

function openRoot(hdf5: Hdf5, path: string): File {
  try {
    // In this mode the file need not be as long as it says, which after a power cut it may not be.
    return new hdf5.File(path, "Sr");
  } catch {
    throw unreadable(path);
  }
}

function unreadable(path: string): Error {
  return cannotResume(path, "another program has written to it, and HDF5 cannot read the run's datasets");
}

/** Whether the header has the versions that `Series` can change in place, and no filter. */
function hasOurForm({ read }: GrowingFile, header: number): boolean {
  if (read(header, 1)[0] !== HEADER.version) return false;
  return readMessages(read, header).every(({ type, body }) => {
    if (type === MESSAGE.dataspace) return read(body, 1)[0] === DATASPACE_VERSION;
    if (type === MESSAGE.layout) return isDeepStrictEqual([...read(body, 2)], CHUNKED_LAYOUT);
    return type !== MESSAGE.filters;
  });
}

function fits(metadata: Metadata, { points, complex, floatBytes, chunk }: SeriesPlan): boolean {
  const { shape, maxshape, chunks, size, compound_type } = metadata;
  const parts = compound_type?.members.map(({ name, offset }) => `${name}${offset}`).join();
  return (
    (complex ? size === 2 * floatBytes && parts === `r0,i${floatBytes}` : parts === undefined) &&
    (compound_type?.members ?? [metadata]).every(
      (part) => part.type === FLOAT_CLASS && part.size === floatBytes && part.littleEndian,
    ) &&
    String(shape?.slice(1)) === String(points) &&
    isUnlimited(maxshape?.[0]) &&
    String(chunks) === String(chunkDimensions(chunk, points))
  );
}

/** h5wasm gives HDF5's word of all ones as a number. */
function isUnlimited(length: number | null | undefined): boolean {
  return typeof length === "number" && length > Number.MAX_SAFE_INTEGER;
}
