// The search works on lists with an entry for each component: of fields, and of numbers.
import type { Context } from "../../equation/context.js";
import { inputError } from "../../errors.js";
import { density, type Real, times } from "../../fields/algebra.js";
import { type ComplexField, complexField, type RealField, realField } from "../../fields/field.js";
import { scalarInput } from "../../fields/formulas/graph.js";
import { assign, compilePass, integrate, type Statements, type Work } from "../../fields/pass.js";
import type { GroundState, Problem } from "../../problem/problem.js";
import type { Bands } from "./bands.js";

export type Fields = readonly (RealField | ComplexField)[];
export type Numbers = readonly number[];

/** What every part of the search is built from. */
export interface Search extends Context {
  goal: GroundState;
  bands: Bands;
  isComplex: boolean;
}

/** Without these terms H keeps a field real, and a field's modulus has no more energy than the field. */
export function shapesPhase({ equation: { rotation, vectorPotential, byComponent } }: Problem): boolean {
  return Boolean(
    rotation ||
      vectorPotential ||
      byComponent.some(({ dispersion, coupling, spectralCouplings }) => dispersion || coupling || spectralCouplings),
  );
}

export function createFields({ team, mesh, problem, isComplex }: Search): Fields {
  return problem.equation.components.map(() => (isComplex ? complexField : realField)(team, mesh));
}

/** A list's entries under the names that a checkpoint gives them. */
export function named<Entry>({ problem }: Context, name: string, list: readonly Entry[]): Record<string, Entry> {
  const { components } = problem.equation;
  return Object.fromEntries(list.map((entry, m) => [list.length > 1 ? `${name}.${components[m]}` : name, entry]));
}

export const total = (numbers: Numbers): number => numbers.reduce((sum, each) => sum + each);

interface ListPass {
  /** Collective. Gives a list for each integral of a component. */
  (...lists: Numbers[]): Numbers[];
  work(...lists: Numbers[]): Work;
}

/** A factory for a pass whose arguments are lists. It must take the same number of integrals for each component in turn. */
export function compileOnLists(
  context: Pick<Context, "team" | "mesh" | "problem">,
  build: (...lists: Real[][]) => Statements,
): ListPass {
  const { components } = context.problem.equation;
  const lists = Array.from({ length: build.length }, (_, list) =>
    components.map((_, m) => scalarInput(list * components.length + m)),
  );
  const pass = compilePass<Real[]>(context, () => build(...lists));
  function run(...numbers: Numbers[]): Numbers[] {
    const integrals = pass(...numbers.flat());
    const count = integrals.length / components.length;
    return Array.from({ length: count }, (_, index) => components.map((_, m) => integrals[m * count + index]));
  }
  return Object.assign(run, { work: (...numbers: Numbers[]) => pass.work(...numbers.flat()) });
}

/** Each fixed mass confines some components to a sphere: all of them to one, or each to its own. */
export interface Spheres {
  masses: Numbers;
  /** From a list by component to its sums by sphere. */
  gather(byComponent: Numbers): Numbers;
  /** From a list by sphere to one by component. */
  spread(bySphere: Numbers): Numbers;
}

export function spheresOf({ goal: { mass, masses }, problem }: Search): Spheres {
  if (masses) return { masses, gather: (list) => list, spread: (list) => list };
  const { components } = problem.equation;
  return { masses: [mass], gather: (list) => [total(list)], spread: ([shared]) => components.map(() => shared) };
}

/** A factory for a collective that gives u its masses. */
export function createScaling(search: Search, u: Fields): () => void {
  const { masses, gather, spread } = spheresOf(search);
  const measure = compileOnLists(search, () => u.map((own) => integrate(density(own))));
  const rescale = compileOnLists(search, (factor) => assign(u, times(factor, u)));
  return () => {
    const factors = spread(gather(measure()[0]).map((mass, at) => Math.sqrt(masses[at] / mass)));
    const empty = search.problem.equation.components.find((_, m) => !(factors[m] > 0 && factors[m] < Infinity));
    if (empty !== undefined) {
      throw inputError(
        `initial.${empty}`,
        "its mass is zero or out of range, so it cannot be scaled to ground_state.mass. Give another field, or none.",
      );
    }
    rescale(factors);
  };
}
