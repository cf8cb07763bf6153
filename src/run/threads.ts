import type { Backend } from "../backend/backend.js";
import { createMemory } from "../backend/memory.js";
import { inputError } from "../errors.js";
import { gridMesh, segmentCount } from "../fields/mesh.js";
import { packagePath } from "../installation.js";
import { callingThread, Dispatcher, workerThreads } from "../parallel/dispatcher.js";
import { host } from "../parallel/host.js";
import type { Problem } from "../problem/problem.js";
import type { Plan } from "../schemes/scheme.js";
import { physicalCores } from "../system/cores.js";
import { createHosted, type Job, type TimeLoop } from "./time-loop.js";

const MOST_THREADS = 1024;
/** Below these shares of the grid, a further thread loses more at barriers than it gains. */
const POINTS_PER_THREAD = { line: 32_768, rows: 8192 };
/** A step on this many points is too short to hold up the event loop. */
const MOST_POINTS_WITHOUT_WORKER = 65_536;

export function pointCount({ axes }: Problem): number {
  return axes.reduce((count, axis) => count * axis.points, 1);
}

export interface Staffing {
  threads: number;
  /** False for a team of one that runs on the calling thread. */
  onWorkers: boolean;
  backend: Backend;
}

/** The threads asked for, up to what the grid can be split into; by default, as many as help. */
export function staffingFor(problem: Problem, plan: Plan, asked: number | undefined): Omit<Staffing, "backend"> {
  if (asked !== undefined && !(Number.isInteger(asked) && asked >= 1 && asked <= MOST_THREADS)) {
    throw inputError("--threads", `must be a whole number from 1 to ${MOST_THREADS}, not ${asked}.`);
  }
  const mesh = gridMesh(problem.axes);
  const isLine = mesh.rows === 1;
  const unknowns = pointCount(problem) * (plan.unknownsPerPoint ?? 1);
  const helpful = Math.floor(unknowns / (isLine ? POINTS_PER_THREAD.line : POINTS_PER_THREAD.rows));
  const wanted = asked ?? Math.max(1, Math.min(physicalCores(), helpful));
  const threads = Math.min(wanted, isLine ? segmentCount(mesh) : mesh.rows, plan.mostThreads ?? Infinity);
  return { threads, onWorkers: threads > 1 || unknowns > MOST_POINTS_WITHOUT_WORKER };
}

export async function startDispatcher(
  { threads, onWorkers, backend }: Staffing,
  bytes: number,
): Promise<Dispatcher<Job, TimeLoop>> {
  const memory = createMemory(backend, bytes);
  const pool = onWorkers
    ? await workerThreads<Job>(packagePath("dist/workers/solver.cjs"), threads)
    : callingThread(host(createHosted));
  return new Dispatcher(pool, memory);
}
