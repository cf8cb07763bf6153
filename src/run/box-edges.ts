// What a problem has at the ends of an axis, so that a warning names only what is there.
import { distinctTerms } from "../problem/components.js";
import { evaluate } from "../problem/formula/evaluate.js";
import { partReader } from "../problem/input/array-values.js";
import type { Axis, FieldSource, Problem } from "../problem/problem.js";
import { typical } from "./review/typical.js";

/** The values on the line along an axis through the middle of the box, at shares of its length. */
function alongAxis(source: FieldSource, { axes }: Problem, axis: Axis, t: number, shares: readonly number[]) {
  return shares.map((share) => {
    const indices = axes.map((each) =>
      Math.round((each === axis ? share : 0.5) * (source.kind === "formula" ? each.intervals : each.points - 1)),
    );
    if (source.kind === "formula") {
      const point = axes.map(({ name, from, spacing }, at) => [name, from + indices[at] * spacing]);
      return evaluate(source.tree, { ...Object.fromEntries(point), t });
    }
    const point = axes.reduceRight((outer, { points }, at) => outer * points + indices[at], 0);
    return { re: partReader(source, 0)(point), im: source.complex ? partReader(source, 1)(point) : 0 };
  });
}

/** Whether the potential absorbs more towards the ends of the axis than inside. A uniform loss is no layer. */
export function hasAbsorbingLayer(problem: Problem, axis: Axis, t: number): boolean {
  const { equation } = problem;
  return distinctTerms(equation, "potential").some((potential) => {
    const losses = (shares: number[]): number[] =>
      alongAxis(typical(potential, equation), problem, axis, t, shares).map(({ im }) => -im || 0);
    const outer = Math.max(...losses([0, 0.05, 0.1, 0.9, 0.95, 1]));
    return outer > 0 && outer > 2 * Math.min(...losses([0.3, 0.5, 0.7]));
  });
}

/** Whether an initial field is above `least` on a Dirichlet wall of the axis that holds it at 0. */
export function startsOffItsWall(problem: Problem, axis: Axis, least: number): boolean {
  const { equation, initial, walls, time } = problem;
  return (
    axis.boundary === "dirichlet" &&
    equation.components
      .filter((name) => initial[name] && !walls[name])
      .flatMap((name) => alongAxis(initial[name], problem, axis, time.start, [0, 1]))
      .some(({ re, im }) => Math.hypot(re, im) > least)
  );
}

/** Whether an initial field differs by more than `least` between the two ends of a periodic axis. */
export function startsWithSeam(problem: Problem, axis: Axis, least: number): boolean {
  const { equation, initial, time } = problem;
  return (
    axis.boundary === "periodic" &&
    equation.components
      .filter((name) => initial[name])
      .map((name) => alongAxis(initial[name], problem, axis, time.start, [0, 1]))
      .some(([first, last]) => Math.hypot(first.re - last.re, first.im - last.im) > least)
  );
}
