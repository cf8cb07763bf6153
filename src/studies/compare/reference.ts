import { inputError, PsigridError } from "../../errors.js";
import { withSettings } from "../../problem/settings.js";
import { type Prepared, prepare } from "../../run/prepare.js";
import { type Solution, solvePrepared } from "../../run/solve.js";
import type { ChosenScheme } from "../../schemes/select.js";
import { formatNumber } from "../../units.js";
import { distance } from "../distance.js";
import { intervalsOf } from "../study.js";

export interface ReferenceRun {
  solution: Solution;
  /** The larger of the changes that the last refinements in space and in time made. */
  uncertainty: number;
}

/** The reference must be this much closer than the error that is asked for. */
const MARGIN = 20;
const FIRST_STEPS = 16;

/** The highest order in space and then in time; with a limit on the step only if nothing else is as good. */
function mostAccurate(selections: readonly ChosenScheme[]): ChosenScheme {
  const merit = ({ plan }: ChosenScheme): number =>
    100 * Math.min(plan.order.space, 50) + plan.order.time - (plan.stableStep === undefined ? 0 : 3);
  return selections.reduce((best, selection) => (merit(selection) > merit(best) ? selection : best));
}

/** For a problem with no exact solution: refines step and grid until neither changes the answer by enough to matter. */
export async function computeReference(
  base: Prepared,
  selections: readonly ChosenScheme[],
  { target, secondsLeft, threads }: { target: number; secondsLeft(): number; threads?: number },
): Promise<ReferenceRun> {
  const { scheme, plan } = mostAccurate(selections);
  const method = { scheme: scheme.name, ...plan.options };

  async function solveWith(intervals: number[], steps: number): Promise<{ solution: Solution; steps: number }> {
    const runFile = withSettings(base.runFile, { method, "grid.intervals": intervals, "time.steps": steps });
    const prepared = await prepare(runFile, { threads, backend: base.backend.name });
    const solution = await solvePrepared(prepared, { maxTime: secondsLeft() }).catch((error) => {
      if (error instanceof PsigridError && error.kind === "numerical") return undefined;
      throw error;
    });
    if (solution?.summary.status === "completed") return { solution, steps };
    if (secondsLeft() > 0) return solveWith(intervals, 2 * steps);
    throw inputError(
      "--budget",
      `the run file has no [exact] solution, and the time ran out before a reference within ${formatNumber(target / MARGIN, 2)} was found. Raise --budget or --error.`,
    );
  }

  let intervals = intervalsOf(base.problem);
  let { solution, steps } = await solveWith(intervals, FIRST_STEPS);
  for (;;) {
    const shorter = await solveWith(intervals, 2 * steps);
    const inTime = distance(solution, shorter.solution);
    if (inTime > target / MARGIN) {
      ({ solution, steps } = shorter);
      continue;
    }
    // The same steps on both grids, so that the error in time cancels.
    intervals = intervals.map((count) => 2 * count);
    const finer = await solveWith(intervals, shorter.steps);
    const inSpace = distance(shorter.solution, finer.solution);
    if (inSpace <= target / MARGIN) return { solution: finer.solution, uncertainty: Math.max(inTime, inSpace) };
    ({ solution, steps } = finer);
  }
}
