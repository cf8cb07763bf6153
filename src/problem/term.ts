// Reading one formula of the equation.
import type { Formula, Variable } from "./formula/expression.js";
import { isZero, substituted, variable } from "./formula/nodes.js";
import { type Scope, toFormula } from "./formula/scope.js";
import type { Axis, Coefficient } from "./problem.js";
import type { Entry } from "./table.js";

export function spaceAndTime(axes: readonly Axis[]): Variable[] {
  return [...axes.map(({ name }) => name), "t"];
}

export function wavenumbersOf(axes: readonly Axis[]): Variable[] {
  return ["k", ...axes.map(({ name }) => `k${name}`)];
}

/** On a line kx is k, and only that name is kept. */
export function withOneWavenumber(formula: Formula, axes: readonly Axis[]): Formula {
  if (axes.length > 1 || !formula.variables.includes("kx")) return formula;
  return toFormula(formula.key, formula.text, substituted(formula.tree, "kx", variable("k")));
}

export const unlessZero = (formula: Formula | undefined): Formula | undefined =>
  formula && !isZero(formula.tree) ? formula : undefined;

/** The formula of an entry, unless it is absent or identically zero. */
export function readTerm(entry: Entry | undefined, scope: Scope, variables: readonly Variable[]): Formula | undefined {
  return unlessZero(entry && scope.formula(entry.key, entry.formulaSource(), variables));
}

export function readRealFormula(entry: Entry, scope: Scope, variables: readonly Variable[], fix = ""): Formula {
  const formula = scope.formula(entry.key, entry.formulaSource(), variables);
  if (formula.tree.complex) entry.fail(`the value is complex, but must be real. ${fix}`.trim());
  return formula;
}

export function asCoefficient(formula: Formula): Coefficient {
  return formula.tree.kind === "number" ? formula.tree.re : formula;
}
