// The formulas that depend on t, and how one varies over a stretch of time, from five samples.
import { dependsOnTime } from "../../equation/features.js";
import { largestKinetic } from "../../equation/scales.js";
import { distinctTerms, isShared } from "../../problem/components.js";
import type { Expression, Formula } from "../../problem/formula/expression.js";
import { call, realNumber, substituted, variable } from "../../problem/formula/nodes.js";
import type { Coefficient, FieldSource, Problem } from "../../problem/problem.js";

export interface TimedFormula {
  formula: Formula;
  /**
   * What its `effect` is. A potential turns the phase, and only its differences matter. A coupling has the same unit, but counts
   * whole. A source adds to du/dt, a rate to the derivative of a `field`, and a wall has values of u.
   */
  role: "potential" | "coupling" | "source" | "rate" | "wall";
  /** Roughly the term that the formula is part of, for a wave of given k with given densities and fields. */
  effect: Expression;
  field?: string;
  /** Whether it belongs to the linear part, in Fourier space. */
  isSymbol?: boolean;
}

const times = (...factors: Expression[]): Expression =>
  factors.reduce((product, factor) => call("multiply", product, factor));

/** Whether or not they depend on t. */
function effectsOf(problem: Problem): TimedFormula[] {
  const { axes, equation, walls } = problem;
  const { byComponent, rotation, vectorPotential = [], steepening = [], poisson, rates = [] } = equation;
  const [k, rho] = [variable("k"), variable("rho")];
  const all: TimedFormula[] = [];
  function add(
    formula: FieldSource | Coefficient | undefined,
    role: TimedFormula["role"],
    effectOf = (tree: Expression): Expression => tree,
    more: Partial<TimedFormula> = {},
  ): void {
    if (typeof formula === "object" && formula.kind === "formula")
      all.push({ formula, role, effect: effectOf(formula.tree), ...more });
  }

  // Coupled components feel each other's phase.
  const areCoupled = byComponent.some(({ coupling, spectralCouplings }) => coupling ?? spectralCouplings);
  for (const name of ["potential", "nonlinearity", "kinetic", "dispersion"] as const) {
    const role = areCoupled && !isShared(byComponent, name) ? "coupling" : "potential";
    const isSymbol = name === "kinetic" || name === "dispersion";
    for (const term of distinctTerms(equation, name))
      add(term, role, (tree) => (name === "kinetic" ? times(tree, k, k) : tree), { isSymbol });
  }
  for (const source of distinctTerms(equation, "source")) add(source, "source");
  for (const { coupling, spectralCouplings = [] } of byComponent) {
    add(coupling, "coupling", (C) => call("divide", C, call("sqrt", rho)));
    for (const { symbol } of spectralCouplings) add(symbol, "coupling");
  }
  add(rotation, "potential", (omega) =>
    times(omega, call("subtract", times(variable("x"), variable("ky")), times(variable("y"), variable("kx")))),
  );
  for (const [axis, A] of vectorPotential.entries()) {
    const twice = times(realNumber(2), variable(`k${axes[axis].name}`));
    add(A, "potential", (tree) => times(realNumber(largestKinetic(problem)), tree, call("subtract", tree, twice)));
  }
  for (const s of steepening) add(s, "potential", (tree) => times(tree, rho, k));
  const longest = Math.max(...axes.map(({ from, to }) => to - from));
  const lowest = realNumber(((2 * Math.PI) / longest) ** 2);
  add(poisson?.coupling, "potential", (b) => times(b, call("divide", rho, call("add", times(k, k), lowest))));
  for (const { name, rate } of rates) add(rate, "rate", undefined, { field: name });
  for (const wall of Object.values(walls)) add(wall, "wall");
  return all;
}

export function timedFormulasOf(problem: Problem): TimedFormula[] {
  const { kernels = [] } = problem.equation;
  return effectsOf(problem).flatMap((each) => {
    const read = kernels.filter(({ name }) => each.formula.variables.includes(name));
    // For one wave, a convolution is a product.
    const effect = read.reduce(
      (tree, { name, kernel, of }) => substituted(tree, name, times(call("abs", kernel.tree), of.tree)),
      each.effect,
    );
    return [each.formula, ...read.map(({ of }) => of)]
      .filter(dependsOnTime)
      .map((formula) => ({ ...each, formula, effect }));
  });
}

/** As shares of the stretch. The first is its middle, and the two beside that are Gauss's points. */
export const SAMPLE_TIMES = [0.5, 0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6, 0, 1];

/** With these weights the samples add up to the distance of the middle one from the cubic through the others. */
export const ROUGHNESS_WEIGHTS = [1, -3 / 4, -3 / 4, 1 / 4, 1 / 4];

/** A formula is unresolved if that distance is over this share of its change. A wave is, from about half a turn. */
export const MOST_ROUGHNESS = 0.1;
