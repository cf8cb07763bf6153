import type { Context } from "../../equation/context.js";
import { density, minus, plus, type Real, type RealValue, times } from "../../fields/algebra.js";
import { type RealField, realField } from "../../fields/field.js";
import { select } from "../../fields/formulas/graph.js";
import { assign, compilePass, integrate, type Work } from "../../fields/pass.js";
import type { Poisson } from "../../operators/poisson/poisson.js";
import { createRealSymbol } from "../../operators/spectral/real-symbol.js";
import { energyError } from "./failure.js";
import { combinedPreconditioner, layeredPreconditioner } from "./preconditioner.js";
import { lowestModeOf, type Trap } from "./trap.js";

/** The fields of the search: the state u and the direction p, each with K times it, and the preconditioned residual. */
export type SearchFields = Record<"u" | "Ku" | "p" | "Kp" | "z", RealField>;

/** What is known of a state. Energies are per unit of mass, for the equation with a > 0 and a trap whose floor is 0. */
export interface Evaluation {
  /** <u, H u> / <u, u> */
  mu: number;
  kinetic: number;
  /** The mean of g. */
  interaction: number;
  /** The energies that shape the state: it does not depend on the units, or on a constant added to V. */
  scale: number;
  /** <r, r> */
  rr: number;
  /** <r, z> */
  rz: number;
}

/** H = K + W with K = -a Lap and W = V + g + b_P Phi, all times the sign of a. The methods are collective. */
export interface Hamiltonian {
  /** H u - mu u, for the state that was evaluated last. */
  r: RealField;
  /** Phi, likewise, unless a slope has been taken since. */
  phi?: RealField;
  applyKinetic(target: RealField, source: RealField, before?: Work): void;
  evaluate(): Evaluation;
  /** <H v - mu v, dv/dangle> at v = cos(angle) u + sin(angle) p. The two are orthogonal, so u's own `mu` will do. */
  slope(angle: number, mu: number): number;
  /** z = P r, where P is roughly (H - mu + scale)^-1. Gives <r, z>. */
  precondition(evaluation: Evaluation, isLayered: boolean): number;
}

export const turned = (a: RealValue, b: RealValue, cos: Real, sin: Real): Real => plus(times(cos, a), times(sin, b));

export function createHamiltonian(
  context: Context,
  { u, Ku, p, Kp, z }: SearchFields,
  trap: Trap,
  poisson: Poisson | undefined,
): Hamiltonian {
  const { team, problem, mesh, terms } = context;
  const { heights } = trap;
  const sign = Math.sign(problem.equation.kinetic);
  const frequency = (k: number): number => sign * terms.frequency(k);
  const symbol = createRealSymbol(team, problem.axes, (_, k) => frequency(k));
  const lowestMode = lowestModeOf(problem);
  const [r, W] = [realField(team, mesh), realField(team, mesh)];
  const phi = poisson && realField(team, mesh);

  const selfField = times(sign, terms.only("poisson").potential({ t: 0, phi }).re);
  // Where u is 0 so is g u, even if g is a logarithm.
  const g = (rho: Real): Real => select(rho, times(sign, terms.only("nonlinearity").potential({ t: 0, rho }).re), 0);
  const potentialOf = (v: RealValue): Real => plus(heights, g(density(v)), selfField);

  const setDensity = compilePass(context, (cos, sin) => phi && assign(phi, density(turned(u, p, cos, sin))));
  const measure = compilePass(context, () => [
    assign(W, potentialOf(u)),
    integrate(density(u)),
    integrate(times(u, Ku)),
    [W, heights, selfField].map((potential) => integrate(times(density(u), potential))),
  ]);
  const setResidual = compilePass(context, (mu) => [
    assign(r, plus(Ku, times(minus(W, mu), u))),
    integrate(times(r, r)),
    integrate(times(r, z)),
  ]);
  const measureSlope = compilePass(context, (cos, sin, mu) => {
    const v = turned(u, p, cos, sin);
    const residual = plus(turned(Ku, Kp, cos, sin), times(minus(potentialOf(v), mu), v));
    return integrate(times(residual, minus(times(cos, p), times(sin, u))));
  });

  // Kp is not needed until the next direction has been chosen.
  const inputs = { symbol, W, r, z, work: Kp };
  const [combined, layered] = [combinedPreconditioner(context, inputs), layeredPreconditioner(context, inputs, trap)];

  function finite(energy: number): number {
    if (Number.isFinite(energy)) return energy;
    throw energyError(problem);
  }

  function solvePoisson(angle: number): void {
    if (phi) poisson.solveDensity(phi, setDensity.work(Math.cos(angle), Math.sin(angle)));
  }

  return {
    r,
    phi,
    applyKinetic: (target, source, before) => symbol.multiply(target, source, { before }),

    evaluate() {
      solvePoisson(0);
      const [mass, ...energies] = measure();
      const [kinetic, potential, height, selfEnergy] = energies.map((energy) => energy / mass);
      const interaction = finite(potential) - height - selfEnergy;
      const mu = kinetic + potential;
      const [rr, rz] = setResidual(mu);
      return {
        mu,
        kinetic,
        interaction,
        scale: lowestMode + kinetic + Math.abs(interaction) + Math.abs(selfEnergy),
        rr,
        rz,
      };
    },

    slope(angle, mu) {
      solvePoisson(angle);
      return finite(measureSlope(Math.cos(angle), Math.sin(angle), mu)[0]);
    },

    precondition: ({ mu, scale }, isLayered) => (isLayered ? layered : combined)(mu, scale),
  };
}
