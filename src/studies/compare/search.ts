// The search for one method's cheapest grid and step. It is a generator, so that many searches can share one budget.
import type { Plan } from "../../schemes/scheme.js";

/** A rung on the ladder of grids, and a number of steps. Four rungs double the intervals. */
export interface Setting {
  rung: number;
  steps: number;
}

export interface Trial extends Setting {
  /** Infinity for a run that failed, and for a grid too coarse to hold the initial field. */
  error: number;
  failure?: "step" | "grid";
  points: number;
  seconds: number;
  /** How much the field differs from that of the trial before, if that had the same grid. */
  change?: number;
}

export interface Searcher {
  target: number;
  order: Plan["order"];
  /** The fewest steps that are stable on a rung. */
  fewestSteps(rung: number): number;
  pointsOn(rung: number): number;
}

/** Yields the settings to try, and is given each outcome. */
export type Search<Result = void> = Generator<Setting, Result, Trial>;

export const RUNGS_PER_DOUBLING = 4;
const FIRST_STEPS = 4;
const MOST_STEPS = 2 ** 26;
/** Steps are found to within this factor. */
const STEP_RESOLUTION = 1.1;

export const workOf = ({ points, steps }: Pick<Trial, "points" | "steps">): number => points * steps;

/** Refines whichever of the step and the grid has the larger error, until the target is met. */
function* reachTarget({ target, order, fewestSteps }: Searcher): Search<Trial | undefined> {
  let trial = yield { rung: 0, steps: Math.max(FIRST_STEPS, fewestSteps(0)) };
  while (trial.error > target) {
    const { rung, steps, error, failure, change } = trial;
    if (steps > MOST_STEPS) return undefined;
    // Halving the step leaves this much of the change that it made, as the error in time.
    const timeError = (change ?? Infinity) / (2 ** order.time - 1);
    if (failure === "grid" || (!failure && timeError < error / 4)) {
      const finer = rung + RUNGS_PER_DOUBLING / 2;
      trial = yield { rung: finer, steps: Math.max(Math.ceil(steps / 2), FIRST_STEPS, fewestSteps(finer)) };
    } else {
      trial = yield { rung, steps: 2 * steps };
    }
  }
  return trial;
}

/** Bisects below a trial that met the target. */
function* fewerSteps({ target, fewestSteps }: Searcher, met: Trial): Search<Trial> {
  let best = met;
  let missed = fewestSteps(met.rung) - 1;
  while (best.steps > Math.max(missed + 1, missed * STEP_RESOLUTION)) {
    const steps = Math.max(missed + 1, Math.floor(best.steps / 2), Math.floor(Math.sqrt(missed * best.steps)));
    const trial = yield { rung: met.rung, steps };
    if (trial.error <= target) best = trial;
    else missed = steps;
  }
  return best;
}

/** Tries the neighbouring rungs in one direction, each with the steps that would make it as cheap as the best. */
function* otherGrids(searcher: Searcher, start: Trial, direction: number): Search<Trial> {
  let best = start;
  for (let rung = start.rung + direction; rung >= 0 && Math.abs(rung - best.rung) <= 2; rung += direction) {
    const steps = Math.floor(workOf(best) / searcher.pointsOn(rung));
    if (steps < searcher.fewestSteps(rung)) continue;
    const trial = yield { rung, steps };
    if (trial.error <= searcher.target) best = yield* fewerSteps(searcher, trial);
  }
  return best;
}

export function* cheapestSetting(searcher: Searcher): Search {
  const met = yield* reachTarget(searcher);
  if (!met) return;
  let best = yield* fewerSteps(searcher, met);
  best = yield* otherGrids(searcher, best, -1);
  best = yield* otherGrids(searcher, best, 1);
  // Twice more, for a median time.
  yield best;
  yield best;
}
