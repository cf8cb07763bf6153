import { basename, join, resolve } from "node:path";
import type { BackendChoice } from "../../backend/backend.js";
import { inputError } from "../../errors.js";
import { packagePath } from "../../installation.js";
import { shellQuote } from "../../shell.js";
import type { SweepPlan } from "./plan.js";

export interface SlurmOptions {
  partition?: string;
  /** The limit of each task, as sbatch takes it: "90", "12:00:00", "2-00". */
  time?: string;
  /** Further options of sbatch, such as "--account=physics". */
  options?: readonly string[];
  /** Only make the script. */
  dryRun?: boolean;
}

/** What a task reads from its standard input. */
export interface SlurmJob {
  plan: SweepPlan;
  /** Each node resolves `auto` for itself. */
  backend: BackendChoice;
  maxTime?: number;
}

/** Slurm sends it ahead of the time limit. USR1, the usual choice, would start Node's debugger. */
export const WARNING_SIGNAL = "SIGUSR2";
export const LOG_FOLDER = "logs";

/** Seconds for the last step and the checkpoint: a tenth of the limit, within these bounds. */
const WARNING_SECONDS = { least: 60, most: 600, unknownLimit: 300 };
const OWN_OPTIONS = ["--array", "-a", "--signal", "--no-requeue", "--wrap"];

/** In seconds. Slurm reads a lone number as minutes, and the first number after a day as hours. */
function parseTimeLimit(text: string): number {
  if (/^(unlimited|infinite)$/i.test(text)) return Infinity;
  const [matched, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(text) ?? [];
  if (!matched) throw inputError("--time", `"${text}" is not a time limit. Write it like 12:00:00, 2-00 or 12h.`);
  const parts = clock.split(":").map(Number);
  const [hours, minutes = 0, seconds = 0] = days !== undefined || parts.length === 3 ? parts : [0, ...parts];
  return ((Number(days ?? 0) * 24 + hours) * 60 + minutes) * 60 + seconds || Infinity;
}

export function warningSeconds(time: string | undefined): number {
  const { least, most, unknownLimit } = WARNING_SECONDS;
  return time === undefined ? unknownLimit : Math.round(Math.min(most, Math.max(least, parseTimeLimit(time) / 10)));
}

/** "0-2,5" */
function formatRanges(indices: readonly number[]): string {
  const starts = indices.filter((index, place) => indices[place - 1] !== index - 1);
  const ends = indices.filter((index, place) => indices[place + 1] !== index + 1);
  return starts.map((start, range) => (start === ends[range] ? start : `${start}-${ends[range]}`)).join(",");
}

/** Slurm fills in the % signs of a path, unless it has a backslash: then the tasks must share one log. */
function logPattern(folder: string): string {
  if (folder.includes("\\")) return `${folder.replaceAll("\\", "\\\\")}/tasks.log`;
  return `${folder.replaceAll("%", "%%")}/%A_%a.log`;
}

type Option = readonly [name: string, value?: string];

function parseOption(text: string): Option {
  const [matched, name, value] = /^(--[a-z][\w-]*|-[A-Za-z])(?:[= ]*(.+))?$/s.exec(text.trim()) ?? [];
  if (!matched) throw inputError("--slurm-option", `"${text}" is no option of sbatch. Write --slurm-option=--mem=4G.`);
  if (OWN_OPTIONS.includes(name)) {
    throw inputError("--slurm-option", `psigrid needs to control ${name}. To limit the tasks at once, use --jobs.`);
  }
  return [name, value];
}

function joinOption([name, value]: Option): string {
  return value === undefined ? name : `${name}${name.startsWith("--") ? "=" : ""}${value}`;
}

/** sbatch reads these lines itself: it knows quotes and backslashes, and expands nothing. */
function directive([name, value]: Option): string {
  if (/[\n\r]/.test(value ?? "")) throw inputError(name, "Slurm cannot take a value with a line break in it.");
  const isPlain = value === undefined || /^[\w@%+=:,./-]+$/.test(value);
  return `#SBATCH ${joinOption([name, isPlain ? value : `"${value.replace(/["\\]/g, "\\$&")}"`])}`;
}

/**
 * The script holds the whole sweep, so edits to the run file do not reach tasks that still wait. `flags` repeats its
 * options for the command line, where they win over SBATCH_ variables in the environment.
 */
export function slurmScript(
  job: SlurmJob,
  indices: readonly number[],
  { partition, time, options = [], threads, jobs }: SlurmOptions & { threads?: number; jobs?: number },
): { script: string; flags: string[] } {
  const folder = resolve(job.plan.folder);
  const chosen = Object.entries({ "--cpus-per-task": threads?.toString(), "--partition": partition, "--time": time });
  const extra = options.map(parseOption);
  const limit = extra.findLast(([name]) => name === "--time" || name === "-t")?.[1] ?? time;
  const all: Option[] = [
    ["--job-name", basename(folder)],
    ["--array", formatRanges(indices) + (jobs ? `%${jobs}` : "")],
    ["--nodes", "1"],
    ["--ntasks", "1"],
    ["--output", logPattern(join(folder, LOG_FOLDER))],
    ["--open-mode", "append"],
    ["--requeue"],
    ["--signal", `B:${WARNING_SIGNAL.slice("SIG".length)}@${warningSeconds(limit)}`],
    ...chosen.filter(([, value]) => value !== undefined),
    ...extra,
  ];
  const script = [
    "#!/bin/sh",
    ...all.map(directive),
    "",
    "# Each task runs one point. Before the time limit it saves a checkpoint and requeues itself.",
    "# To submit this by hand, first make the folder of --output.",
    `exec ${shellQuote(process.execPath)} ${shellQuote(packagePath("dist/workers/slurm-task.js"))} <<'SWEEP'`,
    JSON.stringify(job, null, 2),
    "SWEEP",
    "",
  ];
  return { script: script.join("\n"), flags: all.map(joinOption) };
}
