import { inputError } from "../../errors.js";
import { checkPoisson, poissonAxes } from "../../operators/poisson/boundary.js";
import { defineScheme } from "../scheme.js";
import { checkPenalties } from "./penalties.js";
import { createGalerkinStepper } from "./step.js";

const DEFAULT_DEGREE = 2;
const DEFAULT_PENALTY = 10;

export const galerkin = defineScheme({
  name: "galerkin",
  summary: "direct discontinuous Galerkin; conserves mass and energy (Yi and Liu 2021)",
  dimensions: [2],
  features: [
    "periodic axes",
    "Dirichlet axes",
    "Neumann axes",
    "a potential",
    "a complex potential",
    "a nonlinearity",
    "a source",
    "a Poisson term",
  ],
  options: {
    degree: { description: "of the polynomials in each cell, along each axis", choices: [DEFAULT_DEGREE, 1, 3] },
    penalty: { description: `on jumps between cells (${DEFAULT_PENALTY})`, number: "positive" },
    wall_penalty: {
      description: "on values at Dirichlet walls (twice the penalty, which is fastest)",
      number: "positive",
    },
  },
  variants: [{ degree: 2 }, { degree: 1 }, { degree: 3 }],
  plan(problem, { degree = DEFAULT_DEGREE, penalty = DEFAULT_PENALTY, wall_penalty }) {
    checkPoisson(problem);
    const axes = [...problem.axes, ...(problem.equation.poisson ? poissonAxes(problem) : [])];
    const hasWalls = axes.some((axis) => axis.boundary === "dirichlet");
    if (!hasWalls && wall_penalty !== undefined) {
      throw inputError("method.wall_penalty", "it acts on Dirichlet walls, and this problem has none. Remove it.");
    }
    const form = { degree, penalty, wallPenalty: wall_penalty ?? 2 * penalty };
    checkPenalties(axes, form);
    return {
      options: { degree, penalty, ...(hasWalls && { wall_penalty: form.wallPenalty }) },
      order: { time: 2, space: degree + 1 },
      unknownsPerPoint: (degree + 1) ** 2,
      create: (context) => createGalerkinStepper(context, form),
    };
  },
});
