import type { Backend } from "../backend/backend.js";
import { inputError } from "../errors.js";
import { gridMesh, segmentCount } from "../fields/mesh.js";
import type { Problem } from "../problem/problem.js";
import type { Plan } from "../schemes/scheme.js";
import { physicalCores } from "../system/cores.js";
import type { MpiJob } from "./mpi/first-rank.js";
import type { RankPlan } from "./mpi/machine.js";

const MOST_THREADS = 1024;
/** Below these shares of the grid, a further thread loses more at barriers than it gains. */
const POINTS_PER_THREAD = { line: 32_768, rows: 8192 };
/** The passes along y take whole cache lines of columns, and those along x take rows in pairs or fours. */
const LINES_PER_THREAD = 4;
/** A step on this many points is too short to hold up the event loop. */
const MOST_POINTS_WITHOUT_WORKER = 65_536;

export function pointCount({ axes }: Problem): number {
  return axes.reduce((count, axis) => count * axis.points, 1);
}

export interface Staffing {
  /** On each rank. */
  threads: number;
  /** False for a team of one that runs on the calling thread. */
  onWorkers: boolean;
  backend: Backend;
  ranks?: RankPlan | MpiJob;
}

/** How many threads, on all ranks together, the scheme keeps busy on this grid. */
export function helpfulThreads(problem: Problem, plan: Plan): number {
  const { axes } = problem;
  const unknowns = pointCount(problem) * (plan.unknownsPerPoint ?? 1);
  if (axes.length === 1) return Math.floor(unknowns / POINTS_PER_THREAD.line);
  const lines = axes.map(({ points }) => pointCount(problem) / points / LINES_PER_THREAD);
  const strips = gridMesh(axes).rows / (plan.rowsPerThread ?? 1);
  return Math.floor(Math.min(unknowns / POINTS_PER_THREAD.rows, strips, ...lines));
}

/** The threads asked for, up to what the grid can be split into; by default, as many as help. */
export function staffingFor(
  problem: Problem,
  plan: Plan,
  asked: number | undefined,
  ranks?: Staffing["ranks"],
): Omit<Staffing, "backend"> {
  if (asked !== undefined && !(Number.isInteger(asked) && asked >= 1 && asked <= MOST_THREADS)) {
    throw inputError("--threads", `must be a whole number from 1 to ${MOST_THREADS}, not ${asked}.`);
  }
  const mesh = gridMesh(problem.axes);
  const helpful = Math.floor(helpfulThreads(problem, plan) / (ranks?.count ?? 1));
  const wanted = asked ?? Math.max(1, Math.min(ranks?.physicalCores ?? physicalCores(), helpful));
  const threads = Math.min(wanted, mesh.rows === 1 ? segmentCount(mesh) : mesh.rows, plan.mostThreads ?? Infinity);
  const isLarge = pointCount(problem) * (plan.unknownsPerPoint ?? 1) > MOST_POINTS_WITHOUT_WORKER;
  // The main threads of ranks must be free to talk.
  return { threads, onWorkers: threads > 1 || isLarge || ranks !== undefined, ranks };
}
