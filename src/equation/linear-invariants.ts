// The energy of the terms that act through derivatives, and the momenta, for the spectral schemes.
import { overlap } from "../fields/algebra.js";
import { bind, type Level, standInsFor } from "../fields/field.js";
import { compilePass, integrate } from "../fields/pass.js";
import type { LinearInvariants } from "../operators/linear.js";
import { createSpectralInvariants } from "../operators/spectral/invariants.js";
import type { Spectral } from "../operators/spectral/spectral.js";
import { coefficientAt, mapTerms } from "../problem/components.js";
import { substituted } from "../problem/formula/nodes.js";
import { toFormula } from "../problem/formula/scope.js";
import type { Problem } from "../problem/problem.js";
import { reportsEnergy } from "./conservation.js";
import type { Context } from "./context.js";
import { createLinearPart } from "./hamiltonian.js";
import { Terms } from "./terms.js";

/** Collective. */
export type LinearMeasure = (u: Level, t: number) => LinearInvariants;

function withoutNoise(problem: Problem): Problem {
  const { noises } = problem.equation;
  if (!noises) return problem;
  const equation = mapTerms(problem.equation, (formula) => {
    const tree = noises.reduce((rest, { name }) => substituted(rest, name, 0), formula.tree);
    return { ...formula, ...toFormula(formula.key, formula.text, tree) };
  });
  return { ...problem, equation };
}

/** Re <u, L u> from the operator itself, which takes fields of its own. */
function createOperatorEnergy(context: Context, spectral: Spectral, shape: Level, work?: Level) {
  const u = standInsFor(shape);
  const image = createLinearPart(context, spectral, u, work);
  const integral = compilePass(context, (t) => integrate(overlap(u, image.values(t))), { once: true });
  return (fields: Level, t: number): number => {
    bind(u, fields);
    image.update(t);
    return integral(t)[0];
  };
}

/** A factory, for fields like `u`. `work` is a level that it may overwrite, in place of one of its own. */
export function createLinearInvariants(given: Context, spectral: Spectral, u: Level, work?: Level): LinearMeasure {
  const problem = withoutNoise(given.problem);
  const terms = Terms.of(problem);
  const { byComponent, rotation, vectorPotential } = problem.equation;
  const hasEnergy = reportsEnergy(given.problem);
  const isKineticOnly = terms.only("dispersion", "spectralCouplings").list.length === 0;
  const squared = (k: number): number => k * k;

  if (!hasEnergy || vectorPotential || !(terms.hasFrequency || isKineticOnly)) {
    const moments = createSpectralInvariants(spectral, squared);
    const energyOf = hasEnergy ? createOperatorEnergy({ ...given, problem, terms }, spectral, u, work) : () => 0;
    return (fields, t) => ({ ...moments(fields), energy: energyOf(fields, t) });
  }
  // The sums along the axes are enough, and take no memory.
  const moments = terms.hasFrequency
    ? createSpectralInvariants(spectral, terms.frequency)
    : createSpectralInvariants(spectral, squared, (t) => byComponent.map(({ kinetic }) => coefficientAt(kinetic, t)));
  return (fields, t) => {
    const found = moments(fields, t);
    return { ...found, energy: found.energy - coefficientAt(rotation ?? 0, t) * (found.angularMomentum ?? 0) };
  };
}
