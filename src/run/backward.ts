import { isComplex } from "../equation/features.js";
import { evaluate } from "../problem/formula/evaluate.js";
import { partReader } from "../problem/input/array-values.js";
import type { FieldSource, Problem } from "../problem/problem.js";
import { directionOf } from "../problem/time.js";
import { scatteredFraction, scatteredPlace } from "./scatter.js";

const SAMPLES = 1024;

/** Whether Im V is positive somewhere and nowhere negative: the way to absorb in a backward run. */
function isPureGain(potential: FieldSource, { axes, time }: Problem): boolean {
  const duration = time.kind === "ground-state" ? 0 : time.end - time.start;
  const timeOf = (index: number): number => time.start + duration * scatteredFraction(index, axes.length);
  const [count, valueAt] =
    potential.kind === "array"
      ? [axes.reduce((points, axis) => points * axis.points, 1), partReader(potential, 1)]
      : [SAMPLES, (index: number) => evaluate(potential.tree, { ...scatteredPlace(axes, index), t: timeOf(index) }).im];
  let hasGain = false;
  for (let index = 0; index < count; index++) {
    const value = valueAt(index);
    if (value < 0) return false;
    hasGain ||= value > 0;
  }
  return hasGain;
}

export function backwardWarnings(problem: Problem): string[] {
  const { potential } = problem.equation;
  if (directionOf(problem.time) > 0 || !potential || !isComplex(potential) || isPureGain(potential, problem)) return [];
  return [
    "Time runs backwards and the terms keep their signs, so the loss in equation.potential amplifies the field, and its errors too. That undoes a loss. To absorb on the way back, reverse the sign of the imaginary part.",
  ];
}
