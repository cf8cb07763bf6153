import type { FieldSource, Problem } from "../problem/problem.js";

export function isComplex(source: FieldSource | undefined): boolean {
  return source?.kind === "formula" ? source.tree.complex : source?.complex === true;
}

export function dependsOnTime(source: FieldSource | undefined): boolean {
  return source?.kind === "formula" && source.variables.includes("t");
}

interface FeatureTest {
  /** The key that brings the feature in. */
  key: string;
  test(problem: Problem): boolean;
}

const hasAxis = (boundary: string): FeatureTest => ({
  key: "grid.boundary",
  test: ({ axes }) => axes.some((axis) => axis.boundary === boundary),
});

const hasTerm = (key: string, term: keyof Problem["equation"]): FeatureTest => ({
  key: `equation.${key}`,
  test: ({ equation }) => equation[term] !== undefined,
});

/** Everything that a scheme may not support, named as messages name it. */
export const FEATURES = {
  "periodic axes": hasAxis("periodic"),
  "Dirichlet axes": hasAxis("dirichlet"),
  "Neumann axes": hasAxis("neumann"),
  "wall data": { key: "walls", test: ({ walls }) => Object.keys(walls).length > 0 },
  "several components": { key: "equation.components", test: ({ equation }) => equation.components.length > 1 },
  "a potential": hasTerm("potential", "potential"),
  "a complex potential": { key: "equation.potential", test: ({ equation }) => isComplex(equation.potential) },
  "a nonlinearity": hasTerm("nonlinearity", "nonlinearity"),
  "a source": hasTerm("source", "source"),
  dispersion: hasTerm("dispersion", "dispersion"),
  steepening: hasTerm("steepening", "steepening"),
  "a Raman response": hasTerm("raman", "raman"),
  "a Poisson term": hasTerm("poisson", "poisson"),
  "a long wave": hasTerm("long_wave", "longWave"),
  "adaptive steps": { key: "time.tolerance", test: ({ time }) => time.kind === "adaptive" },
} as const satisfies Record<string, FeatureTest>;

export type Feature = keyof typeof FEATURES;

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
  return (Object.keys(FEATURES) as Feature[]).filter((feature) => FEATURES[feature].test(problem));
}
