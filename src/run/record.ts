import { inputError } from "../errors.js";
import { lastingArraysOf } from "../problem/arrays.js";
import type { InputArray, Problem, Time } from "../problem/problem.js";
import type { RunFile } from "../problem/run-file.js";
import type { StoredCheckpoint } from "../storage/store.js";
import type { Standing } from "./time-loop.js";
import type { Summary } from "./types.js";
import type { Baseline } from "./watch.js";

/** Raise it, and migrate in `readRecord`, with any change to the record or to the names of a scheme's state. */
export const RECORD_VERSION = 1;

/** No state has such a name, since fields have no spaces. */
const INPUT_BLOCK = "input ";

/** The block that holds the values of a key's file. */
export const blockNameOf = (key: string): string => INPUT_BLOCK + key.replace(/^equation\./, "");

type StoredFile = Omit<InputArray, "kind" | "buffer">;

export function filesOf(problem: Problem): StoredFile[] {
  const arrays = new Set([...lastingArraysOf(problem), ...(problem.inputs ?? [])]);
  return [...arrays].map(({ key, text, complex }) => ({ key, text, complex }));
}

/** The coordinator's part of a checkpoint. With the blocks, it is all that a resume needs. */
export interface RunRecord {
  version: typeof RECORD_VERSION;
  /** With the scheme and all its options filled in. */
  runFile: RunFile;
  /** As they were computed at the start: after a new end, the run file would give them with other rounding. */
  time: Time;
  snapshotSpacing: number;
  /** What a resume knows of the input files, besides their blocks. */
  files?: StoredFile[];
  /** In its place, in the checkpoints of the first two releases. */
  potential?: { text: string; complex: boolean };
  standing: Standing;
  baseline: Baseline;
  /** By topic. */
  warnings: Record<string, string>;
  /** Of all invocations so far. */
  seconds: Summary["seconds"];
}

/** True for the first checkpoint of a run that starts from formulas, which holds no state. */
export function startsAfresh({ standing }: RunRecord, { blocks }: StoredCheckpoint): boolean {
  return standing.recordedStep < 0 && Object.keys(blocks).every((name) => name.startsWith(INPUT_BLOCK));
}

export function readRecord(stored: unknown, resultPath: string): RunRecord {
  const record = stored as RunRecord;
  if (record?.version !== RECORD_VERSION) {
    throw inputError(`${resultPath}.checkpoint`, "it was written by a newer psigrid. Resume with that version.");
  }
  const { potential, ...rest } = record;
  return potential ? { ...rest, files: [{ key: "equation.potential", ...potential }] } : record;
}
