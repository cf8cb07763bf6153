// The state of least energy at a given mass. It solves H u = mu u, with H = -a Lap + V + g(rho) + b_P Phi.

import { dependsOnTime } from "../../equation/features.js";
import { inputError } from "../../errors.js";
import { checkPoisson } from "../../operators/poisson/poisson.js";
import { SHARED_LENGTH } from "../../operators/spectral/choose-fft.js";
import type { Problem } from "../../problem/problem.js";
import { defineScheme } from "../scheme.js";
import { createGroundStateStepper } from "./step.js";

function warningsFor({ equation: { kinetic, potential, nonlinearity } }: Problem): string[] {
  const warnings = [];
  if (dependsOnTime(potential) || dependsOnTime(nonlinearity)) {
    warnings.push("The equation depends on t. This is its ground state at t = 0.");
  }
  if (kinetic < 0) {
    warnings.push(
      "With a negative equation.kinetic the energy has no minimum, so this is the state of greatest energy: the ground state of the equation with every sign reversed.",
    );
  }
  return warnings;
}

export const groundStateSearch = defineScheme({
  name: "ground-state",
  summary: "the state of least energy, by preconditioned conjugate gradients; spectral in space",
  dimensions: [1, 2, 3],
  features: ["periodic axes", "Dirichlet axes", "Neumann axes", "a potential", "a nonlinearity", "a Poisson term"],
  options: {},
  variants: [{}],

  plan(problem) {
    const { axes, equation, time } = problem;
    if (time.kind !== "ground-state") {
      throw inputError("method.scheme", 'ground-state takes no steps in time. Run "psigrid ground-state" instead.');
    }
    if (equation.kinetic === 0) throw inputError("equation.kinetic", "a ground state needs a value other than 0.");
    checkPoisson(problem);
    return {
      options: {},
      order: { time: Number.POSITIVE_INFINITY, space: Number.POSITIVE_INFINITY },
      warnings: warningsFor(problem),
      mostThreads: axes.length === 1 && axes[0].intervals < SHARED_LENGTH ? 1 : undefined,
      create: (context) => createGroundStateStepper(context, time),
    };
  },
});
