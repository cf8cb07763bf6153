// `time.keep_mass` scales the field between the steps, so within one the terms see a density that has strayed from it.
import { formulasOf } from "../problem/components.js";
import { isLinearIn } from "../problem/formula/linearity.js";
import { isDensity } from "../problem/formula/variables.js";
import type { Problem } from "../problem/problem.js";
import { durationOf } from "../problem/time.js";
import { formatNumber } from "../units.js";
import type { Concern } from "./watch.js";

/** Of the logarithm of the mass in a step: above the first is a warning, and the step that it advises aims at the second. */
const MOST_CHANGE = 0.1;
const AIM = 0.01;

function feelsScaling({ equation, time }: Problem): boolean {
  const { components, byComponent, poisson, steepening, kernels } = equation;
  const isByComponent = time.kind !== "ground-state" && time.keepMass === "each";
  return (
    Boolean(poisson ?? steepening ?? kernels) ||
    formulasOf(equation).some(({ variables }) => variables.some(isDensity)) ||
    byComponent.some(({ coupling }) => coupling && (isByComponent || !isLinearIn(coupling.tree, components)))
  );
}

/** At the end of a run, since the first steps of a descent may well lose much. `change` is the mean of the last few. */
export function keptMassConcerns(problem: Problem, steps: number, change = 0): Concern[] {
  if (!(change > MOST_CHANGE) || !feelsScaling(problem)) return [];
  const { time } = problem;
  const needed = steps * Math.ceil(change / AIM);
  const advice =
    time.kind === "adaptive"
      ? `Set time.max_step = ${formatNumber(durationOf(time) / needed, 2)}`
      : `Take time.steps = ${needed}`;
  const search = time.kind !== "ground-state" && time.imaginary ? " psigrid ground-state has no such error." : "";
  return [
    [
      "kept mass",
      `Within each of the last steps the mass changes by a factor of ${formatNumber(Math.exp(change), 3)} before time.keep_mass scales it back, so the terms see a wrong density. ${advice}.${search}`,
    ],
  ];
}
