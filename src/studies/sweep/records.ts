// Beside each result lies a record of what it is a run of, and of how that run last ended.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { type Failure, inputError } from "../../errors.js";
import { arraysOf } from "../../problem/arrays.js";
import type { Problem } from "../../problem/problem.js";
import type { RunFile } from "../../problem/run-file.js";
import { isTable } from "../../problem/table.js";
import type { Summary } from "../../run/types.js";
import { batchesOf, denseBlock } from "../../storage/blocks.js";
import { replaceFile } from "../../storage/disk.js";
import { isLocked } from "../../storage/lock.js";
import type { Point } from "./plan.js";

export interface PointOutcome {
  status: Summary["status"];
  summary?: Summary;
  failure?: Failure;
}

/** With no status, the run has begun and has not ended in order. */
export interface PointRecord extends Partial<PointOutcome> {
  fingerprint?: string;
  /** How often in a row its Slurm task was stopped before it got to work. */
  idleTurns?: number;
}

export interface SweepPoint {
  /** The value of each varied key. */
  parameters: Record<string, unknown>;
  /** `queued` is a point that waits in Slurm. */
  status: "pending" | "queued" | "running" | "stopped" | "completed" | "failed";
  /** Its result file. */
  output: string;
  /** As `run` gives it. */
  summary?: Summary;
  failure?: Failure;
}

/** Equal for two runs of the same problem, wherever their files lie and however their run files are ordered. */
export function fingerprintOf(runFile: RunFile, problem: Problem): string {
  const { title: _title, labels: _labels, output: { file: _file, ...output } = {}, ...rest } = runFile;
  const ordered = (_key: string, value: unknown): unknown => {
    if (!isTable(value)) return value;
    // An input file counts by its values, below.
    if (typeof value.file === "string") return value.outside === undefined ? "file" : ["file", value.outside];
    return Object.fromEntries(Object.entries(value).sort(([first], [second]) => (first < second ? -1 : 1)));
  };
  const hash = createHash("sha256").update(JSON.stringify({ ...rest, output }, ordered));
  for (const { buffer } of arraysOf(problem)) {
    for (const batch of batchesOf(denseBlock(buffer))) for (const piece of batch) hash.update(piece);
  }
  return hash.digest("hex");
}

/** An empty object if the file is missing or damaged. */
export function readJson<T extends object>(path: string): Partial<T> {
  try {
    return Object(JSON.parse(readFileSync(path, "utf8")));
  } catch {
    return {};
  }
}

export function saveJson(path: string, content: object): void {
  replaceFile(path, `${JSON.stringify(content, null, 2)}\n`);
}

export function recordPath({ output }: Point): string {
  return output.replace(/\.h5$/, ".json");
}

export function readRecord(point: Point): PointRecord {
  return readJson<PointRecord>(recordPath(point));
}

export function saveRecord(point: Point, record: PointRecord): void {
  saveJson(recordPath(point), record);
}

/** Keeps the fingerprint, which belongs to the result. */
export function saveOutcome(point: Point, outcome: PointOutcome & Pick<PointRecord, "idleTurns">): void {
  saveRecord(point, { fingerprint: readRecord(point).fingerprint, ...outcome });
}

export function forgetFailure(point: Point): void {
  const { status, fingerprint } = readRecord(point);
  if (status === "failed") saveRecord(point, { fingerprint });
}

export function refuseIfChanged(point: Point, fingerprint: string): void {
  if (!existsSync(point.output) || readRecord(point).fingerprint === fingerprint) return;
  throw inputError(
    point.output,
    "holds a run of another problem: the run file, an input file or a --set has changed. Start the sweep afresh with --force, or name another folder with --out.",
  );
}

export function stateOf(point: Point, isQueued = false): SweepPoint {
  const { parameters, output } = point;
  if (isLocked(output)) return { parameters, status: "running", output };
  const { status = "stopped", summary, failure } = readRecord(point);
  const begun = existsSync(output);
  if (begun && status === "completed") return { parameters, status, output, summary };
  if (status === "failed") return { parameters, status, output, summary, failure };
  if (isQueued) return { parameters, status: "queued", output };
  return begun ? { parameters, status, output, summary } : { parameters, status: "pending", output };
}

export function hasWarned({ summary }: SweepPoint): boolean {
  return (summary?.warnings.length ?? 0) > 0;
}

/** Finished, or in the hands of another process. */
export function isTaken(point: Point): boolean {
  return ["completed", "running"].includes(stateOf(point).status);
}
