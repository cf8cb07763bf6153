import { formulasOf, isShared, SHARED_TERMS } from "../problem/components.js";
import type { Formula } from "../problem/formula/expression.js";
import { isLinearIn, summandsOf } from "../problem/formula/linearity.js";
import { isComputed, isDensity, usesAny } from "../problem/formula/variables.js";
import type { Coefficient, ComponentTerms, Equation, FieldSource, Problem } from "../problem/problem.js";

export function isComplex(source: FieldSource | undefined): boolean {
  return source?.kind === "formula" ? source.tree.complex : source?.complex === true;
}

export function dependsOnTime(source: FieldSource | Coefficient | undefined): boolean {
  return typeof source === "object" && source.kind === "formula" && source.variables.includes("t");
}

/** Whether a source or the walls can raise a field from nothing. */
export function isDriven({ equation, walls }: Problem): boolean {
  return equation.byComponent.some(({ source }) => source) || Object.keys(walls).length > 0;
}

/** Whether the equation has a term that is written as a loss or a gain. */
export function hasLossOrGain({ equation: { byComponent, damping } }: Problem): boolean {
  const factors = byComponent.flatMap(({ potential, nonlinearity, dispersion }) => [
    potential,
    nonlinearity,
    dispersion,
  ]);
  return Boolean(damping) || factors.some(isComplex);
}

/** Gives the key that brings the feature into a problem, if it has it. */
type FeatureTest = (problem: Problem) => string | false | undefined;

const hasAxis =
  (boundary: string): FeatureTest =>
  ({ axes }) =>
    axes.some((axis) => axis.boundary === boundary) && "grid.boundary";

const has =
  (key: string, test: (equation: Equation) => unknown): FeatureTest =>
  ({ equation }) =>
    Boolean(test(equation)) && `equation.${key}`;

/** Whether some component has the term, in a form that passes the test. */
const hasTerm =
  (
    name: Exclude<keyof ComponentTerms, "spectralCouplings">,
    test = (_: FieldSource, __: Problem): boolean => true,
  ): FeatureTest =>
  (problem) =>
    problem.equation.byComponent
      .map((terms) => terms[name])
      .find((term): term is FieldSource => typeof term === "object" && test(term, problem))?.key;

/** Whether it is a matrix of the coordinates and t, times the components. */
export const isMatrix = ({ tree, variables }: Formula, components: readonly string[]): boolean =>
  isLinearIn(tree, components) && variables.every((name) => components.includes(name) || !isComputed(name));

const isLinearPair = (coupling: FieldSource, { equation: { components } }: Problem): boolean =>
  coupling.kind === "formula" && components.length === 2 && isMatrix(coupling, components);

/** The first formula with noise that is, or is not, a real addend of V. */
const hasNoise =
  (isWanted: boolean): FeatureTest =>
  ({ equation }) => {
    const noises = (equation.noises ?? []).map(({ name }) => name);
    const complexNoises = (equation.noises ?? []).filter(({ complex }) => complex).map(({ name }) => name);
    const isRealInPotential = (formula: Formula): boolean =>
      equation.byComponent.some(({ potential }) => potential === formula) &&
      !usesAny(formula.tree, complexNoises) &&
      summandsOf(formula.tree, noises).every((term) => !term.complex || !usesAny(term, noises));
    return formulasOf(equation).find(
      (formula) => usesAny(formula.tree, noises) && isRealInPotential(formula) === isWanted,
    )?.key;
  };

/** What the schemes of the papers may support. */
const CLASSICAL = {
  "periodic axes": hasAxis("periodic"),
  "Dirichlet axes": hasAxis("dirichlet"),
  "Neumann axes": hasAxis("neumann"),
  "wall data": ({ walls }) => Object.keys(walls).length > 0 && "walls",
  "several components": has("components", ({ components }) => components.length > 1),
  "a potential": hasTerm("potential"),
  "a complex potential": hasTerm("potential", isComplex),
  "a nonlinearity": hasTerm("nonlinearity"),
  "a source": hasTerm("source"),
  dispersion: hasTerm("dispersion"),
  steepening: has("steepening", ({ steepening }) => steepening),
  "a Raman response": has("raman", ({ raman }) => raman),
  "a Poisson term": has("poisson", ({ poisson }) => poisson),
  "a long wave": has("long_wave", ({ longWave }) => longWave),
  "adaptive steps": ({ time }) => time.kind === "adaptive" && "time.tolerance",
} as const satisfies Record<string, FeatureTest>;

/** With these, the default scheme is still `split-step`. Run files rely on the list, so it never grows. */
const SPLITTABLE = {
  "terms by component": ({ equation }) => {
    const name = SHARED_TERMS.find((term) => !isShared(equation.byComponent, term));
    return name && `equation.${name}`;
  },
  "a kinetic coefficient that varies": hasTerm("kinetic"),
  "a Poisson coupling that varies": has("poisson.coupling", ({ poisson }) => dependsOnTime(poisson?.coupling)),
  "the density of one component": hasTerm(
    "nonlinearity",
    (g) => g.kind === "formula" && g.variables.some((name) => name !== "rho" && isDensity(name)),
  ),
  "dispersion in 2D or 3D": hasTerm("dispersion", (_, { axes }) => axes.length > 1),
  "dispersion that varies": hasTerm("dispersion", dependsOnTime),
  rotation: has("rotation", ({ rotation }) => rotation),
  kernels: ({ equation }) => equation.kernels?.[0].kernel.key,
  "free-space Poisson": has("poisson.boundary", ({ poisson }) => poisson?.isFree),
  "a linear coupling of two components": hasTerm("coupling", isLinearPair),
  "real noise in the potential": hasNoise(true),
} as const satisfies Record<string, FeatureTest>;

const GENERAL = {
  "a complex potential by component": hasTerm("potential", (V, { equation }) => isComplex(V) && !equation.potential),
  "a complex nonlinearity": hasTerm("nonlinearity", isComplex),
  "complex dispersion": hasTerm("dispersion", isComplex),
  "a general coupling": hasTerm("coupling", (coupling, problem) => !isLinearPair(coupling, problem)),
  "a coupling in Fourier space": ({ equation }) =>
    equation.byComponent.flatMap((terms) => terms.spectralCouplings ?? [])[0]?.symbol.key,
  "a vector potential": has("vector_potential", ({ vectorPotential }) => vectorPotential),
  damping: has("damping", ({ damping }) => damping),
  "steepening that varies": ({ equation }) => equation.steepening?.find((s) => typeof s === "object")?.key,
  "a Raman response by formula": ({ equation: { raman } }) => raman && "response" in raman && raman.response.key,
  "fields with a rate": ({ equation }) => equation.rates?.[0].rate.key,
  "general noise": hasNoise(false),
  "imaginary time": ({ time }) => time.kind !== "ground-state" && time.imaginary && "time.imaginary",
  "a kept mass": ({ time }) => time.kind !== "ground-state" && time.keepMass && "time.keep_mass",
} as const satisfies Record<string, FeatureTest>;

/** Everything that a scheme may not support, named as messages name it. */
export const FEATURES = { ...CLASSICAL, ...SPLITTABLE, ...GENERAL };

export type Feature = keyof typeof FEATURES;

export const ALL_FEATURES = Object.keys(FEATURES) as readonly Feature[];
export const CLASSICAL_FEATURES = Object.keys(CLASSICAL) as readonly Feature[];
export const SPLITTABLE_FEATURES = Object.keys(SPLITTABLE) as readonly Feature[];

/** Every boundary, and the terms that act point by point. */
export const LOCAL_FEATURES: readonly Feature[] = [
  "periodic axes",
  "Dirichlet axes",
  "Neumann axes",
  "wall data",
  "several components",
  "a potential",
  "a complex potential",
  "a nonlinearity",
  "a source",
];

export function featuresOf(problem: Problem): Feature[] {
  return ALL_FEATURES.filter((feature) => FEATURES[feature](problem));
}
