// The linear flow, i u_t = (-a Lap + D(k)) u, in its three forms. `weights` are the lengths that it will be asked for.
import { ZERO } from "../../complex.js";
import { minus, times } from "../../fields/algebra.js";
import { createLevel } from "../../fields/domain.js";
import { assign, compilePass } from "../../fields/pass.js";
import { curvature } from "../../operators/differences/derivatives.js";
import { largestCurvature, polynomialStencil } from "../../operators/differences/weights.js";
import { MIRROR_ENDS } from "../../operators/differences/window.js";
import type { Problem } from "../../problem/problem.js";
import { systemOf } from "../../solvers/linear-step.js";
import { createDirectSolver } from "../../solvers/tridiagonal/direct.js";
import { createRungeKutta } from "../../stepping/runge-kutta.js";
import type { StepLimit } from "../../stepping/stability.js";
import { CLASSICAL } from "../../stepping/tableaux.js";
import type { Flow, FlowContext } from "./flow.js";
import { createFourierFlow } from "./fourier.js";

/** (1 - i a s/2 d2) v = (1 + i a s/2 d2) u, as v = 2 m - u with (1 - i a s/2 d2) m = u. */
function createCrankNicolsonFlow(context: FlowContext, weights: readonly number[]): Flow {
  const { team, problem } = context;
  const { u } = context.unknowns;
  const middle = createLevel(context);
  const system = systemOf(problem, "central", { kind: "constant", ...ZERO });
  const solvers = weights.map((weight) => createDirectSolver(team, { ...system, weight: weight * system.weight }));
  for (const solver of solvers) team.setUp(solver.update);
  const reflect = compilePass(context, () => assign(u, minus(times(2, middle), u)));
  return (_, weight) => {
    for (const [m, field] of u.entries()) solvers[weights.indexOf(weight)].solve(middle[m], field);
    reflect();
  };
}

/** One classical Runge-Kutta step on a stencil of 3 or 5 points: SRK3 and SRK5 of Chang, Wong and Lin (2008). */
function createStencilFlow(context: FlowContext, points: number): Flow {
  const { axes, equation } = context.problem;
  const [stencil, ends] = [polynomialStencil(axes[0], points), MIRROR_ENDS[axes[0].boundary]];
  const method = createRungeKutta(context, { u: context.unknowns.u }, CLASSICAL, (slopes, { u }) =>
    compilePass(context, () => assign(slopes.u, curvature(equation.kinetic, u, stencil, ends))),
  );
  return (_, weight, dt) => method.step(0, weight * dt);
}

/** `longestWeight` is the longest linear flow of a step, in units of dt. */
export function stencilFlowLimit({ axes, equation }: Problem, points: number, longestWeight: number): StepLimit {
  const frequency = Math.abs(equation.kinetic) * largestCurvature(polynomialStencil(axes[0], points));
  return {
    name: 'split-step with linear = "runge-kutta"',
    safeStep: () => CLASSICAL.safeStep(frequency, 0) / longestWeight,
  };
}

export function createLinearFlow(context: FlowContext, weights: readonly number[]): Flow {
  const { team, settings, pending } = context;
  if (settings.linear === "fourier") return createFourierFlow(context, weights);
  const flow = settings.stencil
    ? createStencilFlow(context, settings.stencil)
    : createCrankNicolsonFlow(context, weights);
  return (...stage) => {
    pending.flush();
    team.phase("linear flow");
    flow(...stage);
  };
}
