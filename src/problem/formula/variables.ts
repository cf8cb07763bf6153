import type { Expression, Variable } from "./expression.js";

export const WAVENUMBERS: readonly Variable[] = ["k", "kx", "ky", "kz"];
const GIVEN: readonly Variable[] = ["x", "y", "z", "t", ...WAVENUMBERS];
export const VARIABLES: readonly Variable[] = [...GIVEN, "rho"];

/** The values of kx, ky and kz, as far as it has them, and of k: kx on a line, and else its length. */
export const namedWaveVector = (along: readonly number[]): Record<Variable, number> => ({
  ...Object.fromEntries(along.map((value, axis) => [`k${"xyz"[axis]}`, value])),
  k: along.length === 1 ? along[0] : Math.hypot(...along),
});

export const densityOf = (component: string): Variable => `rho_${component}`;
export const isDensity = (name: Variable): boolean => name === "rho" || name.startsWith("rho_");
/** Whether the run works out its values, as it does those of a density, a field or a noise. */
export const isComputed = (name: Variable): boolean => !GIVEN.includes(name);

const variableSets = new WeakMap<Expression, ReadonlySet<Variable>>();

export function variablesOf(tree: Expression): ReadonlySet<Variable> {
  if (tree.kind !== "call") return new Set(tree.kind === "variable" ? [tree.name] : []);
  const variables = variableSets.get(tree) ?? new Set(tree.args.flatMap((argument) => [...variablesOf(argument)]));
  variableSets.set(tree, variables);
  return variables;
}

export function usesAny(tree: Expression, names: readonly Variable[]): boolean {
  const variables = variablesOf(tree);
  return names.some((name) => variables.has(name));
}
