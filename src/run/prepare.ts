import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { chooseBackend } from "../backend/choose.js";
import { periodicInterpolator } from "../operators/spectral/interpolant.js";
import type { Problem } from "../problem/problem.js";
import { anchorInputPaths, readRunFile } from "../problem/read-run-file.js";
import { resolveProblem } from "../problem/resolve.js";
import type { RunFile } from "../problem/run-file.js";
import { withSettings } from "../problem/settings.js";
import { durationOf } from "../problem/time.js";
import { type ChosenScheme, selectScheme } from "../schemes/select.js";
import { absolutePath } from "../storage/real-path.js";
import { backwardWarnings } from "./backward.js";
import { type Footprint, footprintOf } from "./footprint.js";
import { checkDivisible } from "./mpi/support.js";
import { normalized } from "./normalize.js";
import { type Staffing, staffingFor } from "./threads.js";
import type { RunOptions } from "./types.js";

/** A run that has passed every check which needs no computing. */
export interface Prepared extends ChosenScheme, Staffing {
  /** With the scheme and all its options filled in, so that it gives the same run in any later release. */
  runFile: RunFile;
  problem: Problem;
  footprint: Footprint;
}

export type Resources = Pick<RunOptions, "threads" | "backend"> & Pick<Staffing, "ranks">;

/** A path is read; an object is taken as it is. */
export function loadRunFile(source: string | RunFile, { set = {}, out }: Pick<RunOptions, "set" | "out">): RunFile {
  const runFile = typeof source === "string" ? readRunFile(source) : source;
  const changed = withSettings(runFile, structuredClone(out === undefined ? set : { ...set, "output.file": out }));
  if (typeof source !== "string") return changed;
  // A path that was typed in a shell may well be meant from there, if it leads nowhere from the run file.
  anchorInputPaths(
    { ...changed },
    (file) => [absolutePath(file, dirname(source))].find(existsSync) ?? absolutePath(file),
  );
  return changed;
}

/** For commands that take either kind. A file with `[initial]` alone has more likely lost its `[time]`. */
export function isGroundState({ time, ground_state, initial, exact }: RunFile): boolean {
  return time === undefined && (ground_state !== undefined || (initial ?? exact) === undefined);
}

export async function prepareProblem(runFile: RunFile, given: Problem, asked: Resources): Promise<Prepared> {
  const { scheme, plan } = selectScheme(given);
  if (asked.ranks) checkDivisible(given, scheme.name, asked.ranks.count);
  const staffing = {
    ...staffingFor(given, plan, asked.threads, asked.ranks),
    backend: await chooseBackend(asked.backend),
  };
  const problem = await normalized(given, plan, staffing);
  const method = { ...runFile.method, scheme: scheme.name, ...plan.options } as RunFile["method"];
  return {
    scheme,
    plan,
    runFile: problem.time.kind === "ground-state" ? runFile : { ...runFile, method },
    problem: { ...problem, warnings: [...problem.warnings, ...backwardWarnings(problem)] },
    ...staffing,
    footprint: footprintOf(problem, staffing),
  };
}

export async function prepare(runFile: RunFile, options: Resources & { groundState?: boolean }): Promise<Prepared> {
  return prepareProblem(
    runFile,
    await resolveProblem(runFile, { groundState: options.groundState, periodicInterpolator }),
    options,
  );
}

export function snapshotCount({ time, output }: Problem): number {
  if (time.kind === "ground-state") return time.states ?? 1;
  const intervals = Math.ceil(durationOf(time) / output.snapshotSpacing - 1e-9);
  return 1 + Math.min(intervals, time.kind === "fixed" ? time.steps : Infinity);
}

/** The snapshots, and two checkpoints: a new one is complete before the old one goes. */
export function diskBytes({ problem, footprint }: Prepared, fractionLeft = 1): number {
  return Math.ceil(snapshotCount(problem) * fractionLeft) * footprint.snapshotBytes + 2 * footprint.checkpointBytes;
}
