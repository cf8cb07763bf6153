import { constants } from "node:buffer";
import { inputError } from "../errors.js";
import type { Axis } from "../problem/problem.js";
import type { RunFile } from "../problem/run-file.js";
import type { Block, ResultLayout, RunStore } from "../storage/store.js";
import { coordinate } from "./coordinator.js";
import { footprintOf } from "./footprint.js";
import { loadRunFile, type Prepared, prepare } from "./prepare.js";
import type { RunRecord } from "./record.js";
import type { RunOptions, Summary } from "./types.js";

export interface Solution {
  summary: Summary;
  axes: readonly Axis[];
  layout: ResultLayout;
  /** The times of the snapshots. */
  times: number[];
  /** The last snapshot, by field: ordered (z, y, x), and interleaved if complex. */
  fields: Record<string, Float64Array>;
  diagnostics: Record<string, number[]>;
  /** Those of the summary, by topic. */
  warnings: Record<string, string>;
}

export interface SolveOptions extends Pick<RunOptions, "set" | "threads" | "backend" | "signal" | "maxTime"> {
  groundState?: boolean;
  /** The arrays are overwritten by the next snapshot. */
  onSnapshot?(t: number, fields: Solution["fields"]): void;
}

/** A study holds this solution and the one before it, and resamples one to compare them. */
const KEPT_SNAPSHOTS = 3;

/** Throws the `inputError` of a run that is too large, if it is so with the solutions that a study keeps. */
export function requireRoomToSolve(prepared: Prepared): void {
  const { outputs } = footprintOf(prepared.problem, prepared, KEPT_SNAPSHOTS, prepared.footprint);
  for (const { width, rows, pointBytes } of Object.values(outputs)) {
    if (width * rows * pointBytes <= constants.MAX_LENGTH * Float64Array.BYTES_PER_ELEMENT) continue;
    throw inputError("grid.intervals", "on Node 20 a study cannot keep a field above 32 GiB. Use Node 22 or later.");
  }
}

function copyRows(target: Float64Array, { buffer, offset, rowBytes, stride, rows }: Block): void {
  const length = rowBytes / Float64Array.BYTES_PER_ELEMENT;
  for (let row = 0; row < rows; row++)
    target.set(new Float64Array(buffer, offset + row * stride, length), row * length);
}

/** Runs without a file and keeps the last snapshot, for studies. */
export async function solvePrepared(prepared: Prepared, options: SolveOptions = {}): Promise<Solution> {
  const began = performance.now();
  requireRoomToSolve(prepared);
  const kept: Omit<Solution, "summary" | "axes" | "layout"> = { times: [], fields: {}, diagnostics: {}, warnings: {} };
  let layout!: ResultLayout;
  const nothing = async (): Promise<void> => {};
  const store: RunStore = {
    async begin(given) {
      layout = given;
      for (const column of layout.diagnostics) kept.diagnostics[column] = [];
    },
    async addSnapshot(t, blocks) {
      kept.times.push(t);
      for (const [index, block] of blocks.entries()) {
        const { name } = layout.fields[index];
        kept.fields[name] ??= new Float64Array((block.rows * block.rowBytes) / Float64Array.BYTES_PER_ELEMENT);
        copyRows(kept.fields[name], block);
      }
      options.onSnapshot?.(t, kept.fields);
    },
    async addDiagnostics(rows) {
      for (const row of rows)
        for (const [index, column] of layout.diagnostics.entries()) kept.diagnostics[column].push(row[index]);
    },
    async saveCheckpoint({ record }) {
      kept.warnings = (record as RunRecord).warnings;
    },
    reopen: nothing,
    close: nothing,
  };
  const summary = await coordinate(prepared, { ...options, store, began });
  return { summary, axes: prepared.problem.axes, layout, ...kept };
}

export async function solve(source: string | RunFile, options: SolveOptions = {}): Promise<Solution> {
  return solvePrepared(await prepare(loadRunFile(source, options), options), options);
}
