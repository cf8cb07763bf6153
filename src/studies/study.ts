// What the studies of one run file share.
import { accessSync, constants } from "node:fs";
import { parse } from "node:path";
import type { BackendChoice } from "../backend/backend.js";
import { inputError } from "../errors.js";
import { formulasIn, gridArraysOf, lookupsOf } from "../problem/arrays.js";
import type { Problem } from "../problem/problem.js";
import type { RunFile } from "../problem/run-file.js";
import { makeFolder, writeError } from "../storage/disk.js";
import { pathIn, realPath } from "../storage/real-path.js";

export interface StudyOptions {
  /** Values for dotted keys of the run file, such as `{ "grid.intervals": 1024 }`. */
  set?: Readonly<Record<string, unknown>>;
  /** As for `run`. */
  backend?: BackendChoice;
  /** The folder for the CSV file and the plot. The default is `output`. */
  out?: string;
  /** Told, in a line of text, what the study is doing. */
  onNote?(note: string): void;
}

export interface StudyFiles {
  csv: string;
  plot: string;
}

/** Where a study's files go. The folder is tried at once, so that a bad one does not waste the study. */
export function studyFiles(source: string | RunFile, study: string, folder = "output"): StudyFiles {
  try {
    makeFolder(folder);
    accessSync(realPath(folder), constants.W_OK);
  } catch (error) {
    throw inputError("--out", `${writeError(folder, error).message}. Choose another folder.`);
  }
  const stem = pathIn(folder, typeof source === "string" ? `${parse(source).name}-${study}` : study);
  return { csv: `${stem}.csv`, plot: `${stem}.png` };
}

export function checkCount(flag: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw inputError(flag, `must be a whole number from ${least} to ${most}, not ${value}.`);
}

/** Values from a file exist on one grid only, unless they are resampled. */
export function refuseInputFiles(problem: Problem, purpose: string): void {
  const array = gridArraysOf(problem).find(({ isResampled }) => !isResampled);
  const fix = "Add resample = true, or give a formula.";
  if (array) throw inputError(array.key, `${purpose} changes the grid, but this file fits only one. ${fix}`);
}

/** For a study that compares the fields of several grids. */
export function refuseValuesOfOneGrid(problem: Problem, purpose: string): void {
  refuseInputFiles(problem, purpose);
  const random = formulasIn(problem).find((formula) => lookupsOf(formula).some(({ kind }) => kind === "random"));
  if (!random) return;
  const fix = "Save one draw, and give it under [inputs] with resample = true; or study the time step alone.";
  throw inputError(random.key, `${purpose} changes the grid, and on each grid rand() is another function. ${fix}`);
}

export function intervalsOf({ axes }: Problem): number[] {
  return axes.map((axis) => axis.intervals);
}

/** Settings that leave out the output which a study would not look at. */
export const ONLY_THE_END = { "output.snapshots": 1, "output.diagnostic_steps": 1e9 };
