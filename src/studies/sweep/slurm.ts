import { userInfo } from "node:os";
import { messageOf, systemError } from "../../errors.js";
import { makeFolder, replaceFile } from "../../storage/disk.js";
import { pathIn } from "../../storage/real-path.js";
import type { Point, SweepPlan } from "./plan.js";
import { forgetFailure, readJson, saveJson } from "./records.js";
import { type ArrayLimits, arrayLimits, DEFAULT_LIMITS } from "./slurm-array.js";
import { callSlurm, isSlurmInstalled } from "./slurm-commands.js";
import {
  clustersOf,
  LOG_FOLDER,
  type ScriptOptions,
  type SlurmJob,
  type Submission,
  slurmScript,
} from "./slurm-script.js";

/** By point, the array task that was last submitted for it: "4711_3", or "4711_3;name" on a cluster that was named. */
type Tasks = Record<string, string>;

/** How sbatch refuses an array for its size: by the cluster's limits, the user's own, or a full queue. */
const TOO_MANY_TASKS =
  /Invalid job array specification|\w*SubmitJob\w*Limit|queue full|temporarily unable to accept job/;

const tasksPath = ({ folder }: SweepPlan): string => pathIn(folder, "slurm-tasks.json");

/** The names of the points whose tasks Slurm has yet to finish. */
export async function queuedPoints(plan: SweepPlan): Promise<Set<string>> {
  const tasks = Object.entries(readJson<Tasks>(tasksPath(plan))) as [string, string][];
  if (tasks.length === 0 || !isSlurmInstalled()) return new Set();
  const words = ["--noheader", "--all", "--array", `--user=${userInfo().uid}`, "--format=%i"];
  const live = new Set<string>();
  for (const cluster of new Set(tasks.map(([, task]) => task.split(";").at(1)))) {
    const listing = await callSlurm("squeue", words, { cluster });
    for (const line of listing.split("\n")) live.add(onCluster(line.trim(), cluster));
  }
  return new Set(tasks.filter(([, task]) => live.has(task)).map(([name]) => name));
}

const onCluster = (id: string, cluster: string | undefined): string => (cluster ? `${id};${cluster}` : id);

/** The same without asking Slurm, for its own tasks, of which thousands may end at once. */
export function submittedPoints(plan: SweepPlan): Set<string> {
  return new Set(Object.keys(readJson<Tasks>(tasksPath(plan))));
}

/** A job array that is ready to be submitted. */
export interface Draft extends Submission {
  within(limits: ArrayLimits): Draft;
}

/** Writes nothing. A dry run asks no cluster, and assumes Slurm's default limits. */
export async function draftArray(job: SlurmJob, points: readonly Point[], options: ScriptOptions): Promise<Draft> {
  const indices = points.map(({ index }) => index);
  const within = (limits: ArrayLimits): Draft => ({ ...slurmScript(job, indices, options, limits), within });
  return within(options.dryRun ? DEFAULT_LIMITS : await arrayLimits(clustersOf(options)));
}

/** Returns the job's id. */
export async function submit(
  plan: SweepPlan,
  points: readonly Point[],
  first: Draft,
  { signal, onWarning }: { signal?: AbortSignal; onWarning?(message: string): void },
): Promise<string> {
  const scriptPath = pathIn(plan.folder, "slurm.sh");
  makeFolder(pathIn(plan.folder, LOG_FOLDER));
  for (const point of points) forgetFailure(point);
  for (let draft = first; ; ) {
    replaceFile(scriptPath, draft.script);
    let answer: string;
    try {
      answer = await callSlurm("sbatch", ["--parsable", ...draft.flags, "--", scriptPath]);
    } catch (error) {
      const refusal = TOO_MANY_TASKS.exec(messageOf(error))?.[0];
      if (!refusal || signal?.aborted || draft.taskNumbers.every((number) => number === 0)) throw error;
      const count = new Set(draft.taskNumbers).size;
      if (draft === first) onWarning?.(`Slurm refused ${count} tasks (${refusal}), so fewer will share the points.`);
      const half = Math.ceil(count / 2);
      draft = draft.within({ size: half, tasks: half });
      continue;
    }
    return recordTasks(plan, points, draft, answer);
  }
}

function recordTasks(plan: SweepPlan, points: readonly Point[], { taskNumbers }: Submission, answer: string): string {
  const [, job, cluster] = /^(\d+)(?:;(.*))?$/m.exec(answer) ?? [];
  if (job === undefined) throw systemError(`sbatch named no job. It said: ${answer || "nothing"}`);
  const tasks = points.map(({ name }, place) => [name, onCluster(`${job}_${taskNumbers[place]}`, cluster)]);
  saveJson(tasksPath(plan), { ...readJson<Tasks>(tasksPath(plan)), ...Object.fromEntries(tasks) });
  return job;
}
