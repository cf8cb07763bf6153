import { fromFailure, inputError } from "../../errors.js";
import { saveIndex } from "./index-files.js";
import { describePoint, pointsOf } from "./plan.js";
import { savePlot } from "./plot.js";
import { runPoint } from "./run-point.js";
import { allocatedThreads, requeueTask, submittedPoints } from "./slurm.js";
import type { SlurmJob } from "./slurm-script.js";

function log(text: string): void {
  console.error(`${new Date().toISOString()} ${text}`);
}

/** Works on this task's point. If it is stopped short, the task goes back in the queue, unless it was cancelled. */
export async function runTask(
  { plan, backend, maxTime }: SlurmJob,
  signal: AbortSignal,
  isCancelled: () => boolean,
): Promise<void> {
  process.chdir(plan.workingFolder);
  const points = pointsOf(plan);
  const point = points[Number(process.env.SLURM_ARRAY_TASK_ID)];
  if (!point) throw inputError("SLURM_ARRAY_TASK_ID", "names no point of this sweep. Submit the script with sbatch.");
  const threads = allocatedThreads();
  log(`${describePoint(point)}: running on ${threads} CPUs, into ${point.output}`);
  const outcome = await runPoint(plan, point, {
    threads,
    backend,
    maxTime,
    signal,
    onWarning: (text) => log(`Warning: ${text}`),
  });
  log(
    outcome
      ? `${outcome.status} at t = ${outcome.summary?.t ?? "the start"}`
      : "finished already, or running elsewhere",
  );

  const goesOn = outcome?.status === "stopped" && !isCancelled();
  const queued = submittedPoints(plan);
  if (!goesOn) queued.delete(point.name);
  try {
    const states = saveIndex(plan, points, queued);
    if (states.every(({ status }) => status === "completed" || status === "failed")) await savePlot(plan, states);
  } finally {
    // Last, because Slurm then ends this process.
    if (goesOn) await requeueTask();
  }
  if (outcome?.failure) throw fromFailure(outcome.failure);
}
