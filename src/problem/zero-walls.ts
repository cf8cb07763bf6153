// The Dirichlet walls on which the field is 0. There the equation is not solved, so its terms must not matter.
import { mapTerms } from "./components.js";
import { coordinatesAlong } from "./coordinates.js";
import type { Expression, Formula, ZeroWall } from "./formula/expression.js";
import { vanishesAt } from "./formula/nodes.js";
import type { Axis, InputArray, Problem } from "./problem.js";

const VALUE_BYTES = Float64Array.BYTES_PER_ELEMENT;

export function zeroWallsOf({ axes, walls }: Pick<Problem, "axes" | "walls">): ZeroWall[] {
  const data: Expression[] = Object.values(walls).map(({ tree }) => tree);
  return axes.flatMap((axis) => {
    const coordinate = coordinatesAlong(axis);
    return (axis.boundary === "dirichlet" ? [0, axis.intervals] : [])
      .map((index) => {
        const inward = index === 0 ? 1 : -1;
        return { name: axis.name, index, inward, at: coordinate(index), beside: coordinate(index + inward) };
      })
      .filter(({ name, at }) => data.every((tree) => vanishesAt(tree, name, at)));
  });
}

/** The axis that a wall lies across, and the distance between its points in an array on the grid. */
function crossing(axes: readonly Axis[], { name }: ZeroWall): { points: number; stride: number } {
  const across = axes.findIndex((axis) => axis.name === name);
  return { points: axes[across].points, stride: axes.slice(0, across).reduce((all, { points }) => all * points, 1) };
}

/** Gives a test of a point of an array on the grid, by its number, if there are such walls. */
export function zeroWallTest(problem: Pick<Problem, "axes" | "walls">): ((point: number) => boolean) | undefined {
  const walls = zeroWallsOf(problem).map((wall) => ({ ...wall, ...crossing(problem.axes, wall) }));
  if (walls.length === 0) return undefined;
  return (point) => walls.some(({ index, points, stride }) => Math.floor(point / stride) % points === index);
}

function copyOntoWall({ buffer, complex }: InputArray, axes: readonly Axis[], wall: ZeroWall): void {
  const { points, stride } = crossing(axes, wall);
  const bytes = stride * VALUE_BYTES * (complex ? 2 : 1);
  const run = (at: number): Uint8Array => new Uint8Array(buffer, at, bytes);
  for (let at = wall.index * bytes; at < buffer.byteLength; at += points * bytes) {
    run(at).set(run(at + wall.inward * bytes));
  }
}

/**
 * The problem, with each formula told where and when it is used. On a zero wall, V, g, C, A and f then take the values that
 * they have beside it, which are finite and widen no range. A potential from a file is changed in place.
 */
export function situated(problem: Problem): Problem {
  const zeroWalls = zeroWallsOf(problem);
  // Wall data may be the exact solution itself, and stay so.
  const copies = new Map<Formula, Formula>();
  function timed(formula: Formula): Formula {
    if (!copies.has(formula)) copies.set(formula, { ...formula, start: problem.time.start });
    return copies.get(formula) as Formula;
  }
  const allTimed = (formulas: Problem["walls"]): Problem["walls"] =>
    Object.fromEntries(Object.entries(formulas).map(([name, formula]) => [name, timed(formula)]));
  const inSpace = (formula: Formula): Formula => ({ ...timed(formula), zeroWalls });
  const equation = mapTerms(problem.equation, (formula, term) =>
    ["potential", "nonlinearity", "source", "coupling"].includes(term) ? inSpace(formula) : timed(formula),
  );
  if (equation.vectorPotential) equation.vectorPotential = equation.vectorPotential.map(inSpace);
  if (equation.rotation) equation.rotation = timed(equation.rotation);
  if (equation.rates) equation.rates = equation.rates.map((field) => ({ ...field, rate: timed(field.rate) }));
  for (const potential of new Set(equation.byComponent.map(({ potential }) => potential)))
    if (potential?.kind === "array") for (const wall of zeroWalls) copyOntoWall(potential, problem.axes, wall);
  return { ...problem, equation, exact: allTimed(problem.exact), walls: allTimed(problem.walls) };
}
