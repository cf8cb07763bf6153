import { createCentredDerivatives } from "../../numerics/centred/derivatives.js";
import { largestCurvature, polynomialStencil } from "../../numerics/centred/weights.js";
import { MIRROR_ENDS } from "../../numerics/centred/window.js";
import { type Field, segmentAddress } from "../../numerics/field.js";
import { forEachSegment } from "../../numerics/mesh.js";
import { createRungeKutta } from "../../numerics/runge-kutta/stepper.js";
import { CLASSICAL } from "../../numerics/runge-kutta/tableaux.js";
import type { Problem } from "../../problem/problem.js";
import type { Context } from "../scheme.js";
import type { StepLimit } from "./stability.js";

/**
 * The free flow u_t = i a u_xx in 1D, as one classical Runge-Kutta step on a stencil of 3 or 5 points: SRK3 and SRK5 of
 * Chang, Wong and Lin (2008). Dirichlet walls stay zero. The flow is collective and works in place.
 */
export function createStencilFlow(
  { team, problem, mesh }: Context,
  like: readonly Field[],
  points: number,
): (components: readonly Field[], duration: number) => void {
  const [axis] = problem.axes;
  const { curvature } = createCentredDerivatives(team, polynomialStencil(axis, points), MIRROR_ENDS[axis.boundary]);
  const method = createRungeKutta(team, like, CLASSICAL, (slopes, values) => {
    forEachSegment(team, mesh, (segment) => {
      for (let m = 0; m < values.length; m++) {
        curvature(segmentAddress(slopes[m], segment), problem.equation.kinetic, values[m], segment);
      }
    });
    team.barrier();
  });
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
