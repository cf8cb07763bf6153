import { memoryLimit, roundUp } from "../backend/memory.js";
import { inputError, PsigridError, systemError } from "../errors.js";
import { COMPLEX_BYTES, type Field, REAL_BYTES } from "../fields/field.js";
import { gridMesh, type Mesh } from "../fields/mesh.js";
import { mostSlabRows } from "../fields/slab.js";
import { sizingTeam, type Team } from "../parallel/team.js";
import { arraysOf, lastingArraysOf } from "../problem/arrays.js";
import type { InputArray, Problem } from "../problem/problem.js";
import type { Thinning } from "../storage/store.js";
import { thinnedBytes } from "../storage/thinning.js";
import {
  ADDRESS_LIMIT,
  addressAdvice,
  LIBRARY_BYTES,
  PROCESS_ADDRESSES,
  THREAD_ADDRESSES,
  wasmAddresses,
} from "../system/addresses.js";
import { machineBytes } from "../system/machine-memory.js";
import { formatBytes } from "../units.js";
import { createHosted } from "./hosted.js";
import { largestGrid } from "./largest-grid.js";
import { dividedArraysOf } from "./mpi/parcel.js";
import { pointCount, type Staffing } from "./threads.js";
import type { TimeLoop } from "./time-loop.js";

const MIB = 2 ** 20;
/** Node itself with our code loaded, the writer thread with HDF5, and each further thread. */
const PROCESS_BYTES = 70 * MIB;
const WRITER_BYTES = 48 * MIB;
const WORKER_BYTES = 17 * MIB;
const MPI_BYTES = 15 * MIB;
/** Small snapshots queue up, so that a small run steps on while the writer starts. */
const QUEUE = { bytes: 8 * MIB, snapshots: 256 };
/** A run has copies of its fields for the writer if it then takes at most this share of the machine. */
const MOST_SHARE_WITH_COPIES = 0.75;
/** A grid this many times too large is not worth building to count its bytes. */
const HOPELESS = 64;
/** The grid that we suggest leaves this much of the machine to its system. */
const SYSTEM_SHARE = 0.05;
/** And this many addresses, since no two processes start with quite the same. */
const ADDRESS_MARGIN = 32 * MIB;

export interface Footprint {
  /** The team's one memory. */
  sharedBytes: number;
  /** All that grows with the grid. */
  gridBytes: number;
  /** For copies on their way to the disk, and what one copy takes of it. */
  stagingBytes: number;
  copyBytes: { state: number; outputs: number };
  /** The whole process at its peak. Under MPI this and all above are of the first rank. */
  memoryBytes: number;
  otherRankBytes: number;
  /** Of all ranks on the fullest host. */
  hostBytes: number;
  /** The same as `ulimit -v` counts it. */
  addressBytes: number;
  /** As it is stored. */
  snapshotBytes: number;
  checkpointBytes: number;
  outputMesh: Mesh;
  outputs: Readonly<Record<string, Field>>;
  state: Readonly<Record<string, Field>>;
}

function totalBytes(fields: Readonly<Record<string, Field>>): number {
  return Object.values(fields).reduce((sum, { width, rows, pointBytes }) => sum + width * rows * pointBytes, 0);
}

const arrayBytes = (arrays: readonly InputArray[]): number =>
  arrays.reduce((sum, { buffer }) => sum + buffer.byteLength, 0);

const hostBytesFor = ({ ranks }: Staffing): number => ranks?.hostBytes ?? machineBytes();

/** Of the largest slab of the fields. */
function copyBytesOf(team: Team, fields: Footprint["state"], mesh?: Mesh, thinning?: Thinning): number {
  return Object.values(fields).reduce((sum, field) => {
    const rows = mostSlabRows(team, field);
    const counts = mesh?.axes.map(({ count }) => count) ?? [];
    const slabCounts = counts.map((count, axis) => (axis === counts.length - 1 ? (count * rows) / field.rows : count));
    return sum + roundUp(thinnedBytes(field.width * rows * field.pointBytes, slabCounts, thinning), REAL_BYTES);
  }, 0);
}

type Built = Pick<Footprint, "sharedBytes" | "copyBytes" | "checkpointBytes" | "outputMesh" | "outputs" | "state">;

/** Builds the run without starting it, which counts the bytes exactly. */
function build(problem: Problem, { threads, backend, ranks }: Staffing): Built {
  const team = sizingTeam(threads, backend.name, ranks && { rank: 0, count: ranks.count });
  const { stepper } = createHosted(team, { problem }) as TimeLoop;
  const { outputs, outputMesh = gridMesh(problem.axes) } = stepper;
  const state = stepper.state.fields;
  return {
    sharedBytes: team.allocatedBytes,
    copyBytes: {
      state: copyBytesOf(team, state),
      outputs: copyBytesOf(team, outputs, outputMesh, problem.output.thinning),
    },
    checkpointBytes: totalBytes(state) + arrayBytes(lastingArraysOf(problem)),
    outputMesh,
    outputs,
    state,
  };
}

function measureWith(
  problem: Problem,
  staffing: Staffing,
  keptSnapshots: number,
  built: Built,
  stagingBytes: number,
): Footprint {
  const { threads, onWorkers, backend, ranks } = staffing;
  const { sharedBytes, outputMesh, outputs } = built;
  const counts = outputMesh.axes.map(({ count }) => count);
  const inputBytes = arrayBytes(arraysOf(problem));
  const coordinateBytes = outputMesh.axes.reduce((sum, { count }) => sum + count * REAL_BYTES, 0);
  const gridBytes = sharedBytes + inputBytes + coordinateBytes + stagingBytes + keptSnapshots * totalBytes(outputs);
  const workers = onWorkers ? threads : 0;
  const processBytes = PROCESS_BYTES + workers * WORKER_BYTES + (ranks ? MPI_BYTES : 0);
  const memoryBytes = gridBytes + processBytes + WRITER_BYTES;
  const othersInputBytes = ranks ? arrayBytes(dividedArraysOf(problem)) * (1 - 1 / ranks.count) : 0;
  const otherRankBytes = gridBytes + processBytes - othersInputBytes;
  // HDF5 in the writer, and again on this thread to read an input or draw a study's chart.
  const libraries = inputBytes > 0 || keptSnapshots > 0 ? 2 : 1;
  const guardAddresses = backend.name === "wasm" ? wasmAddresses(sharedBytes) - sharedBytes : 0;
  const threadAddresses = (workers + 1) * THREAD_ADDRESSES;
  return {
    ...built,
    gridBytes,
    stagingBytes,
    memoryBytes,
    otherRankBytes,
    hostBytes: memoryBytes + ((ranks?.mostPerHost ?? 1) - 1) * otherRankBytes,
    addressBytes:
      gridBytes +
      PROCESS_ADDRESSES +
      threadAddresses +
      libraries * wasmAddresses(LIBRARY_BYTES) +
      Math.max(0, guardAddresses),
    snapshotBytes: thinnedBytes(totalBytes(outputs), counts, problem.output.thinning),
  };
}

/** With room for the writer's copies, if that can be spared. A thinned snapshot exists only as a copy, and a study writes none. */
function measure(
  problem: Problem,
  staffing: Staffing,
  keptSnapshots: number,
  built = build(problem, staffing),
): Footprint {
  if (keptSnapshots > 0) return measureWith(problem, staffing, keptSnapshots, built, 0);
  const { state, outputs } = built.copyBytes;
  const wanted = Math.max(state, outputs, Math.min(QUEUE.bytes, QUEUE.snapshots * outputs));
  const roomy = measureWith(problem, staffing, 0, built, wanted);
  const fits =
    roomy.hostBytes <= MOST_SHARE_WITH_COPIES * hostBytesFor(staffing) &&
    roomy.addressBytes <= ADDRESS_LIMIT - ADDRESS_MARGIN;
  return fits ? roomy : measureWith(problem, staffing, 0, built, problem.output.thinning ? outputs : 0);
}

/** A bound on one of a footprint's figures. */
interface Limit {
  figure: "sharedBytes" | "hostBytes" | "addressBytes";
  bytes: number;
  /** What a suggested grid stays below. */
  safeBytes: number;
  /** Follows "this run needs 5 GiB". */
  text: string;
  advice?: string;
}

/** The machine's comes first, since nothing lifts it. */
function limitsOf(staffing: Staffing): Limit[] {
  const { backend, ranks } = staffing;
  const [machine, team] = [hostBytesFor(staffing), memoryLimit(backend.name)];
  const place = ranks ? `on a host with ${ranks.mostPerHost} of its ranks, but the smallest host` : "";
  return [
    {
      figure: "hostBytes",
      bytes: machine,
      safeBytes: (1 - SYSTEM_SHARE) * machine,
      text: `of memory${place ? ` ${place}` : ", but this machine"} allows ${formatBytes(machine)}`,
      advice: ranks && "More hosts hold a larger one.",
    },
    {
      figure: "sharedBytes",
      bytes: team,
      safeBytes: team,
      text: "of memory for its fields, but the wasm back end holds 4 GiB",
      advice: "A C++ compiler (g++ or clang++) lifts that limit: --backend auto then runs native code.",
    },
    {
      figure: "addressBytes",
      bytes: ADDRESS_LIMIT,
      safeBytes: ADDRESS_LIMIT - ADDRESS_MARGIN,
      text: `of addresses, but "ulimit -v" allows ${formatBytes(ADDRESS_LIMIT)}`,
    },
  ];
}

function largestThatFits(problem: Problem, staffing: Staffing, keptSnapshots: number): number[] | undefined {
  const limits = limitsOf(staffing);
  const mostPoints = ((staffing.ranks?.count ?? 1) * Math.min(...limits.map(({ bytes }) => bytes))) / REAL_BYTES;
  return largestGrid(problem, mostPoints, (resized) => {
    try {
      const footprint = measure(resized, staffing, keptSnapshots);
      return limits.every(({ figure, safeBytes }) => footprint[figure] <= safeBytes);
    } catch (error) {
      // The scheme refuses this grid.
      if (error instanceof PsigridError) return false;
      throw error;
    }
  });
}

/**
 * What a run will take, if `keptSnapshots` are held in memory beside it. Throws an `inputError`, with the largest grid that
 * fits, if that is too much.
 */
export function footprintOf(problem: Problem, staffing: Staffing, keptSnapshots = 0, built?: Built): Footprint {
  const fieldBytes = (pointCount(problem) * COMPLEX_BYTES) / (staffing.ranks?.count ?? 1);
  const footprint =
    fieldBytes > HOPELESS * hostBytesFor(staffing) ? undefined : measure(problem, staffing, keptSnapshots, built);
  const limits = limitsOf(staffing);
  const broken = limits.filter(({ figure, bytes }) => (footprint?.[figure] ?? fieldBytes) > bytes);
  if (footprint && broken.length === 0) return footprint;

  const largest = largestThatFits(problem, staffing, keptSnapshots);
  const { figure, text } = broken[0];
  const cause = `this run needs ${footprint ? formatBytes(footprint[figure]) : `at least ${formatBytes(fieldBytes)}`} ${text}.`;
  if (!largest) {
    const threads =
      staffing.threads > 1 ? ` No grid fits on ${staffing.threads} threads; fewer --threads need less.` : "";
    throw systemError(`${cause}${threads} ${figure === "addressBytes" ? addressAdvice() : "Allow it more."}`);
  }
  const isLarger = largest.some((intervals, axis) => intervals > problem.axes[axis].intervals);
  const suggestion = `The largest grid of these proportions that fits is [${largest.join(", ")}]${isLarger ? ", since lengths with small prime factors need less" : ""}.`;
  throw inputError("grid.intervals", [cause, suggestion, ...broken.flatMap(({ advice }) => advice ?? [])].join(" "));
}
