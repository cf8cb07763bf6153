import type { BackendName } from "../backend/backend.js";
import { sizingTeam } from "../parallel/team.js";
import { describeEquation, describeInitial } from "../problem/describe.js";
import type { RunFile } from "../problem/run-file.js";
import { type TimeKeys, timeKeysOf } from "../problem/time.js";
import { explainingOverruns } from "./overruns.js";
import { diskBytes, isGroundState, loadRunFile, type Prepared, prepare, snapshotCount } from "./prepare.js";
import { review } from "./review/review.js";
import { diskWarnings } from "./run.js";
import { startDispatcher } from "./threads.js";
import { createHosted } from "./time-loop.js";
import type { RunOptions } from "./types.js";

/** A run as psigrid understands it. */
export interface Check {
  title: string;
  equation: string;
  /** The fields at the start. Empty for a ground state with no guess. */
  initial: string;
  grid: {
    name: string;
    from: number;
    to: number;
    intervals: number;
    points: number;
    spacing: number;
    boundary: string;
  }[];
  /** Absent for a ground state. */
  time?: TimeKeys;
  scheme: string;
  method: Record<string, string | number>;
  threads: number;
  backend: BackendName;
  output: string;
  snapshots: number;
  memory_bytes: number;
  disk_bytes: number;
  warnings: string[];
}

/** Evaluates each formula on the grid, as a run does before it starts. */
export async function checkOnGrid({ problem, threads, onWorkers, backend }: Prepared): Promise<void> {
  const job = { problem, formulasOnly: true };
  const sizing = sizingTeam(threads, backend.name);
  createHosted(sizing, job);
  const dispatcher = await startDispatcher({ threads, onWorkers, backend }, sizing.allocatedBytes);
  await explainingOverruns(problem, () => dispatcher.join(job)).finally(() => dispatcher.close());
}

/** Validates a run file and tells what it would take, without a step or a file. One with no `[time]` is a ground state's. */
export async function check(
  source: string | RunFile,
  options: Pick<RunOptions, "set" | "out" | "threads" | "backend"> = {},
): Promise<Check> {
  const runFile = loadRunFile(source, options);
  const prepared = await prepare(runFile, { ...options, groundState: isGroundState(runFile) });
  await checkOnGrid(prepared);
  const { problem, scheme, plan, threads, footprint } = prepared;
  return {
    title: problem.title,
    equation: describeEquation(problem),
    initial: describeInitial(problem),
    grid: [...problem.axes],
    time: timeKeysOf(problem.time),
    scheme: scheme.name,
    method: plan.options,
    threads,
    backend: prepared.backend.name,
    output: problem.output.file,
    snapshots: snapshotCount(problem),
    memory_bytes: Math.round(footprint.memoryBytes),
    disk_bytes: diskBytes(prepared),
    warnings: [
      ...problem.warnings,
      ...(plan.warnings ?? []),
      ...review(prepared).map(([, message]) => message),
      ...diskWarnings(prepared),
    ],
  };
}
