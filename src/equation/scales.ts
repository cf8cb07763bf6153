// Rough sizes of the linear terms, for warnings and first guesses.
import { abs, subtract } from "../complex.js";
import { evaluate } from "../problem/formula/evaluate.js";
import type { Formula } from "../problem/formula/expression.js";
import { namedWaveVector } from "../problem/formula/variables.js";
import type { Coefficient, ComponentTerms, Problem, Time } from "../problem/problem.js";

/** Shares of the run. The odd ones keep clear of the zeros of a periodic drive. */
const TIMES = [0, 0.382, 0.854];

export function timesOf({ variables }: Formula, time: Time): number[] {
  if (time.kind === "ground-state" || !variables.includes("t")) return [time.start];
  return TIMES.map((share) => time.start + share * (time.end - time.start));
}

/** Its values at a few times of the run, without noise. */
function valuesOf(formula: Formula, { equation: { noises = [] }, time }: Problem, wave: Record<string, number> = {}) {
  const quiet = Object.fromEntries(noises.map(({ name }) => [name, 0]));
  return timesOf(formula, time).map((t) => evaluate(formula.tree, { ...quiet, ...wave, t }));
}

const largestFinite = (sizes: readonly number[]): number => Math.max(0, ...sizes.filter(Number.isFinite));

export function sizeOfCoefficient(coefficient: Coefficient | undefined, problem: Problem): number {
  return typeof coefficient === "object"
    ? largestFinite(valuesOf(coefficient, problem).map(abs))
    : Math.abs(coefficient ?? 0);
}

/** |a|, of the lightest component. */
export const largestKinetic = (problem: Problem): number =>
  Math.max(...problem.equation.byComponent.map(({ kinetic }) => sizeOfCoefficient(kinetic, problem)));

/** The kinetic frequencies of half a wave along the box's longest side, and of the grid's shortest wave. */
export function kineticRates(problem: Problem): { slowest: number; fastest: number } {
  const [a, { axes }] = [largestKinetic(problem), problem];
  return {
    slowest: a * (Math.PI / Math.max(...axes.map(({ from, to }) => to - from))) ** 2,
    fastest: a * axes.reduce((sum, { spacing }) => sum + (Math.PI / spacing) ** 2, 0),
  };
}

/** Wave vectors of length k, in both senses along each axis and along the diagonal. */
function wavesOf({ axes }: Problem, k: number): Record<string, number>[] {
  const directions = [
    ...axes.map((own) => axes.map((axis) => Number(axis === own))),
    axes.map(() => axes.length ** -0.5),
  ];
  return [k, -k].flatMap((signed) =>
    directions.map((direction) => namedWaveVector(direction.map((share) => signed * share))),
  );
}

/** The values of a symbol for wave vectors of length k. */
export const symbolValues = (symbol: Formula, problem: Problem, k: number) =>
  wavesOf(problem, k).flatMap((wave) => valuesOf(symbol, problem, wave));

/** How fast dispersion, apart from its constant, and the couplings in Fourier space change a wave of that length. */
export function dispersiveRate(
  { dispersion, spectralCouplings = [] }: ComponentTerms,
  problem: Problem,
  k: number,
): number {
  const atRest = dispersion ? symbolValues(dispersion, problem, 0) : [];
  const changes = dispersion
    ? symbolValues(dispersion, problem, k).map((value, at) => subtract(value, atRest[at]))
    : [];
  const couplings = spectralCouplings.flatMap(({ symbol }) => symbolValues(symbol, problem, k));
  return largestFinite([...changes, ...couplings].map(abs));
}

/** The size of the linear terms' energy, in the units of H, from each component's mass and integral of |grad u|^2. */
export function linearEnergyScale(problem: Problem, masses: readonly number[], gradients: readonly number[]): number {
  const { hbar = 1, byComponent } = problem.equation;
  const shares = byComponent.map((terms, m) => {
    const dispersive = masses[m] > 0 ? dispersiveRate(terms, problem, Math.sqrt(gradients[m] / masses[m])) : 0;
    return sizeOfCoefficient(terms.kinetic, problem) * gradients[m] + dispersive * masses[m];
  });
  return hbar * shares.reduce((sum, share) => sum + share);
}
