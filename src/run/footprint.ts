import { memoryLimit } from "../backend/memory.js";
import { inputError, PsigridError, systemError } from "../errors.js";
import { COMPLEX_BYTES, type Field, REAL_BYTES } from "../fields/field.js";
import { gridMesh, type Mesh } from "../fields/mesh.js";
import { sizingTeam } from "../parallel/team.js";
import { arraysOf, lastingArraysOf } from "../problem/arrays.js";
import type { InputArray, Problem } from "../problem/problem.js";
import { stagingBytes } from "../storage/run-store.js";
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
import { largestGrid } from "./largest-grid.js";
import { pointCount, type Staffing } from "./threads.js";
import { createHosted, type TimeLoop } from "./time-loop.js";

const MIB = 2 ** 20;
/** Node itself with our code loaded, the writer thread with HDF5, and each further thread. */
const PROCESS_BYTES = 70 * MIB;
const WRITER_BYTES = 48 * MIB;
const WORKER_BYTES = 17 * MIB;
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
  /** The whole process at its peak. */
  memoryBytes: number;
  /** The same as `ulimit -v` counts it. */
  addressBytes: number;
  /** As it is stored. */
  snapshotBytes: number;
  checkpointBytes: number;
  outputMesh: Mesh;
  outputs: Readonly<Record<string, Field>>;
}

function totalBytes(fields: Readonly<Record<string, Field>>): number {
  return Object.values(fields).reduce((sum, { width, rows, pointBytes }) => sum + width * rows * pointBytes, 0);
}

const arrayBytes = (arrays: readonly InputArray[]): number =>
  arrays.reduce((sum, { buffer }) => sum + buffer.byteLength, 0);

type Built = Pick<Footprint, "sharedBytes" | "checkpointBytes" | "outputMesh" | "outputs">;

/** Builds the run without starting it, which counts the bytes exactly. */
function build(problem: Problem, { threads, backend }: Staffing): Built {
  const team = sizingTeam(threads, backend.name);
  const { stepper } = createHosted(team, { problem }) as TimeLoop;
  return {
    sharedBytes: team.allocatedBytes,
    checkpointBytes: totalBytes(stepper.state.fields) + arrayBytes(lastingArraysOf(problem)),
    outputMesh: stepper.outputMesh ?? gridMesh(problem.axes),
    outputs: stepper.outputs,
  };
}

function measure(
  problem: Problem,
  staffing: Staffing,
  keptSnapshots: number,
  built = build(problem, staffing),
): Footprint {
  const { threads, onWorkers, backend } = staffing;
  const { sharedBytes, outputMesh, outputs } = built;
  const { thinning } = problem.output;
  const counts = outputMesh.axes.map(({ count }) => count);
  const snapshotBytes = thinnedBytes(totalBytes(outputs), counts, thinning);
  const inputBytes = arrayBytes(arraysOf(problem));
  const coordinateBytes = outputMesh.axes.reduce((sum, { count }) => sum + count * REAL_BYTES, 0);
  const outputBytes =
    coordinateBytes + Math.max(stagingBytes(snapshotBytes, thinning), keptSnapshots * totalBytes(outputs));
  const gridBytes = sharedBytes + inputBytes + outputBytes;
  const workers = onWorkers ? threads : 0;
  // HDF5 in the writer, and again on this thread to read an input or draw a study's chart.
  const libraries = inputBytes > 0 || keptSnapshots > 0 ? 2 : 1;
  const guardAddresses = backend.name === "wasm" ? wasmAddresses(sharedBytes) - sharedBytes : 0;
  const threadAddresses = (workers + 1) * THREAD_ADDRESSES;
  return {
    ...built,
    gridBytes,
    memoryBytes: gridBytes + PROCESS_BYTES + WRITER_BYTES + workers * WORKER_BYTES,
    addressBytes:
      gridBytes +
      PROCESS_ADDRESSES +
      threadAddresses +
      libraries * wasmAddresses(LIBRARY_BYTES) +
      Math.max(0, guardAddresses),
    snapshotBytes,
  };
}

/** A bound on one of a footprint's figures. */
interface Limit {
  figure: "sharedBytes" | "memoryBytes" | "addressBytes";
  bytes: number;
  /** What a suggested grid stays below. */
  safeBytes: number;
  /** Follows "this run needs 5 GiB". */
  text: string;
  advice?: string;
}

/** The machine's comes first, since nothing lifts it. */
function limitsOf({ backend }: Staffing): Limit[] {
  const [machine, team] = [machineBytes(), memoryLimit(backend.name)];
  return [
    {
      figure: "memoryBytes",
      bytes: machine,
      safeBytes: (1 - SYSTEM_SHARE) * machine,
      text: `of memory, but this machine allows ${formatBytes(machine)}`,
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
  return largestGrid(problem, Math.min(...limits.map(({ bytes }) => bytes)) / REAL_BYTES, (resized) => {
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
  const fieldBytes = pointCount(problem) * COMPLEX_BYTES;
  const footprint =
    fieldBytes > HOPELESS * machineBytes() ? undefined : measure(problem, staffing, keptSnapshots, built);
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
