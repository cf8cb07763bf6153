import { inputError } from "../errors.js";
import type { StoredArrays } from "../problem/files.js";
import type { InputArray, Problem, Time } from "../problem/problem.js";
import { resolveProblem } from "../problem/resolve.js";
import { withSettings } from "../problem/settings.js";
import { directionOf } from "../problem/time.js";
import { denseBlock } from "../storage/blocks.js";
import { readBlock, readCheckpoint } from "../storage/read-checkpoint.js";
import { realPath } from "../storage/real-path.js";
import { openRunStore } from "../storage/run-store.js";
import type { StoredCheckpoint } from "../storage/store.js";
import { formatNumber } from "../units.js";
import { extendFixedTime } from "./clocks/fixed.js";
import { coordinate, type Invocation } from "./coordinator.js";
import type { MpiJob } from "./mpi/first-rank.js";
import { type Prepared, prepareProblem } from "./prepare.js";
import { blockNameOf, type RunRecord, readRecord, startsAfresh } from "./record.js";
import { checkDurations, diskWarnings } from "./run.js";
import type { ResumeOptions, Summary } from "./types.js";

interface ResultOptions {
  /** A new result to go on in, which holds what follows the checkpoint. The old one is left as it is. */
  out?: string;
  /** Replace what an edited result holds past its checkpoint, without comparing it. */
  force?: boolean;
}

function withEnd(record: RunRecord, end: number): RunRecord {
  const { time, standing, snapshotSpacing } = record;
  if (time.kind === "ground-state") throw inputError("--end", "a ground state has no end time. Leave it out.");
  if (end === time.end) return record;
  const extended = time.kind === "fixed" ? extendFixedTime(time, end) : { ...time, end };
  const direction = directionOf(time);
  const isAhead =
    extended.kind === "fixed" ? extended.steps > standing.position.step : direction * (end - standing.position.t) > 0;
  if (!Number.isFinite(end) || !isAhead) {
    throw inputError(
      "--end",
      `must be ${direction > 0 ? "later" : "earlier"} than the time that the run has reached, ${formatNumber(standing.position.t, 10)}. A resumed run cannot turn round: for that, start a new one with this result as [initial].`,
    );
  }
  const runFile = withSettings(record.runFile, {
    "time.end": extended.end,
    "output.every": snapshotSpacing,
    ...(extended.kind === "fixed" && { "time.steps": extended.steps }),
  });
  return { ...record, runFile, time: extended };
}

function overshootWarnings(time: Time, end: number | undefined): string[] {
  if (time.kind !== "fixed" || end === undefined || time.end === end) return [];
  return [`--end ${end} is no whole number of steps away. The step is kept, so the run ends at t = ${time.end}.`];
}

/** An input that only the start needed has no block, and stays empty. */
function storedArrays({ files = [] }: RunRecord, { blocks }: StoredCheckpoint): StoredArrays {
  const arrays: Record<string, InputArray> = {};
  for (const file of files) {
    const stored = blocks[blockNameOf(file.key)];
    const buffer = new SharedArrayBuffer(stored?.bytes ?? 0);
    if (stored) readBlock(denseBlock(buffer), stored);
    arrays[file.key] = { kind: "array", ...file, buffer };
  }
  return arrays;
}

async function resolveStored(record: RunRecord, checkpoint: StoredCheckpoint): Promise<Problem> {
  return resolveProblem(record.runFile, {
    groundState: record.time.kind === "ground-state",
    resumed: { arrays: storedArrays(record, checkpoint), afresh: startsAfresh(record, checkpoint) },
  });
}

/** The problem of a result, with the values of its input files as the checkpoint holds them. */
export async function storedProblem(path: string): Promise<Problem> {
  const checkpoint = await readCheckpoint(path);
  return resolveStored(readRecord(checkpoint.record, path), checkpoint);
}

async function prepareResume(
  path: string,
  { end, threads, backend, out = path }: ResumeOptions & ResultOptions,
  ranks: MpiJob | undefined,
): Promise<{ prepared: Prepared } & Pick<Invocation, "resumeFrom" | "notices">> {
  const checkpoint = await readCheckpoint(path);
  const stored = readRecord(checkpoint.record, path);
  const record = end === undefined ? stored : withEnd(stored, end);
  const { runFile, time, snapshotSpacing, standing } = record;
  const resolved = await resolveStored(record, checkpoint);
  const problem = { ...resolved, time, output: { ...resolved.output, file: out, snapshotSpacing }, warnings: [] };
  const prepared = await prepareProblem(runFile, problem, { threads, backend, ranks });
  const fractionLeft = time.kind === "ground-state" ? 1 : (time.end - standing.position.t) / (time.end - time.start);
  const notices = [...overshootWarnings(time, end), ...diskWarnings(prepared, fractionLeft)];
  return { prepared, resumeFrom: { record, checkpoint }, notices };
}

export async function resumeOn(
  ranks: MpiJob | undefined,
  resultPath: string,
  options: ResumeOptions & ResultOptions,
): Promise<Summary> {
  const began = performance.now();
  checkDurations(options);
  const { out = resultPath, force } = options;
  const isInPlace = realPath(out) === realPath(resultPath);
  const store = openRunStore(
    out,
    isInPlace ? { mode: "resume", force } : { mode: "branch", source: resultPath },
    ranks?.first.giveOrder,
  );
  const { prepared, ...resumption } = await prepareResume(resultPath, options, ranks).catch(async (error: unknown) => {
    await store.close({}).catch(() => {});
    throw error;
  });
  return coordinate(prepared, { ...options, ...resumption, store, began });
}

/** Continues a run from its checkpoint, on any number of threads. It needs neither the run file nor the input files. */
export function resume(resultPath: string, options: ResumeOptions & ResultOptions = {}): Promise<Summary> {
  return resumeOn(undefined, resultPath, options);
}
