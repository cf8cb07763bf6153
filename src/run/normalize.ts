// Gives each normalize(f) in [initial] its factor, so that all that follows sees an ordinary formula.
import type { Backend } from "../backend/backend.js";
import { inputError } from "../errors.js";
import { add, memoized, select, square } from "../fields/formulas/graph.js";
import { lower, onWalls } from "../fields/formulas/lower.js";
import { gridMesh, type Mesh, meshOf } from "../fields/mesh.js";
import { compilePass, integrate } from "../fields/pass.js";
import { PROJECTION_POINTS } from "../operators/galerkin/data.js";
import { gaussRule } from "../operators/galerkin/legendre.js";
import { startAlone } from "../parallel/team.js";
import type { Expression, Formula } from "../problem/formula/expression.js";
import { call, realNumber } from "../problem/formula/nodes.js";
import { toFormula } from "../problem/formula/scope.js";
import type { Axis, Problem } from "../problem/problem.js";
import { zeroWallsOf } from "../problem/zero-walls.js";
import type { Plan } from "../schemes/scheme.js";
import { explainingOverruns } from "./overruns.js";

/** For a scheme that has a polynomial in each cell, and takes its mass from that. */
function cellMesh(axes: readonly Axis[]): Mesh {
  const rule = gaussRule(PROJECTION_POINTS);
  return meshOf(
    axes.map(({ name, from, spacing, intervals }) => ({
      name,
      count: intervals * rule.length,
      coordinate: (index) =>
        from + spacing * (Math.floor(index / rule.length) + (1 + rule[index % rule.length].place) / 2),
      weight: (index) => spacing * rule[index % rule.length].weight,
    })),
  );
}

function massOf(formula: Formula, problem: Problem, plan: Plan, backend: Backend, isComponent: boolean): number {
  const mesh = plan.unknownsPerPoint ? cellMesh(problem.axes) : gridMesh(problem.axes);
  const { re, im } = lower(formula);
  const walls = onWalls(isComponent ? zeroWallsOf(problem) : []);
  const density = add(square(re), square(im));
  const { pass } = startAlone(backend, (team) => ({
    pass: compilePass({ team, mesh }, () => integrate(walls === 0 ? density : select(walls, 0, density)), {
      once: true,
    }),
  }));
  const [mass] = pass();
  if (mass > 0 && mass < Infinity) return mass;
  const cause =
    mass === 0
      ? "is 0 on the whole grid. Check its place and its width against the box."
      : "is not finite. Look for a division by zero, an overflow, or the root or logarithm of a negative number.";
  throw inputError(formula.key, `in "${formula.text}", the density of what is to be normalized ${cause}`);
}

const needsMass = (tree: Expression): boolean =>
  tree.kind === "call" && (tree.operation === "normalize" || tree.args.some(needsMass));

export async function normalized(problem: Problem, plan: Plan, backend: Backend): Promise<Problem> {
  const initial = { ...problem.initial };
  for (const [name, source] of Object.entries(initial)) {
    if (source.kind !== "formula" || !needsMass(source.tree)) continue;
    const isComponent = problem.equation.components.includes(name);
    const withTree = (tree: Expression): Formula => toFormula(source.key, source.text, tree);
    const scaled = memoized((tree: Expression): Expression => {
      if (tree.kind !== "call" || !needsMass(tree)) return tree;
      const args = tree.args.map(scaled);
      if (tree.operation !== "normalize") return call(tree.operation, ...args);
      const mass = massOf(withTree(args[0]), problem, plan, backend, isComponent);
      return call("multiply", realNumber(1 / Math.sqrt(mass)), args[0]);
    });
    initial[name] = await explainingOverruns(problem, () => withTree(scaled(source.tree)));
  }
  return { ...problem, initial };
}
