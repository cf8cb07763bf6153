import { createHash } from "node:crypto";
import { fromFailure } from "../errors.js";
import type { Dispatcher } from "../parallel/dispatcher.js";
import { durationOf } from "../problem/time.js";
import { batchesOf, localBlock } from "../storage/blocks.js";
import type { Job } from "./hosted.js";
import type { Prepared } from "./prepare.js";
import { startDispatcher } from "./teams.js";
import type { Leg, TimeLoop } from "./time-loop.js";

/** A run with no output, whose steps can be timed a stretch at a time. */
export interface Stopwatch {
  /** Takes `steps` more steps, or fewer if the run ends or `seconds` pass first. */
  time(steps: number, seconds?: number): Promise<Timing>;
  /** A hash of the present state. */
  digest(): Promise<string>;
  close(): Promise<void>;
}

export interface Timing {
  steps: number;
  seconds: number;
  linearIterations: number;
  /** Seconds by phase, summed over the threads. Empty unless profiled. */
  phases: Record<string, number>;
}

async function phaseTotals(dispatcher: Dispatcher<Job, TimeLoop>): Promise<Record<string, number>> {
  const totals: Record<string, number> = {};
  for (const phases of await dispatcher.call("phaseSeconds")) {
    for (const [name, seconds] of Object.entries(phases)) totals[name] = (totals[name] ?? 0) + seconds;
  }
  return totals;
}

export async function startStopwatch(prepared: Prepared, profile = false): Promise<Stopwatch> {
  const { problem, footprint } = prepared;
  const dispatcher = await startDispatcher(prepared, footprint.sharedBytes);
  const { time } = problem;
  const snapshotSpacing = time.kind === "ground-state" ? 1 : durationOf(time);
  const output = { ...problem.output, snapshotSpacing, diagnosticSteps: Number.MAX_SAFE_INTEGER };
  let last: Leg;

  async function advance(seconds: number, lastStep: number): Promise<Leg> {
    const legs = await dispatcher.call("advance", seconds, lastStep);
    const failure = legs.find((leg) => leg.failure)?.failure;
    if (failure) throw fromFailure(failure);
    return legs[0];
  }

  try {
    await dispatcher.join({ problem: { ...problem, output } }, profile);
    await dispatcher.call("start");
    last = await advance(Infinity, 0);
  } catch (error) {
    await dispatcher.close();
    throw error;
  }

  return {
    async time(steps, seconds = Infinity) {
      const before = { ...last.standing, phases: await phaseTotals(dispatcher) };
      last = await advance(seconds, before.position.step + steps);
      const phases = Object.entries(await phaseTotals(dispatcher)).map(([name, total]) => [
        name,
        total - (before.phases[name] ?? 0),
      ]);
      return {
        steps: last.standing.position.step - before.position.step,
        seconds: last.seconds.stepping,
        linearIterations: last.standing.iterations.linear - before.iterations.linear,
        phases: Object.fromEntries(phases),
      };
    },
    async digest() {
      const [{ blocks = [] }] = await dispatcher.call("pack", { fields: "state" });
      const hash = createHash("sha256");
      for (const block of blocks)
        for (const batch of batchesOf(localBlock(dispatcher.memory, block)))
          for (const bytes of batch) hash.update(bytes);
      return hash.digest("hex");
    },
    close: () => dispatcher.close(),
  };
}
