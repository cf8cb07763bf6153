// Stationary states: the fields of least energy at given masses, and the lowest levels of a linear equation. They solve H u = mu u.

import { dependsOnTime, type Feature } from "../../equation/features.js";
import { checkLinearPart } from "../../equation/wall-terms.js";
import { inputError } from "../../errors.js";
import { checkPoisson } from "../../operators/poisson/poisson.js";
import { SHARED_LENGTH } from "../../operators/spectral/choose-fft.js";
import { formulasOf } from "../../problem/components.js";
import type { Problem } from "../../problem/problem.js";
import { defineScheme } from "../scheme.js";
import { type Bands, bandsOf } from "./bands.js";
import { shapesPhase } from "./lists.js";
import { checkSearch, REASONS } from "./refusals.js";
import { createGroundStateStepper } from "./step.js";

function warningsFor({ equation }: Problem, { sign }: Bands): string[] {
  const warnings = [];
  if (formulasOf(equation).some(dependsOnTime)) {
    warnings.push("The equation depends on t. This is its ground state at t = 0.");
  }
  if (sign < 0) {
    const cause = equation.byComponent.some(({ dispersion }) => dispersion)
      ? "this equation.dispersion"
      : "a negative equation.kinetic";
    warnings.push(
      `With ${cause} the energy has no minimum, so this is the state of greatest energy: the ground state of the equation with every sign reversed.`,
    );
  }
  return warnings;
}

export const groundStateSearch = defineScheme({
  name: "ground-state",
  summary: "the state of least energy, by preconditioned conjugate gradients; spectral in space",
  dimensions: [1, 2, 3],
  features: [
    "periodic axes",
    "Dirichlet axes",
    "Neumann axes",
    "several components",
    "terms by component",
    "a kinetic coefficient that varies",
    "a potential",
    "a nonlinearity",
    "the density of one component",
    "dispersion",
    "dispersion in 2D or 3D",
    "dispersion that varies",
    "rotation",
    "a vector potential",
    "kernels",
    "a Poisson term",
    "a Poisson coupling that varies",
    "free-space Poisson",
    "a linear coupling of two components",
    "a general coupling",
    "a coupling in Fourier space",
    // The plan refuses these, each with its reason.
    ...(Object.keys(REASONS) as Feature[]),
  ],
  options: {},
  variants: [{}],

  plan(problem) {
    const { axes, time: goal } = problem;
    if (goal.kind !== "ground-state") {
      throw inputError("method.scheme", 'ground-state takes no steps in time. Run "psigrid ground-state" instead.');
    }
    checkSearch(problem, goal);
    checkLinearPart(problem);
    checkPoisson(problem);
    const bands = bandsOf(problem);
    const isComplex = shapesPhase(problem) || goal.initial === "alone";
    return {
      options: {},
      order: { time: Number.POSITIVE_INFINITY, space: Number.POSITIVE_INFINITY },
      warnings: warningsFor(problem, bands),
      mostThreads: axes.length === 1 && axes[0].intervals < SHARED_LENGTH ? 1 : undefined,
      create: (context) => createGroundStateStepper({ ...context, goal, bands, isComplex }),
    };
  },
});
