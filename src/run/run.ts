import { inputError } from "../errors.js";
import type { RunFile } from "../problem/run-file.js";
import { freeDiskBytes, openRunStore } from "../storage/run-store.js";
import { formatBytes } from "../units.js";
import { coordinate } from "./coordinator.js";
import type { MpiJob } from "./mpi/first-rank.js";
import { keepOwnInput } from "./own-input.js";
import { diskBytes, loadRunFile, type Prepared, prepare } from "./prepare.js";
import type { ResumeOptions, RunOptions, Summary } from "./types.js";

export function diskWarnings(prepared: Prepared, fractionLeft = 1): string[] {
  const needed = diskBytes(prepared, fractionLeft);
  const free = freeDiskBytes(prepared.problem.output.file);
  if (needed <= free) return [];
  return [
    `The planned output takes ${formatBytes(needed)}, but the disk has ${formatBytes(free)} free. The run will stop when it is full, and can then be resumed. Make room, or lower output.snapshots.`,
  ];
}

export function checkDurations({ checkpointEvery, maxTime }: ResumeOptions): void {
  for (const [name, seconds] of Object.entries({ checkpointEvery, maxTime })) {
    if (seconds !== undefined && !(seconds > 0))
      throw inputError(name, `must be a positive number of seconds, not ${seconds}.`);
  }
}

export async function runToFile(
  source: string | RunFile,
  options: RunOptions,
  groundState: boolean,
  ranks?: MpiJob,
): Promise<Summary> {
  const began = performance.now();
  checkDurations(options);
  const prepared = await prepare(loadRunFile(source, options), { ...options, groundState, ranks });
  const { file } = prepared.problem.output;
  const kept = keepOwnInput(source, prepared.runFile, file, options.force);
  const notices = [...diskWarnings(prepared), ...(kept ? [kept.notice] : [])];
  const store = openRunStore(
    file,
    options.force ? { mode: "overwrite", keepAs: kept?.keepAs } : { mode: "new" },
    ranks?.first.giveOrder,
  );
  return coordinate({ ...prepared, runFile: kept?.runFile ?? prepared.runFile }, { ...options, store, began, notices });
}

/** Solves a run file, given as a path or as an object, and writes the result. Rejects with a `PsigridError`. */
export function run(runFile: string | RunFile, options: RunOptions = {}): Promise<Summary> {
  return runToFile(runFile, options, false);
}

/** Finds the ground state of a run file's equation. The result file can serve as `initial` of a run. */
export function groundState(runFile: string | RunFile, options: RunOptions = {}): Promise<Summary> {
  return runToFile(runFile, options, true);
}
