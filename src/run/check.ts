import type { BackendName } from "../backend/backend.js";
import { describeEquation, describeInitial } from "../problem/describe.js";
import type { RunFile } from "../problem/run-file.js";
import { type TimeKeys, timeKeysOf } from "../problem/time.js";
import { imaginedRanks } from "./mpi/machine.js";
import { explainingOverruns } from "./overruns.js";
import { diskBytes, isGroundState, loadRunFile, type Prepared, prepare, snapshotCount } from "./prepare.js";
import { review } from "./review/review.js";
import { diskWarnings } from "./run.js";
import { withTeam } from "./teams.js";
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
  /** With `ranks`, that of the first, which takes the most. */
  memory_bytes: number;
  ranks?: number;
  /** With `ranks`: that of each of the others. */
  other_rank_memory_bytes?: number;
  disk_bytes: number;
  warnings: string[];
}

/** Evaluates each formula on the grid, as a run does before it starts. */
export async function checkOnGrid(prepared: Prepared): Promise<void> {
  const { problem } = prepared;
  await explainingOverruns(problem, () => withTeam(prepared, { problem, formulasOnly: true }, async () => {}));
}

export interface CheckOptions extends Pick<RunOptions, "set" | "out" | "threads" | "backend"> {
  /** Plan for `--mpi` on so many ranks, on machines with any amount of memory. */
  ranks?: number;
}

/** Validates a run file and tells what it would take, without a step or a file. One with no `[time]` is a ground state's. */
export async function check(source: string | RunFile, options: CheckOptions = {}): Promise<Check> {
  const runFile = loadRunFile(source, options);
  const ranks = options.ranks === undefined ? undefined : imaginedRanks(options.ranks);
  const prepared = await prepare(runFile, { ...options, ranks, groundState: isGroundState(runFile) });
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
    ...(ranks && { ranks: ranks.count, other_rank_memory_bytes: Math.round(footprint.otherRankBytes) }),
    disk_bytes: diskBytes(prepared),
    warnings: [
      ...problem.warnings,
      ...(plan.warnings ?? []),
      ...review(prepared).map(([, message]) => message),
      ...diskWarnings(prepared),
    ],
  };
}
