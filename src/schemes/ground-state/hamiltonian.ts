import { numericalError } from "../../errors.js";
import { type Field, realField } from "../../numerics/field.js";
import type { Poisson } from "../../numerics/poisson/poisson.js";
import { add, divide, max, multiply, type Real, select, sqrt, square, subtract } from "../../numerics/terms/graph.js";
import { lower } from "../../numerics/terms/lower.js";
import { createRealSymbol } from "../../numerics/transform/real-symbol.js";
import type { Context } from "../scheme.js";
import type { Algebra } from "./algebra.js";
import type { Trap } from "./trap.js";

/** What is known of a state. Energies are per unit of mass, for the equation with a > 0 and a trap whose floor is 0. */
export interface Evaluation {
  /** <u, H u> / <u, u> */
  mu: number;
  kinetic: number;
  /** The mean of g. */
  interaction: number;
  /** The energies that shape the state: it does not depend on the units, or on a constant added to V. */
  scale: number;
}

/** H = K + W with K = -a Lap and W = V + g + b_P Phi, all times the sign of a. The methods are collective, and may leave assignments waiting. */
export interface Hamiltonian {
  /** H u - mu u, for the state that was evaluated last. */
  residual: Field;
  /** Phi, likewise. */
  phi?: Field;
  applyKinetic(target: Field, source: Field): void;
  evaluate(u: Field, kineticOfU: Field): Evaluation;
  /** Roughly (H - mu + scale)^-1 times the residual. */
  precondition(target: Field, evaluation: Evaluation): void;
}

export function createHamiltonian(
  { team, problem, mesh }: Context,
  { assignment, integrals, combine, take }: Algebra,
  trap: Trap,
  poisson: Poisson | undefined,
): Hamiltonian {
  const { kinetic, nonlinearity } = problem.equation;
  const sign = Math.sign(kinetic);
  const symbol = createRealSymbol(team, problem.axes, (_, k) => sign * kinetic * k * k);
  const lowestMode = sign * kinetic * (Math.PI / Math.max(...problem.axes.map(({ from, to }) => to - from))) ** 2;
  const [residual, local] = [realField(team, mesh), realField(team, mesh)];
  const phi = poisson && realField(team, mesh);
  const coupling = sign * (poisson?.coupling ?? 0);

  // Where u is 0 so is g u, even if g is a logarithm.
  const g = (rho: Real): Real => (nonlinearity ? select(rho, multiply(sign, lower(nonlinearity, { rho }).re), 0) : 0);
  const setDensity = assignment(([u]) => square(u));
  const setInteraction = assignment(([u]) => g(square(u)));
  const setResidual = assignment(([u, kineticOfU, w], [mu]) => add(kineticOfU, multiply(subtract(w, mu), u)));
  const measure = integrals(([u, kineticOfU, ...potentials]) => [
    square(u),
    multiply(u, kineticOfU),
    ...potentials.slice(0, phi ? 3 : 2).map((potential) => multiply(square(u), potential)),
  ]);
  const damp = assignment(([values, w], [mu, scale]) =>
    multiply(values, sqrt(divide(scale, add(scale, max(subtract(w, mu), 0))))),
  );

  return {
    residual,
    phi,
    applyKinetic: (target, source) => symbol.multiply(target, source, { before: take() }),

    evaluate(u, kineticOfU) {
      if (phi) {
        setDensity(phi, [u]);
        poisson.solveDensity(phi, phi, take());
      }
      setInteraction(local, [u]);
      const [mass, ...energies] = measure(u, kineticOfU, local, trap.heights, ...(phi ? [phi] : []));
      const [kinetic, interaction, height, meanPhi = 0] = energies.map((energy) => energy / mass);
      if (!Number.isFinite(interaction)) {
        throw numericalError("equation.nonlinearity is not finite at a density that the search has reached.");
      }
      const selfEnergy = coupling * meanPhi;
      const mu = kinetic + interaction + height + selfEnergy;
      combine(local, 1, local, 1, trap.heights);
      if (phi) combine(local, 1, local, coupling, phi);
      setResidual(residual, [u, kineticOfU, local], [mu]);
      return { mu, kinetic, interaction, scale: lowestMode + kinetic + Math.abs(interaction) + Math.abs(selfEnergy) };
    },

    // The combined preconditioner of Antoine, Levitt and Tang (2017): the middle factor tames the short waves, and the
    // outer ones the high ground of the trap.
    precondition(target, { mu, scale }) {
      damp(target, [residual, local], [mu, scale]);
      symbol.solve(target, target, scale, { before: take() });
      damp(target, [target, local], [mu, scale]);
    },
  };
}
