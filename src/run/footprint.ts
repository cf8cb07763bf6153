import { memoryLimit } from "../backend/memory.js";
import { inputError } from "../errors.js";
import { COMPLEX_BYTES, type Field } from "../numerics/field.js";
import { gridMesh, type Mesh } from "../numerics/mesh.js";
import { sizingTeam } from "../parallel/team.js";
import type { Problem } from "../problem/problem.js";
import { storeMemoryBytes } from "../storage/run-store.js";
import { machineBytes } from "../system/memory-limits.js";
import { formatBytes } from "../units.js";
import { createMember, type Member } from "./member.js";
import { pointCount, type Staffing } from "./threads.js";

const MIB = 2 ** 20;
/** Node itself with our code loaded, and each further thread. */
const PROCESS_BYTES = 70 * MIB;
const WORKER_BYTES = 17 * MIB;

export interface Footprint {
  /** The team's one memory. */
  sharedBytes: number;
  /** The whole process at its peak. */
  memoryBytes: number;
  snapshotBytes: number;
  checkpointBytes: number;
  outputMesh: Mesh;
  outputs: Readonly<Record<string, Field>>;
}

function totalBytes(fields: Readonly<Record<string, Field>>): number {
  return Object.values(fields).reduce((sum, { width, rows, pointBytes }) => sum + width * rows * pointBytes, 0);
}

function arrayBytes(sources: (Problem["equation"]["potential"] | undefined)[]): number {
  return sources.reduce((sum, source) => sum + (source?.kind === "array" ? source.buffer.byteLength : 0), 0);
}

/** Builds the run without starting it, which counts the bytes exactly. Undefined if even one field is too large. */
function measure(problem: Problem, { threads, onWorkers, backend }: Staffing): Footprint | undefined {
  if (pointCount(problem) * COMPLEX_BYTES > Math.min(memoryLimit(backend.name), 64 * machineBytes())) return undefined;
  const team = sizingTeam(threads, backend.name);
  const { stepper } = createMember(team, { problem }) as Member;
  const { potential } = problem.equation;
  const snapshotBytes = totalBytes(stepper.outputs);
  const runtimeBytes = PROCESS_BYTES + (onWorkers ? threads * WORKER_BYTES : 0);
  const inputBytes = arrayBytes([potential, ...Object.values(problem.initial)]);
  return {
    sharedBytes: team.allocatedBytes,
    memoryBytes: team.allocatedBytes + storeMemoryBytes(snapshotBytes) + inputBytes + runtimeBytes,
    snapshotBytes,
    checkpointBytes: totalBytes(stepper.state.fields) + arrayBytes([potential]),
    outputMesh: stepper.outputMesh ?? gridMesh(problem.axes),
    outputs: stepper.outputs,
  };
}

function fits(footprint: Footprint | undefined, { backend }: Staffing): footprint is Footprint {
  return (
    footprint !== undefined &&
    footprint.sharedBytes <= memoryLimit(backend.name) &&
    footprint.memoryBytes <= machineBytes()
  );
}

/** The same proportions, with `longest` intervals on the longest axis. Kept even, which some schemes need. */
function shrunk(problem: Problem, longest: number): Problem {
  const scale = longest / Math.max(...problem.axes.map((axis) => axis.intervals));
  const axes = problem.axes.map((axis) => {
    const intervals = Math.max(4, 2 * Math.round((axis.intervals * scale) / 2));
    const points = intervals + axis.points - axis.intervals;
    return { ...axis, intervals, points, spacing: (axis.to - axis.from) / intervals };
  });
  return { ...problem, axes };
}

function largestThatFits(problem: Problem, staffing: Staffing): string {
  let [good, bad] = [4, Math.max(...problem.axes.map((axis) => axis.intervals))];
  while (bad - good > Math.max(1, good / 500)) {
    const middle = Math.floor((good + bad) / 2);
    if (fits(measure(shrunk(problem, middle), staffing), staffing)) good = middle;
    else bad = middle;
  }
  return `[${shrunk(problem, good)
    .axes.map((axis) => axis.intervals)
    .join(", ")}]`;
}

/** What a run will take. Throws an `inputError`, with the largest grid that fits, if that is too much. */
export function footprintOf(problem: Problem, staffing: Staffing): Footprint {
  const footprint = measure(problem, staffing);
  const { sharedBytes = Infinity, memoryBytes = Infinity } = footprint ?? {};
  if (fits(footprint, staffing)) return footprint;
  const cause =
    sharedBytes <= memoryLimit(staffing.backend.name)
      ? `${formatBytes(memoryBytes)} of memory, but this machine allows ${formatBytes(machineBytes())}`
      : `${Number.isFinite(sharedBytes) ? formatBytes(sharedBytes) : `at least ${formatBytes(pointCount(problem) * COMPLEX_BYTES)}`} of memory for its fields, above psigrid's limit of ${formatBytes(memoryLimit(staffing.backend.name))}`;
  throw inputError(
    "grid.intervals",
    `this run needs ${cause}. The largest grid of these proportions that fits is about ${largestThatFits(problem, staffing)}.`,
  );
}
