import { LOCAL_FEATURES } from "../../equation/features.js";
import { checkPoisson } from "../../operators/poisson/boundary.js";
import { checkPlane, chooseSolver, createLinearStep } from "../../solvers/choose.js";
import { fixedStepOf, systemOf } from "../../solvers/linear-step.js";
import { defineScheme } from "../scheme.js";
import { createSemiImplicitStepper } from "./step.js";

export const semiImplicit = defineScheme({
  name: "semi-implicit",
  summary: "compact differences with explicit nonlinear terms: one linear solve a step (Zhang 2013)",
  dimensions: [1, 2],
  features: [...LOCAL_FEATURES, "a Poisson term"],
  options: {},
  variants: [{}],
  plan(problem) {
    checkPoisson(problem);
    checkPlane(problem, "semi-implicit");
    return {
      options: {},
      order: { time: 2, space: 4 },
      create: (context) =>
        createSemiImplicitStepper(context, (potential, forced) => {
          const overTwoSteps = { ...systemOf(problem, "compact", potential), weight: fixedStepOf(problem) };
          return createLinearStep(context, overTwoSteps, chooseSolver(problem), forced);
        }),
    };
  },
});
