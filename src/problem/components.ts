// The terms of an equation by component, and what all components share.
import { evaluate } from "./formula/evaluate.js";
import type { Formula } from "./formula/expression.js";
import type { Coefficient, ComponentTerms, Equation, FieldSource } from "./problem.js";
import { withoutAbsent } from "./table.js";

export const SHARED_TERMS = ["kinetic", "potential", "nonlinearity", "source", "dispersion"] as const;
type SharedTerm = (typeof SHARED_TERMS)[number];

export function isShared(byComponent: readonly ComponentTerms[], name: SharedTerm): boolean {
  return byComponent.every((terms) => terms[name] === byComponent[0][name]);
}

/** One term of all components, with what they share only once. */
export function distinctTerms<Name extends Exclude<keyof ComponentTerms, "spectralCouplings">>(
  { byComponent }: Pick<Equation, "byComponent">,
  name: Name,
): NonNullable<ComponentTerms[Name]>[] {
  return [...new Set(byComponent.flatMap((terms) => terms[name] ?? []))] as NonNullable<ComponentTerms[Name]>[];
}

/** The equation with these terms. It is the one place that fills in what they share. */
export function withTerms(
  equation: Omit<Equation, "byComponent" | "kinetic">,
  given: readonly ComponentTerms[],
): Equation {
  const byComponent = given.map(withoutAbsent);
  const shared = <Name extends SharedTerm>(name: Name): ComponentTerms[Name] | undefined =>
    isShared(byComponent, name) ? byComponent[0][name] : undefined;
  const kinetic = shared("kinetic");
  return withoutAbsent({
    ...equation,
    byComponent,
    kinetic: typeof kinetic === "number" ? kinetic : Number.NaN,
    potential: shared("potential"),
    nonlinearity: shared("nonlinearity"),
    source: shared("source"),
    dispersion: shared("dispersion"),
  });
}

/** Changes each formula of the components' terms. What they shared, they still share. */
export function mapTerms(
  equation: Equation,
  change: (formula: Formula, term: keyof ComponentTerms) => Formula,
): Equation {
  const changed = new Map<unknown, Formula>();
  function once<Value extends FieldSource | Coefficient | undefined>(
    value: Value,
    term: keyof ComponentTerms,
  ): Value | Formula {
    if (typeof value !== "object" || value.kind !== "formula") return value;
    if (!changed.has(value)) changed.set(value, change(value, term));
    return changed.get(value) as Formula;
  }
  const byComponent = equation.byComponent.map((terms) => ({
    kinetic: once(terms.kinetic, "kinetic"),
    potential: once(terms.potential, "potential"),
    nonlinearity: once(terms.nonlinearity, "nonlinearity"),
    source: once(terms.source, "source"),
    dispersion: once(terms.dispersion, "dispersion"),
    coupling: once(terms.coupling, "coupling"),
    spectralCouplings: terms.spectralCouplings?.map((each) => ({
      ...each,
      symbol: once(each.symbol, "spectralCouplings"),
    })),
  }));
  return withTerms(equation, byComponent);
}

export function mapPotentials(
  equation: Equation,
  change: (potential: FieldSource | undefined, component: number) => FieldSource | undefined,
): Equation {
  return withTerms(
    equation,
    equation.byComponent.map((terms, m) => ({ ...terms, potential: change(terms.potential, m) })),
  );
}

/** Every formula of the equation, once. */
export function formulasOf(equation: Omit<Equation, "kinetic">): Formula[] {
  const {
    byComponent,
    rotation,
    vectorPotential = [],
    steepening = [],
    poisson,
    kernels = [],
    rates = [],
    raman,
  } = equation;
  const all = [
    ...byComponent.flatMap(({ spectralCouplings = [], ...terms }) => [
      ...Object.values(terms),
      ...spectralCouplings.map(({ symbol }) => symbol),
    ]),
    rotation,
    ...vectorPotential,
    ...steepening,
    poisson?.coupling,
    ...kernels.flatMap(({ kernel, of }) => [kernel, of]),
    ...rates.map(({ rate }) => rate),
    raman && "response" in raman ? raman.response : undefined,
  ];
  return [...new Set(all)].filter((term): term is Formula => typeof term === "object" && term.kind === "formula");
}

export function coefficientAt(coefficient: Coefficient, t: number): number {
  return typeof coefficient === "number" ? coefficient : evaluate(coefficient.tree, { t }).re;
}

/** For a scheme that has refused coefficients of t. */
export function constantOf(coefficient: Coefficient): number {
  if (typeof coefficient === "number") return coefficient;
  throw new Error(`${coefficient.key} is taken for a constant`);
}
