import type { Context } from "../../equation/context.js";
import type { Real } from "../../fields/algebra.js";
import { realField } from "../../fields/field.js";
import { assign, compilePass } from "../../fields/pass.js";
import type { Poisson } from "../../operators/poisson/poisson.js";

/** N = g + b_P Phi for one choice of the density: all that a treatment approximates. */
export interface Response {
  /** Collective. Comes before a pass that reads N, whenever the density has changed. */
  update(): void;
  at(t: Real): Real;
  /** The mean over the densities from p to q, in whose middle the chosen one lies. */
  between(p: Real, q: Real, t: Real): Real;
}

/** Gives a factory. Its responses share one field for Phi, so only the one that was updated last holds. */
export function responsesOf(context: Context, poisson: Poisson | undefined): (rho: Real) => Response {
  const { nonlinear } = context.terms;
  const phi = poisson && realField(context.team, context.mesh);
  return (rho) => {
    const fill = phi && compilePass(context, () => assign(phi, rho)).work();
    return {
      update: () => phi && poisson.solveDensity(phi, fill),
      at: (t) => nonlinear.potential({ t, rho, phi }).re,
      between: (p, q, t) => nonlinear.meanPotential(p, q, { t, phi }),
    };
  };
}
