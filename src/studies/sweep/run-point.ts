import { existsSync } from "node:fs";
import { toFailure } from "../../errors.js";
import { isGroundState, prepare } from "../../run/prepare.js";
import { resume } from "../../run/resume.js";
import { groundState, run } from "../../run/run.js";
import { RunFailure } from "../../run/summary.js";
import type { ResumeOptions, Summary } from "../../run/types.js";
import { type Point, runFileOf, type SweepPlan } from "./plan.js";
import { fingerprintOf, isTaken, type PointOutcome, refuseIfChanged, saveOutcome, saveRecord } from "./records.js";

/** Starts or resumes a point, and records how it ends. Does nothing if it is finished, or in another run's hands. */
export async function runPoint(
  plan: SweepPlan,
  point: Point,
  options: ResumeOptions,
): Promise<PointOutcome | undefined> {
  if (isTaken(point)) return undefined;
  let outcome: PointOutcome;
  try {
    const summary = await advance(plan, point, { ...options, checkpointEvery: plan.checkpointEvery });
    outcome = { status: summary.status, summary };
  } catch (error) {
    if (isTaken(point)) return undefined;
    const summary = error instanceof RunFailure ? error.summary : undefined;
    outcome = { status: "failed", summary, failure: toFailure(error) };
  }
  saveOutcome(point, outcome);
  return outcome;
}

async function advance(plan: SweepPlan, point: Point, options: ResumeOptions): Promise<Summary> {
  const runFile = runFileOf(plan, point);
  // Taken again here, since an input file can change while a point waits for its turn.
  const { problem } = await prepare(runFile, { ...options, groundState: isGroundState(runFile) });
  const fingerprint = fingerprintOf(runFile, problem);
  refuseIfChanged(point, fingerprint);
  saveRecord(point, { fingerprint });
  if (existsSync(point.output)) return resume(point.output, options);
  return isGroundState(runFile) ? groundState(runFile, options) : run(runFile, options);
}
