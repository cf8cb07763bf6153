// Which terms are followed exactly, and which are left to Runge-Kutta.
import type { Complex } from "../../complex.js";
import type { Context } from "../../equation/context.js";
import { slopeFactor } from "../../equation/slope-factor.js";
import { type Term, Terms } from "../../equation/terms.js";
import { isScalar } from "../../fields/formulas/graph.js";
import type { Bindings } from "../../fields/formulas/lower.js";
import { WAVENUMBERS } from "../../problem/formula/variables.js";
import type { Coefficient, ComponentTerms, FieldSource, Problem } from "../../problem/problem.js";

/** Components whose coefficients mix in the linear flow. Several make a block only if its symbols are steady. */
export interface Block {
  components: readonly number[];
  isSteady: boolean;
}

export interface Parts {
  /** What H is multiplied by in du/dt. */
  factor: Complex;
  blocks: readonly Block[];
  /** The symbols within the blocks. A potential that is the same at every point has become one. */
  exact: Terms;
  /** The pointwise terms, and the symbols between blocks. */
  rest: Terms;
}

const usesOnly = (source: FieldSource | Coefficient | undefined, names: readonly string[]): boolean =>
  typeof source !== "object" || (source.kind === "formula" && source.variables.every((name) => names.includes(name)));

const hasSteadySymbols = ({ kinetic, dispersion, spectralCouplings = [] }: ComponentTerms): boolean =>
  [kinetic, dispersion, ...spectralCouplings.map(({ symbol }) => symbol)].every((each) => usesOnly(each, WAVENUMBERS));

/** Matrices of different times do not commute, so no integral over t would give their flow. */
function coupledGroups({ equation: { byComponent } }: Problem): number[][] {
  let groups = byComponent.map((_, m) => [m]);
  for (const [m, { spectralCouplings = [] }] of byComponent.entries()) {
    const isLinked = (group: number[]): boolean =>
      group.includes(m) || spectralCouplings.some(({ component }) => group.includes(component));
    groups = [...groups.filter((group) => !isLinked(group)), groups.filter(isLinked).flat()];
  }
  return groups.flatMap((group) =>
    group.every((m) => hasSteadySymbols(byComponent[m])) ? [group] : group.map((m) => [m]),
  );
}

export function partTerms({ problem, terms }: Context, noises: Bindings): Parts {
  const { equation } = problem;
  const groups = coupledGroups(problem);
  const groupOf = (m: number): number[] => groups.find((group) => group.includes(m)) ?? [];
  const uniform = ["t", ...(equation.noises ?? []).filter(({ spatial }) => !spatial).map(({ name }) => name)];
  const potentialOf = (m = 0): FieldSource | undefined => equation.byComponent[m].potential;

  function isUniformPotential({ name, potential, component }: Term): boolean {
    const isInMatrix = (component === undefined ? groups : [groupOf(component)]).some(({ length }) => length > 1);
    if (name !== "potential" || !potential || !usesOnly(potentialOf(component), isInMatrix ? [] : uniform))
      return false;
    return Object.values(potential({ t: 0, named: noises })).every(isScalar);
  }

  const asSymbol = ({ name, component, potential }: Term): Term => ({ name, component, symbol: potential });
  const isWithinBlock = ({ symbol, crossSymbol, component = 0 }: Term): boolean =>
    symbol !== undefined || (crossSymbol !== undefined && groupOf(component).includes(crossSymbol.from));
  const list = terms.list.map((term) => (isUniformPotential(term) ? asSymbol(term) : term));
  const exact = new Terms(list.filter(isWithinBlock));
  const isSteady = (m: number): boolean =>
    hasSteadySymbols(equation.byComponent[m]) &&
    (exact.component(m).only("potential").list.length === 0 || usesOnly(potentialOf(m), []));

  return {
    factor: slopeFactor(problem),
    blocks: groups.map((components) => ({ components, isSteady: components.every(isSteady) })),
    exact,
    rest: new Terms(list.filter((term) => !isWithinBlock(term))),
  };
}
