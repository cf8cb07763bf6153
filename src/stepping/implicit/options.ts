import { dependsOnTime } from "../../equation/features.js";
import type { Problem } from "../../problem/problem.js";
import type { Order } from "../options.js";
import { TREATMENT_NAMES, TREATMENTS, type TreatmentName } from "./treatments.js";

export function nonlinearOption(description: string): { description: string; choices: readonly TreatmentName[] } {
  return { description, choices: TREATMENT_NAMES };
}

/** Whether the treatment has anything to act on. Without that, all nine are the same scheme. */
export function isTreated({ equation }: Problem, nonlinear: TreatmentName): boolean {
  const movesPotential = nonlinear === "trapezoidal" && dependsOnTime(equation.potential);
  return equation.nonlinearity !== undefined || equation.poisson !== undefined || movesPotential;
}

/** Whether the nonlinear term is part of W, which then changes from step to step. */
export function entersPotential(problem: Problem, nonlinear: TreatmentName): boolean {
  return isTreated(problem, nonlinear) && TREATMENTS[nonlinear].enters === "potential";
}

export function orderOf(problem: Problem, space: "central" | "compact", nonlinear: TreatmentName): Order {
  if (nonlinear === "lagged" && isTreated(problem, nonlinear)) return { time: 1, space: 2 };
  return { time: 2, space: space === "compact" && !problem.equation.longWave ? 4 : 2 };
}
