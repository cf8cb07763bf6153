import { checkPoisson } from "../numerics/poisson/boundary.js";
import { createLineStep } from "./crank-nicolson/line-step.js";
import { fixedStepOf, systemOf } from "./crank-nicolson/linear-step.js";
import { defineScheme } from "./scheme.js";
import { createSemiImplicitStepper } from "./semi-implicit/stepper.js";

export const semiImplicit = defineScheme({
  name: "semi-implicit",
  summary: "compact differences with explicit nonlinear terms: one linear solve a step (Zhang 2013)",
  dimensions: [1],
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
  ],
  options: {},
  variants: [{}],
  plan(problem) {
    checkPoisson(problem);
    return {
      options: {},
      order: { time: 2, space: 4 },
      create: (context) =>
        createSemiImplicitStepper(context, (potential) =>
          createLineStep(context.team, { ...systemOf(problem, "compact", potential), weight: fixedStepOf(problem) }),
        ),
    };
  },
});
