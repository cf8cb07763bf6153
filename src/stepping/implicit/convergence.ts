import { numericalError } from "../../errors.js";
import type { Problem } from "../../problem/problem.js";
import { fixedStepOf } from "../../solvers/linear-step.js";

/** The errors of the steps add up, so each gets a share of the tolerance; a smaller one where an invariant rests on it. */
const SHARE = 1e-2;
const CONSERVING_SHARE = 1e-4;
const MOST_PASSES = 500;
const MOST_PASSES_WITHOUT_PROGRESS = 25;
/** Rounding errors of a pass, in units of the machine's precision times the size of the matrix. */
const NOISE = 1000;

/** Takes each pass's residual, which is dt times the change of the nonlinear term, over max|u|. True ends the iteration. */
export type ConvergenceTest = (residual: number) => boolean;

/** Gives a maker of tests, one for each step. A test throws once its iteration has failed. */
export function convergenceTests(problem: Problem, conserves: boolean): () => ConvergenceTest {
  const { axes, equation, method } = problem;
  const goal = Math.max(method.tolerance * (conserves ? CONSERVING_SHARE : SHARE), Number.EPSILON);
  const stiffness =
    Math.abs(equation.kinetic * fixedStepOf(problem)) * axes.reduce((sum, { spacing }) => sum + spacing ** -2, 0);
  const roundingLevel = NOISE * Number.EPSILON * (1 + stiffness);
  const hasTreatments = [undefined, "crank-nicolson", "adi"].includes(method.scheme);
  const cause = equation.nonlinearity
    ? "The step is too long for the nonlinear term, or the solution blows up"
    : `The step is too long for the ${equation.poisson ? "Poisson term" : "change of the potential"}`;

  return () => {
    let passes = 0;
    let best = Number.POSITIVE_INFINITY;
    let bestPass = 0;
    return (residual) => {
      passes++;
      if (residual <= goal || (residual > best / 2 && residual <= roundingLevel)) return true;
      if (residual < best) [best, bestPass] = [residual, passes];
      if (Number.isFinite(residual) && passes < MOST_PASSES && passes - bestPass < MOST_PASSES_WITHOUT_PROGRESS)
        return false;
      const outcome = Number.isFinite(residual)
        ? `did not converge in ${passes} passes (residual ${residual.toExponential(1)})`
        : "gave values that are not finite";
      throw numericalError(
        `the nonlinear iteration ${outcome}. ${cause}. ` +
          `Use more time.steps${hasTreatments ? ', or method.nonlinear = "relaxation", which does not iterate' : ""}.`,
      );
    };
  };
}
