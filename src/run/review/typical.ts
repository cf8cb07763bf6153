// Formulas of the state, as formulas of the coordinates, t and rho alone.
import type { Expression, Formula, Variable } from "../../problem/formula/expression.js";
import { call, realNumber, substituted, variable } from "../../problem/formula/nodes.js";
import { densityOf, isComputed, variablesOf } from "../../problem/formula/variables.js";
import type { Equation, FieldSource } from "../../problem/problem.js";

export const withTree = (formula: Formula, tree: Expression): Formula => ({
  ...formula,
  tree,
  variables: [...variablesOf(tree)],
});

const unknownsOf = ({ kernels = [], rates = [], noises = [] }: Equation): Variable[] =>
  [...kernels, ...rates, ...noises].map(({ name }) => name);

/** Whether it reads a field or a noise, whose size only the run can tell. */
export const readsUnknown = (source: FieldSource | undefined, equation: Equation): boolean =>
  source?.kind === "formula" && unknownsOf(equation).some((name) => source.variables.includes(name));

/** Each component gets its own share of rho, so that no difference of two cancels. Fields and noises are 0, or as `given`. */
export function typical<Source extends FieldSource>(
  source: Source,
  equation: Equation,
  given: Record<Variable, number> = {},
): Source | Formula {
  if (source.kind !== "formula" || !source.variables.some((name) => isComputed(name) && name !== "rho")) return source;
  const replacements = new Map(unknownsOf(equation).map((name) => [name, realNumber(given[name] ?? 0)]));
  for (const [m, name] of equation.components.entries()) {
    const density = call("multiply", realNumber(1 / (1 + m * Math.LN2)), variable("rho"));
    replacements.set(densityOf(name), density);
    // In its complex form, which a root or a logarithm of it needs.
    const value = call("multiply", { kind: "number", complex: true, re: 1, im: 0 }, call("sqrt", density));
    if (isComputed(name) && name !== "rho") replacements.set(name, value);
  }
  const used = [...replacements].filter(([name]) => source.variables.includes(name));
  return withTree(
    source,
    used.reduce((tree, [name, value]) => substituted(tree, name, value), source.tree),
  );
}
