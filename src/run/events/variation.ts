// How a formula varies over a stretch of time, from five samples.
import { dependsOnTime } from "../../equation/features.js";
import type { Formula } from "../../problem/formula/expression.js";
import type { Problem } from "../../problem/problem.js";

/** A formula that depends on t. A potential has the unit of a rate, a source that of du/dt, and a wall value that of u. */
export interface TimedFormula {
  formula: Formula;
  role: "potential" | "source" | "wall";
}

export function timedFormulasOf({ equation, walls }: Problem): TimedFormula[] {
  const all = [
    { formula: equation.potential, role: "potential" },
    { formula: equation.nonlinearity, role: "potential" },
    { formula: equation.source, role: "source" },
    ...Object.values(walls).map((formula) => ({ formula, role: "wall" })),
  ];
  return all.filter((each): each is TimedFormula => dependsOnTime(each.formula as Formula));
}

/** As shares of the stretch. The first is its middle, and the two beside that are Gauss's points. */
export const SAMPLE_TIMES = [0.5, 0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6, 0, 1];

/** With these weights the samples add up to the distance of the middle one from the cubic through the others. */
export const ROUGHNESS_WEIGHTS = [1, -3 / 4, -3 / 4, 1 / 4, 1 / 4];

/** A formula is unresolved if that distance is over this share of its change. A wave is, from about half a turn. */
export const MOST_ROUGHNESS = 0.1;
