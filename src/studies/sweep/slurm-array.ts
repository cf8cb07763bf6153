// A sweep is one job array, so that one throttle and one scancel reach all of it. Where the cluster takes no array with
// a task for each point, the tasks share out the points.
import { callSlurm } from "./slurm-commands.js";

export interface ArrayLimits {
  /** A task's number must be less than this. */
  size: number;
  tasks: number;
}

/** Task k takes the k-th of `points`, and then every `tasks`-th. Without it, a task's number is that of its point. */
export interface Sharing {
  /** As in "0-2,5". */
  points: string;
  tasks: number;
}

/** Slurm's own. */
export const DEFAULT_LIMITS: ArrayLimits = { size: 1001, tasks: 1001 };

async function limitsOf(cluster: string | undefined): Promise<ArrayLimits> {
  // If the cluster does not say, sbatch will.
  const config = await callSlurm("scontrol", ["show", "config"], { cluster }).catch(() => "");
  const setting = (pattern: RegExp, otherwise: number): number => Number(pattern.exec(config)?.[1] ?? otherwise);
  const size = setting(/^MaxArraySize\s*=\s*(\d+)/m, DEFAULT_LIMITS.size);
  // Each task counts as a job, and MaxJobCount is for all users together.
  const room = Math.floor(setting(/^MaxJobCount\s*=\s*(\d+)/m, Infinity) / 2);
  return { size, tasks: Math.max(1, Math.min(size, room, setting(/\bmax_array_tasks=(\d+)/i, Infinity))) };
}

/** What each of the clusters takes, as in "a,b"; by default the local one. */
export async function arrayLimits(clusters: string | undefined): Promise<ArrayLimits> {
  const all = await Promise.all((clusters?.split(",") ?? [undefined]).map(limitsOf));
  return { size: Math.min(...all.map(({ size }) => size)), tasks: Math.min(...all.map(({ tasks }) => tasks)) };
}

/** For points in rising order: the number of each one's task. */
export function assignTasks(points: readonly number[], limits: ArrayLimits): { numbers: number[]; sharing?: Sharing } {
  if (points.length <= limits.tasks && points[points.length - 1] < limits.size) return { numbers: [...points] };
  const tasks = Math.min(points.length, limits.tasks);
  return { numbers: points.map((_, place) => place % tasks), sharing: { points: formatRanges(points), tasks } };
}

export function pointsOfTask(task: number, sharing: Sharing | undefined): number[] {
  return sharing ? parseRanges(sharing.points).filter((_, place) => place % sharing.tasks === task) : [task];
}

/** "0-2,5" */
export function formatRanges(indices: readonly number[]): string {
  const starts = indices.filter((index, place) => indices[place - 1] !== index - 1);
  const ends = indices.filter((index, place) => indices[place + 1] !== index + 1);
  return starts.map((start, range) => (start === ends[range] ? start : `${start}-${ends[range]}`)).join(",");
}

function parseRanges(text: string): number[] {
  return text.split(",").flatMap((range) => {
    const [start, end = start] = range.split("-").map(Number);
    return Array.from({ length: end - start + 1 }, (_, offset) => start + offset);
  });
}
