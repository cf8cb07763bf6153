// White noise fills the whole spectrum, on any grid. This is how much of it is no sign of a coarse one.
import { formulasOf } from "../problem/components.js";
import { lookupsIn } from "../problem/formula/lookup.js";
import { call } from "../problem/formula/nodes.js";
import type { FieldSource, Problem } from "../problem/problem.js";
import { largestOf } from "./review/sizes.js";
import { typical, withTree } from "./review/typical.js";

/** The share of the modes that counts as the tail of the spectrum, with a margin for chance. */
const TAIL = 1 / 2;

/** The squared factors of the spatial noises in a formula, added up, where they are largest. */
function strengthIn(
  source: FieldSource | undefined,
  problem: Problem,
  rho: number,
  sizes: Record<string, number>,
): number {
  const { equation } = problem;
  if (source?.kind !== "formula") return 0;
  const noises = (equation.noises ?? []).filter(({ name, spatial }) => spatial && source.variables.includes(name));
  return noises.reduce((sum, { name }) => {
    const [on, off] = [1, 0].map((value) => typical(source, equation, { ...sizes, [name]: value }).tree);
    return sum + largestOf(withTree(source, call("subtract", on, off)), problem, Infinity, { rho }) ** 2;
  }, 0);
}

const isRandom = (source: FieldSource): boolean =>
  source.kind === "formula" && lookupsIn(source.tree).some(({ operation }) => operation.kind === "random");

export const startsAtRandom = ({ initial }: Problem): boolean => Object.values(initial).some(isRandom);

/** Such as a potential with a random value at each point. The grid is then part of the model. */
export const hasWhiteDisorder = ({ equation }: Problem): boolean =>
  formulasOf({ ...equation, kernels: [] }).some(isRandom);

export function hasNoisySource({ equation: { noises = [], byComponent } }: Problem): boolean {
  return byComponent.some(({ source }) =>
    noises.some(({ name, spatial }) => spatial && source?.variables.includes(name)),
  );
}

/** A bound on the share of the mass that noise has put into the tail. `sizes` are the largest values of the stored fields. */
export function tailFromNoise(problem: Problem, elapsed: number, mass: number, sizes: Record<string, number>): number {
  const { axes, equation } = problem;
  if (!equation.noises?.some(({ spatial }) => spatial)) return 0;
  const rho = Math.max(...equation.components.map((name) => sizes[name])) ** 2;
  const strength = (source: FieldSource | undefined): number => strengthIn(source, problem, rho, sizes);
  // How a field passes its noise on is not known.
  if (equation.rates?.some(({ rate }) => strength(rate) !== 0)) return Infinity;
  const volume = axes.reduce((product, { from, to }) => product * (to - from), 1);
  const cell = axes.reduce((product, { spacing }) => product * spacing, 1);
  const rates = equation.byComponent.flatMap(({ potential, nonlinearity, coupling, source }) => [
    strength(potential) + strength(nonlinearity),
    coupling ? strength(coupling) / rho : 0,
    source ? (strength(source) * volume) / mass : 0,
  ]);
  return (TAIL * elapsed * rates.reduce((sum, rate) => sum + (rate || 0), 0)) / cell;
}
