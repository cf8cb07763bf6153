import { ALL_FEATURES } from "../../equation/features.js";
import { checkLinearPart } from "../../equation/wall-terms.js";
import { inputError } from "../../errors.js";
import { checkPoisson } from "../../operators/poisson/poisson.js";
import type { Problem } from "../../problem/problem.js";
import { fourierThreads } from "../../stepping/space.js";
import { BOGACKI_SHAMPINE, CLASSICAL } from "../../stepping/tableaux.js";
import { defineScheme } from "../scheme.js";
import { createInteractionPicture } from "./step.js";

/** The pair's error is so small that its order shows only near rounding level, so it would mislead a study of fixed steps. */
function tableauFor({ time }: Problem, given: string | undefined): "classical" | "embedded" {
  const tableau = time.kind === "adaptive" ? "embedded" : "classical";
  if (given === undefined || given === tableau) return tableau;
  throw inputError(
    "method.tableau",
    given === "classical"
      ? 'the classical method has no error estimate for time.tolerance. Use "embedded".'
      : 'the embedded pair is for adaptive steps. Give time.tolerance, or use "classical".',
  );
}

function checkWalls(problem: Problem): void {
  checkLinearPart(problem);
  if (problem.axes[0].boundary === "periodic") return;
  const term = (["steepening", "raman"] as const).find((name) => problem.equation[name]);
  if (!term) return;
  throw inputError(
    problem.equation.fibre ? `fibre.${term}` : `equation.${term}`,
    'interaction-picture supports this term on a periodic grid only. Set grid.boundary = "periodic".',
  );
}

/** A sine series converges slowly if a term breaks its symmetry at a wall. */
function orderInSpace({ axes, equation }: Problem): number {
  const isUneven = equation.rotation || equation.vectorPotential || equation.byComponent.some(({ source }) => source);
  return isUneven && axes.some(({ boundary }) => boundary === "dirichlet") ? 2 : Number.POSITIVE_INFINITY;
}

export const interactionPicture = defineScheme({
  name: "interaction-picture",
  summary:
    "exact in the linear part and Runge-Kutta in the rest, spectral in space; for any coupled system, and fibres",
  dimensions: [1, 2, 3],
  features: ALL_FEATURES.filter((feature) => feature !== "wall data"),
  options: {
    tableau: {
      description: "the classical method of order 4 for fixed steps, or a pair of order 5 for adaptive ones",
      choices: ["classical", "embedded"],
    },
  },
  variants: [{ tableau: "classical" }, { tableau: "embedded" }],

  plan(problem, given) {
    const tableau = tableauFor(problem, given.tableau);
    checkWalls(problem);
    checkPoisson(problem);
    return {
      options: { tableau },
      order: { time: tableau === "classical" ? 4 : 5, space: orderInSpace(problem) },
      ...(problem.axes.length === 1 && fourierThreads(problem)),
      create: (context) => createInteractionPicture(context, tableau === "classical" ? CLASSICAL : BOGACKI_SHAMPINE),
    };
  },
});
