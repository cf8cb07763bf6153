import { dependsOnTime, LOCAL_FEATURES } from "../../equation/features.js";
import { inputError } from "../../errors.js";
import type { Problem } from "../../problem/problem.js";
import { createFactoredStep } from "../../solvers/adi/factored-step.js";
import { entersPotential, isTreated, nonlinearOption, orderOf } from "../../stepping/implicit/options.js";
import { createImplicitStepper } from "../../stepping/implicit/stepper.js";
import { TREATMENT_NAMES, type TreatmentName } from "../../stepping/implicit/treatments.js";
import { defineScheme, type Plan } from "../scheme.js";
import { createPhaseSplitStepper } from "./step.js";

const CHANGING_POTENTIAL =
  "the potential inside the ADI factors changes in time, and such a run can blow up after many steps. " +
  'Watch the mass, or use method.scheme = "crank-nicolson", which is stable here.';

/** What stands in the way of the split form, if anything. */
function obstacleToSplitting({ walls, equation }: Problem, nonlinear: TreatmentName | undefined): string | undefined {
  if (Object.keys(walls).length > 0) return "[walls]";
  if (equation.source) return "equation.source";
  return nonlinear && "method.nonlinear";
}

function planFactored(problem: Problem, given: TreatmentName | undefined): Plan {
  const nonlinear = given ?? "midpoint-explicit";
  const treated = isTreated(problem, nonlinear);
  const potentialChanges = dependsOnTime(problem.equation.potential) || entersPotential(problem, nonlinear);
  return {
    options: { phase: "factored", ...((given || treated) && { nonlinear }) },
    order: orderOf(problem, "compact", nonlinear),
    warnings: potentialChanges ? [CHANGING_POTENTIAL] : [],
    create: (context) =>
      createImplicitStepper(context, "compact", {
        nonlinear,
        createLinearStep: (potential, forced) => createFactoredStep(context, potential, forced),
      }),
  };
}

export const adi = defineScheme({
  name: "adi",
  summary: "compact alternating directions: order 2 in time and 4 in space, with tridiagonal solves only",
  dimensions: [2],
  features: LOCAL_FEATURES,
  options: {
    phase: {
      description:
        "V and g as exact phases around a free step, or inside the factors; split where they change in time, if it applies",
      choices: ["split", "factored"],
    },
    nonlinear: nonlinearOption("how g enters the factored form; midpoint-explicit by default"),
  },
  variants: [{ phase: "split" }, ...TREATMENT_NAMES.map((nonlinear) => ({ phase: "factored" as const, nonlinear }))],

  plan(problem, given) {
    const { potential, nonlinearity } = problem.equation;
    const obstacle = obstacleToSplitting(problem, given.nonlinear);
    const phase = given.phase ?? (!obstacle && (nonlinearity || dependsOnTime(potential)) ? "split" : "factored");
    if (phase === "factored") return planFactored(problem, given.nonlinear);
    if (obstacle)
      throw inputError("method.phase", `"split" cannot be used with ${obstacle}. Use "factored", or remove that.`);
    return { options: { phase }, order: { time: 2, space: 4 }, create: createPhaseSplitStepper };
  },
});
