// W, as the nonlinear flow sees it.
import type { Complex } from "../../complex.js";
import type { Local, Terms } from "../../equation/terms.js";
import { plus, type Real, type RealValue, real } from "../../fields/algebra.js";
import type { Bindings } from "../../fields/formulas/lower.js";
import { densityOf } from "../../problem/formula/variables.js";
import type { FlowContext } from "./flow.js";

/** What it reads besides the stored fields. */
export interface Moment {
  t: Real;
  noises: Bindings;
  longWave?: RealValue;
}

/** Gives the total density, or else each component's. */
type Densities = Real | readonly Real[];

function densitiesFor(
  { problem, division, nonlocal }: FlowContext,
  given: Densities,
): Pick<Local, "rho" | "densities"> {
  const { raman, components } = problem.equation;
  const { densities: delayed } = nonlocal;
  if (raman && division.isNonlocal)
    return { rho: delayed.rho, densities: components.map((name) => delayed[densityOf(name)] ?? 0) };
  return Array.isArray(given) ? { rho: plus(...given), densities: given } : { rho: given as Real };
}

export const fieldValues = ({ nonlocal }: FlowContext): Bindings =>
  Object.fromEntries(Object.entries(nonlocal.fields).map(([name, field]) => [name, real(field)]));

/** Zero for each of these fields or noises. */
export const silenced = (named: readonly { name: string }[] = []): Bindings =>
  Object.fromEntries(named.map(({ name }) => [name, 0]));

/** `terms` are one component's. */
export function potentialOf(
  context: FlowContext,
  terms: Terms,
  { t, noises, longWave }: Moment,
  densities: Densities,
): Complex<Real> {
  const { poisson } = context.nonlocal;
  const named = { ...noises, ...fieldValues(context) };
  return terms.potential({ t, named, longWave, phi: poisson?.phi, ...densitiesFor(context, densities) });
}
