import { basename } from "node:path";
import type { BackendChoice } from "../../backend/backend.js";
import { inputError } from "../../errors.js";
import { packagePath } from "../../installation.js";
import { shellQuote } from "../../shell.js";
import { absolutePath, pathIn } from "../../storage/real-path.js";
import type { SweepPlan } from "./plan.js";
import { assignTasks, DEFAULT_LIMITS, formatRanges, type Sharing } from "./slurm-array.js";
import { warningSeconds } from "./slurm-time.js";

export interface SlurmOptions {
  partition?: string;
  /** The limit of each task, as sbatch takes it: "90", "12:00:00", "2-00". */
  time?: string;
  /** Further options of sbatch, such as "--account=physics". */
  options?: readonly string[];
  /** Only make the script. */
  dryRun?: boolean;
}

export type ScriptOptions = SlurmOptions & { threads?: number; jobs?: number };

/** What a task reads from its standard input. */
export interface SlurmJob {
  plan: SweepPlan;
  /** Each node resolves `auto` for itself. */
  backend: BackendChoice;
  maxTime?: number;
  sharing?: Sharing;
}

export interface Submission {
  script: string;
  /** The script's options again, for the command line, where they win over SBATCH_ variables in the environment. */
  flags: string[];
  /** For each point, the task that takes it. */
  taskNumbers: number[];
}

/** Slurm sends it ahead of the time limit. USR1, the usual choice, would start Node's debugger. */
export const WARNING_SIGNAL = "SIGUSR2";
export const LOG_FOLDER = "logs";

const OWN_OPTIONS = ["--array", "-a", "--signal", "--no-requeue", "--wrap"];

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

/** Those that sbatch will choose from, if any are named. */
export function clustersOf({ options = [] }: SlurmOptions): string | undefined {
  const named = options.map(parseOption).findLast(([name]) => ["--clusters", "--cluster", "-M"].includes(name))?.[1];
  return named || process.env.SLURM_CLUSTERS || process.env.SBATCH_CLUSTERS || undefined;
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

/** The script holds the whole sweep, so edits to the run file do not reach tasks that still wait. */
export function slurmScript(
  job: SlurmJob,
  indices: readonly number[],
  { partition, time, options = [], threads, jobs }: ScriptOptions,
  limits = DEFAULT_LIMITS,
): Submission {
  const { numbers, sharing } = assignTasks(indices, limits);
  const folder = absolutePath(job.plan.folder);
  const chosen = Object.entries({ "--cpus-per-task": threads?.toString(), "--partition": partition, "--time": time });
  const extra = options.map(parseOption);
  const limit = extra.findLast(([name]) => name === "--time" || name === "-t")?.[1] ?? time;
  const all: Option[] = [
    ["--job-name", basename(folder)],
    ["--array", formatRanges([...new Set(numbers)]) + (jobs ? `%${jobs}` : "")],
    ["--nodes", "1"],
    ["--ntasks", "1"],
    ["--output", logPattern(pathIn(folder, LOG_FOLDER))],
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
    `# Each task runs ${sharing ? "its share of the points" : "one point"}. Before the time limit it saves a checkpoint and requeues itself.`,
    "# To submit this by hand, first make the folder of --output.",
    `exec ${shellQuote(process.execPath, "posix")} ${shellQuote(packagePath("dist/workers/slurm-task.js"), "posix")} <<'SWEEP'`,
    JSON.stringify({ ...job, sharing }, null, 2),
    "SWEEP",
    "",
  ];
  return { script: script.join("\n"), flags: all.map(joinOption), taskNumbers: numbers };
}
