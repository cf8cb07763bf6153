// From u to v, with the operators M and A of ImplicitSystem, and W and S frozen in the middle of the step:
//   i M (v - u)/dt = -a A (u + v)/2 + M (W (u + v)/2 + S).
// These are (6) and (7) of Gaspar et al. (2014). stepping/implicit/treatments.ts says how g and Phi enter W or S.

import { LOCAL_FEATURES } from "../../equation/features.js";
import { checkPoisson } from "../../operators/poisson/boundary.js";
import { checkPlane, chooseSolver, createLinearStep, rowsPerThreadOf } from "../../solvers/choose.js";
import { systemOf } from "../../solvers/linear-step.js";
import { entersPotential, isTreated, nonlinearOption, orderOf } from "../../stepping/implicit/options.js";
import { createImplicitStepper } from "../../stepping/implicit/stepper.js";
import { TREATMENT_NAMES } from "../../stepping/implicit/treatments.js";
import { planLongWave, STAGGERED_OPTION } from "../../stepping/long-wave.js";
import { defineScheme } from "../scheme.js";

export const crankNicolson = defineScheme({
  name: "crank-nicolson",
  summary: "implicit and stable for every step: order 2 in time, and 2 or 4 in space",
  dimensions: [1, 2],
  features: [...LOCAL_FEATURES, "a Poisson term", "a long wave"],
  options: {
    space: { description: "differences of order 2, or compact ones of order 4", choices: ["central", "compact"] },
    solver: {
      description: "for the linear systems: direct in 1D; fft or multigrid in 2D",
      choices: ["auto", "direct", "fft", "multigrid"],
    },
    nonlinear: nonlinearOption("how g and the Poisson term enter a step"),
    long_wave: STAGGERED_OPTION,
  },
  variants: [
    ...TREATMENT_NAMES.map((nonlinear) => ({ space: "central" as const, solver: "auto" as const, nonlinear })),
    { space: "central", solver: "multigrid" },
    { space: "compact", solver: "direct" },
    { space: "compact", solver: "fft" },
    { space: "compact", solver: "multigrid" },
    { space: "compact", nonlinear: "relaxation" },
    { space: "compact", nonlinear: "midpoint-explicit" },
    { long_wave: "staggered" },
  ],

  plan(problem, given) {
    checkPoisson(problem);
    checkPlane(problem, "crank-nicolson");
    const { space = "central", nonlinear = "conservative" } = given;
    const { potential } = problem.equation;
    const isConstant = !potential || (potential.kind === "formula" && potential.variables.length === 0);
    const solver = chooseSolver(problem, given.solver, isConstant && !entersPotential(problem, nonlinear));
    return {
      options: {
        space,
        solver,
        ...((given.nonlinear || isTreated(problem, nonlinear)) && { nonlinear }),
        ...planLongWave(problem, given.long_wave, "staggered"),
      },
      order: orderOf(problem, space, nonlinear),
      rowsPerThread: rowsPerThreadOf(solver),
      create: (context) =>
        createImplicitStepper(context, space, {
          nonlinear,
          createLinearStep: (frozen, forced) =>
            createLinearStep(context, systemOf(problem, space, frozen), solver, forced),
        }),
    };
  },
});
