import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { userInfo } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { inputError, messageOf, systemError } from "../../errors.js";
import { makeFolder, replaceFile } from "../../storage/disk.js";
import type { Point, SweepPlan } from "./plan.js";
import { forgetFailure, readJson, saveJson } from "./records.js";
import { LOG_FOLDER } from "./slurm-script.js";

/** By point, the array task that was last submitted for it, such as "4711_3". */
type Tasks = Record<string, string>;

const tasksPath = ({ folder }: SweepPlan): string => join(folder, "slurm-tasks.json");

function isInstalled(): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, "sbatch")));
}

export function requireSlurm(): void {
  if (isInstalled()) return;
  throw inputError(
    "--slurm",
    "Slurm's sbatch is not on the PATH. Run this on a cluster's login node, print the script with --dry-run, or leave out --slurm to run here.",
  );
}

async function callSlurm(program: string, flags: readonly string[]): Promise<string> {
  try {
    return (await promisify(execFile)(program, flags, { maxBuffer: Infinity })).stdout.trim();
  } catch (error) {
    throw systemError(`${program} failed: ${(error as { stderr?: string }).stderr?.trim() || messageOf(error)}`);
  }
}

/** The names of the points whose tasks Slurm has yet to finish. */
export async function queuedPoints(plan: SweepPlan): Promise<Set<string>> {
  const tasks = Object.entries(readJson<Tasks>(tasksPath(plan)));
  if (tasks.length === 0 || !isInstalled()) return new Set();
  const listing = await callSlurm("squeue", [
    "--noheader",
    "--all",
    "--array",
    `--user=${userInfo().uid}`,
    "--format=%i",
  ]);
  const live = new Set(listing.split("\n"));
  return new Set(tasks.filter(([, task]) => live.has(task as string)).map(([name]) => name));
}

/** The same without asking Slurm, for its own tasks, of which thousands may end at once. */
export function submittedPoints(plan: SweepPlan): Set<string> {
  return new Set(Object.keys(readJson<Tasks>(tasksPath(plan))));
}

/** Returns the job's id. */
export async function submit(
  plan: SweepPlan,
  points: readonly Point[],
  { script, flags }: { script: string; flags: string[] },
): Promise<string> {
  const scriptPath = join(plan.folder, "slurm.sh");
  makeFolder(join(plan.folder, LOG_FOLDER));
  replaceFile(scriptPath, script);
  for (const point of points) forgetFailure(point);
  const answer = await callSlurm("sbatch", ["--parsable", ...flags, "--", scriptPath]);
  const job = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
  if (job === undefined) throw systemError(`sbatch named no job. It said: ${answer || "nothing"}`);
  const tasks = Object.fromEntries(points.map(({ name, index }) => [name, `${job}_${index}`]));
  saveJson(tasksPath(plan), { ...readJson<Tasks>(tasksPath(plan)), ...tasks });
  return job;
}

/** Inside a task. A task that is submitted from within a job inherits that job's SLURM_CPUS_PER_TASK. */
export function allocatedThreads(): number {
  const counts = [process.env.SLURM_CPUS_PER_TASK, process.env.SLURM_CPUS_ON_NODE].map(Number).filter((n) => n > 0);
  return counts.length > 0 ? Math.min(...counts) : 1;
}

/** Inside a task. Its SLURM_JOB_ID would not do: for one task of each array, that names the whole array. */
export async function requeueTask(): Promise<void> {
  await callSlurm("scontrol", ["requeue", `${process.env.SLURM_ARRAY_JOB_ID}_${process.env.SLURM_ARRAY_TASK_ID}`]);
}
