import { isComplex } from "../equation/features.js";
import { symbolValues } from "../equation/scales.js";
import { listed } from "../problem/causes.js";
import { distinctTerms } from "../problem/components.js";
import { evaluate } from "../problem/formula/evaluate.js";
import type { Formula } from "../problem/formula/expression.js";
import { partReader } from "../problem/input/array-values.js";
import type { FieldSource, Problem } from "../problem/problem.js";
import { directionOf } from "../problem/time.js";
import { typicalDensity } from "./review/sizes.js";
import { typical } from "./review/typical.js";
import { scatteredFraction, scatteredPlace } from "./scatter.js";

const SAMPLES = 1024;
const WAVES = 16;

/** Whether the values are positive somewhere and nowhere negative: the way to absorb in a backward run. */
function isPureGain(count: number, valueAt: (index: number) => number): boolean {
  let hasGain = false;
  for (let index = 0; index < count; index++) {
    const value = valueAt(index);
    if (value < 0) return false;
    hasGain ||= value > 0;
  }
  return hasGain;
}

function gainsAtPoints(factor: FieldSource, problem: Problem): boolean {
  const { axes, equation, time } = problem;
  if (factor.kind === "array")
    return isPureGain(
      axes.reduce((points, axis) => points * axis.points, 1),
      partReader(factor, 1),
    );
  const { tree, variables } = typical(factor, equation);
  const duration = time.kind === "ground-state" ? 0 : time.end - time.start;
  const rho = (variables.includes("rho") && typicalDensity(problem)) || 1;
  return isPureGain(SAMPLES, (index) => {
    const t = time.start + duration * scatteredFraction(index, axes.length);
    return evaluate(tree, { ...scatteredPlace(axes, index), t, rho: (rho * (index + 1)) / SAMPLES }).im;
  });
}

function gainsAtModes(dispersion: Formula, problem: Problem): boolean {
  const top = Math.PI / problem.axes[0].spacing;
  const values = Array.from({ length: WAVES + 1 }, (_, index) =>
    symbolValues(dispersion, problem, (top * index) / WAVES),
  ).flat();
  return isPureGain(values.length, (index) => values[index].im);
}

export function backwardWarnings(problem: Problem): string[] {
  const { equation, time } = problem;
  if (directionOf(time) > 0) return [];
  const factors = [...distinctTerms(equation, "potential"), ...distinctTerms(equation, "nonlinearity")];
  const lossy = [
    ...factors.filter((factor) => isComplex(factor) && !gainsAtPoints(factor, problem)),
    ...distinctTerms(equation, "dispersion").filter((each) => isComplex(each) && !gainsAtModes(each, problem)),
  ];
  const isDamped = (equation.damping ?? 0) > 0;
  const keys = [...new Set(lossy.map(({ key }) => key)), ...(isDamped ? ["equation.damping"] : [])];
  if (keys.length === 0) return [];
  const advice = lossy.length > 0 ? " To absorb on the way back, reverse the sign of the imaginary part." : "";
  return [
    `Time runs backwards and the terms keep their signs, so the loss in ${listed(keys, "and")} amplifies the field, and its errors too. That undoes a loss.${advice}`,
  ];
}
