import type { Field } from "../../fields/field.js";
import { largestCurvature, polynomialStencil } from "../../operators/differences/weights.js";
import { MIRROR_ENDS } from "../../operators/differences/window.js";
import type { Problem } from "../../problem/problem.js";
import { createRungeKutta } from "../../stepping/runge-kutta.js";
import { createStencilOperators } from "../../stepping/space.js";
import type { StepLimit } from "../../stepping/stability.js";
import { CLASSICAL } from "../../stepping/tableaux.js";
import type { Context } from "../scheme.js";

/**
 * The free flow u_t = i a u_xx in 1D, as one classical Runge-Kutta step on a stencil of 3 or 5 points: SRK3 and SRK5 of
 * Chang, Wong and Lin (2008). Dirichlet walls stay zero. The flow is collective and works in place.
 */
export function createStencilFlow(
  context: Context,
  like: readonly Field[],
  points: number,
): (components: readonly Field[], duration: number) => void {
  const [axis] = context.problem.axes;
  const { free } = createStencilOperators(context, polynomialStencil(axis, points), MIRROR_ENDS[axis.boundary]);
  const method = createRungeKutta(context.team, like, CLASSICAL, (slopes, values) => free(slopes, values));
  return (components, duration) => method.step(components, 0, duration);
}

/** `longestWeight` is the longest linear flow of a step, in units of dt. */
export function stencilFlowLimit({ axes, equation }: Problem, points: number, longestWeight: number): StepLimit {
  const frequency = Math.abs(equation.kinetic) * largestCurvature(polynomialStencil(axes[0], points));
  return {
    name: 'split-step with linear = "runge-kutta"',
    safeStep: () => CLASSICAL.safeStep(frequency, 0) / longestWeight,
  };
}
