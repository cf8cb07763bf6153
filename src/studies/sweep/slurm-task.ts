import { type Failure, fromFailure, inputError } from "../../errors.js";
import { saveDigests, saveIndex } from "./index-files.js";
import { describePoint, type Point, pointsOf } from "./plan.js";
import { isTaken, type PointOutcome, type PointRecord, readRecord, saveOutcome } from "./records.js";
import { runPoint } from "./run-point.js";
import { submittedPoints } from "./slurm.js";
import { pointsOfTask } from "./slurm-array.js";
import { callSlurm } from "./slurm-commands.js";
import type { SlurmJob } from "./slurm-script.js";
import { secondsAfterWarning } from "./slurm-time.js";

export interface TaskSignals {
  /** The time limit is near. */
  warned: AbortSignal;
  /** By scancel or preemption, where Slurm decides whether the task runs again. */
  cancelled: AbortSignal;
}

/** One slow start may be a node's first, which compiles the kernels. */
const MOST_IDLE_TURNS = 3;

function log(text: string): void {
  console.error(`${new Date().toISOString()} ${text}`);
}

const onWarning = (text: string): void => log(`Warning: ${text}`);

/** SLURM_JOB_ID would not do: for one task of each array, that names the whole array. */
const ownId = (): string => `${process.env.SLURM_ARRAY_JOB_ID}_${process.env.SLURM_ARRAY_TASK_ID}`;

/** A task that is submitted from within a job inherits that job's SLURM_CPUS_PER_TASK. */
function allocatedThreads(): number {
  const counts = [process.env.SLURM_CPUS_PER_TASK, process.env.SLURM_CPUS_ON_NODE].map(Number).filter((n) => n > 0);
  return counts.length > 0 ? Math.min(...counts) : 1;
}

function stopSignal({ warned, cancelled }: TaskSignals): AbortSignal {
  const stop = new AbortController();
  const on = (signal: AbortSignal, act: () => void): void =>
    signal.aborted ? act() : signal.addEventListener("abort", act);
  on(cancelled, () => stop.abort());
  on(warned, async () => {
    const seconds = await secondsAfterWarning(ownId());
    if (seconds > 0) log(`warned early of the time limit; working on for ${Math.round(seconds)} s`);
    setTimeout(() => stop.abort(), 1000 * seconds).unref();
  });
  return stop.signal;
}

/** A turn that starting up has filled still takes one step, so its point would be requeued as good as for ever. */
function failIfIdle(point: Point, before: PointRecord, outcome: PointOutcome): PointOutcome {
  const { status, summary } = outcome;
  if (status !== "stopped" || !summary) return outcome;
  const isIdle = summary.steps <= (before.summary?.steps ?? 0) + 1 && summary.seconds.stepping < process.uptime() / 10;
  if (!isIdle) return outcome;
  const idleTurns = (before.idleTurns ?? 0) + 1;
  const message = `${idleTurns} times in a row, its task had to stop as soon as it had started up. Raise --time, and run the sweep again.`;
  const judged: PointOutcome =
    idleTurns < MOST_IDLE_TURNS ? outcome : { status: "failed", summary, failure: { kind: "system", message } };
  saveOutcome(point, { ...judged, idleTurns });
  return judged;
}

/** One after another, until the task must stop. Returns those that are left. */
async function workOn(
  points: readonly Point[],
  { plan, backend, maxTime = Infinity }: SlurmJob,
  signals: TaskSignals,
): Promise<{ left: Point[]; failure?: Failure }> {
  const signal = stopSignal(signals);
  const deadline = performance.now() + 1000 * maxTime;
  const threads = allocatedThreads();
  let failure: Failure | undefined;
  for (const [place, point] of points.entries()) {
    const secondsLeft = place === 0 ? maxTime : (deadline - performance.now()) / 1000;
    if (place > 0 && (signal.aborted || secondsLeft <= 0)) return { left: points.slice(place), failure };
    log(`${describePoint(point)}: running on ${threads} CPUs, into ${point.output}`);
    const before = readRecord(point);
    let outcome = await runPoint(plan, point, { threads, backend, maxTime: secondsLeft, signal, onWarning });
    const isAtLimit = signal.aborted && !signals.cancelled.aborted;
    if (outcome && place === 0 && isAtLimit) outcome = failIfIdle(point, before, outcome);
    log(
      outcome
        ? `${outcome.status} at t = ${outcome.summary?.t ?? "the start"}`
        : "finished already, or running elsewhere",
    );
    if (outcome?.status === "stopped") return { left: points.slice(place), failure };
    failure ??= outcome?.failure;
  }
  return { left: [], failure };
}

/** Works on this task's points. If it is stopped short, the task goes back in the queue, unless it was cancelled. */
export async function runTask(job: SlurmJob, signals: TaskSignals): Promise<void> {
  const { plan, sharing } = job;
  process.chdir(plan.workingFolder);
  const points = pointsOf(plan);
  const own = pointsOfTask(Number(process.env.SLURM_ARRAY_TASK_ID), sharing).flatMap((index) => points[index] ?? []);
  if (own.length === 0) {
    throw inputError("SLURM_ARRAY_TASK_ID", "names no point of this sweep. Submit the script with sbatch.");
  }
  // A point that failed in an earlier turn must not take up every later one.
  const isOpen = (point: Point): boolean => !isTaken(point) && readRecord(point).status !== "failed";
  const { left, failure } = await workOn(own.length > 1 ? own.filter(isOpen) : own, job, signals);

  const waiting = signals.cancelled.aborted ? [] : left;
  const queued = submittedPoints(plan);
  for (const { name } of own) queued.delete(name);
  for (const { name } of waiting) queued.add(name);
  try {
    const states = saveIndex(plan, points, queued);
    if (states.every(({ status }) => status === "completed" || status === "failed"))
      await saveDigests(plan, states, onWarning);
  } finally {
    // Last, because Slurm then ends this process.
    if (waiting.length > 0) await callSlurm("scontrol", ["requeue", ownId()]);
  }
  if (failure) throw fromFailure(failure);
}
