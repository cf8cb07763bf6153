// From u to v, with the operators M and A of ImplicitSystem, and W and S frozen in the middle of the step:
//   i M (v - u)/dt = -a A (u + v)/2 + M (W (u + v)/2 + S).
// These are (6) and (7) of Gaspar et al. (2014). crank-nicolson/treatments.ts says how g and Phi enter W or S.
import { inputError } from "../errors.js";
import type { ImplicitSystem } from "../numerics/implicit-system.js";
import { createPlaneSolver } from "../numerics/plane-solver.js";
import { checkPoisson } from "../numerics/poisson/boundary.js";
import type { Problem } from "../problem/problem.js";
import { createLineStep } from "./crank-nicolson/line-step.js";
import { type LinearStep, systemOf } from "./crank-nicolson/linear-step.js";
import { isTreated, nonlinearOption, orderOf } from "./crank-nicolson/options.js";
import { createImplicitStepper } from "./crank-nicolson/stepper.js";
import { TREATMENT_NAMES } from "./crank-nicolson/treatments.js";
import { planLongWave, STAGGERED_OPTION } from "./parts/long-wave.js";
import { type Context, defineScheme } from "./scheme.js";

type Solver = "direct" | "fft" | "multigrid";

function chooseSolver({ axes }: Problem, given: Solver | "auto" = "auto"): Solver {
  const [suitable, dimensions]: [Solver[], string] =
    axes.length === 1 ? [["direct"], "1D"] : [["fft", "multigrid"], "2D"];
  if (given === "auto") return suitable[0];
  if (suitable.includes(given)) return given;
  throw inputError(
    "method.solver",
    `"${given}" does not work in ${dimensions}. Use one of: auto, ${suitable.join(", ")}.`,
  );
}

function checkPlane({ axes }: Problem): void {
  if (axes.some(({ boundary }) => boundary === "neumann")) {
    throw inputError("grid.boundary", "crank-nicolson serves Neumann axes in 1D only.");
  }
}

function createLinearStep(
  { team, problem }: Context,
  system: ImplicitSystem,
  name: Solver,
  forced: boolean,
): LinearStep {
  if (name === "direct") return createLineStep(team, system);
  const solver = createPlaneSolver(team, system, name);
  const step = solver.createStep({ forced, zeroWalls: Object.keys(problem.walls).length === 0 });
  return { ...step, iterates: solver.iterates, update: () => solver.update() };
}

export const crankNicolson = defineScheme({
  name: "crank-nicolson",
  summary: "implicit and stable for every step: order 2 in time, and 2 or 4 in space",
  dimensions: [1, 2],
  features: [
    "periodic axes",
    "Dirichlet axes",
    "Neumann axes",
    "wall data",
    "several components",
    "a potential",
    "a complex potential",
    "a nonlinearity",
    "a source",
    "a Poisson term",
    "a long wave",
  ],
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
    if (problem.axes.length === 2) checkPlane(problem);
    const { space = "central", nonlinear = "conservative" } = given;
    const solver = chooseSolver(problem, given.solver);
    return {
      options: {
        space,
        solver,
        ...((given.nonlinear || isTreated(problem, nonlinear)) && { nonlinear }),
        ...planLongWave(problem, given.long_wave, "staggered"),
      },
      order: orderOf(problem, space, nonlinear),
      create: (context) =>
        createImplicitStepper(context, space, nonlinear, (potential, forced) =>
          createLinearStep(context, systemOf(problem, space, potential), solver, forced),
        ),
    };
  },
});
