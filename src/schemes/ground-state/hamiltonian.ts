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

/** H = K + W with K = -a Lap and W = V + g + b_P Phi, all times the sign of a. The methods are collective. */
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
  { assignment, integral, dot, combine }: Algebra,
  trap: Trap,
  poisson: Poisson | undefined,
): Hamiltonian {
  const { kinetic, nonlinearity } = problem.equation;
  const sign = Math.sign(kinetic);
  const symbol = createRealSymbol(team, problem.axes, (_, k) => sign * kinetic * k * k);
  const lowestMode = sign * kinetic * (Math.PI / Math.max(...problem.axes.map(({ from, to }) => to - from))) ** 2;
  const [residual, local] = [realField(team, mesh), realField(team, mesh)];
  const phi = poisson && realField(team, mesh);

  // Where u is 0 so is g u, even if g is a logarithm.
  const g = (rho: Real): Real => (nonlinearity ? select(rho, multiply(sign, lower(nonlinearity, { rho }).re), 0) : 0);
  const setDensity = assignment(([u]) => square(u));
  const setInteraction = assignment(([u]) => g(square(u)));
  const weighByDensity = integral(([u, values]) => multiply(square(u), values));
  const applyH = assignment(([u, kineticOfU, w]) => add(kineticOfU, multiply(w, u)));
  const damp = assignment(([values, w], [mu, scale]) =>
    multiply(values, sqrt(divide(scale, add(scale, max(subtract(w, mu), 0))))),
  );

  return {
    residual,
    phi,
    applyKinetic: symbol.multiply,

    evaluate(u, kineticOfU) {
      const mass = dot(u, u);
      setInteraction(local, [u]);
      const interaction = weighByDensity(u, local) / mass;
      if (!Number.isFinite(interaction)) {
        throw numericalError("equation.nonlinearity is not finite at a density that the search has reached.");
      }
      combine(local, 1, local, 1, trap.heights);
      let selfEnergy = 0;
      if (phi) {
        setDensity(phi, [u]);
        poisson.solveDensity(phi, phi);
        combine(local, 1, local, sign * poisson.coupling, phi);
        selfEnergy = (poisson.coupling * weighByDensity(u, phi)) / mass;
      }
      applyH(residual, [u, kineticOfU, local]);
      const mu = dot(u, residual) / mass;
      combine(residual, 1, residual, -mu, u);
      const kinetic = dot(u, kineticOfU) / mass;
      return { mu, kinetic, interaction, scale: lowestMode + kinetic + Math.abs(interaction) + Math.abs(selfEnergy) };
    },

    // The combined preconditioner of Antoine, Levitt and Tang (2017): the middle factor tames the short waves, and the
    // outer ones the high ground of the trap.
    precondition(target, { mu, scale }) {
      damp(target, [residual, local], [mu, scale]);
      symbol.solve(target, target, scale);
      damp(target, [target, local], [mu, scale]);
    },
  };
}
