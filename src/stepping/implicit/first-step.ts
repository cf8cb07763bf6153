import type { Context } from "../../equation/context.js";
import type { Level } from "../../fields/field.js";
import { assign, compilePass } from "../../fields/pass.js";
import { systemOf } from "../../solvers/linear-step.js";
import { createLineStep } from "../../solvers/tridiagonal/line-step.js";
import type { Unknowns } from "../unknowns.js";
import { createImplicitStep } from "./implicit-step.js";

/**
 * A factory for a step of central Crank-Nicolson in 1D, to start a scheme of three levels. It is collective, fills `next`,
 * walls included, and leaves the unknowns alone. The caller advances the long wave first.
 */
export function createFirstStep(context: Context, unknowns: Unknowns, next: Level): (t: number) => void {
  const { team, problem } = context;
  const implicit = createImplicitStep(context, unknowns, {
    nonlinear: "mean-density",
    createLinearStep: (potential) => createLineStep(team, systemOf(problem, "central", potential)),
  });
  const guess = compilePass(context, () => assign(next, unknowns.u));
  return (t) => {
    guess();
    implicit.advance(next, t, 0);
  };
}
