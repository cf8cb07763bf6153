import type { Context } from "../../equation/context.js";
import { numericalError } from "../../errors.js";
import { type Field, realField } from "../../fields/field.js";
import { add, divide, max, multiply, type Real, select, sqrt, square, subtract } from "../../fields/formulas/graph.js";
import { lower } from "../../fields/formulas/lower.js";
import type { Poisson } from "../../operators/poisson/poisson.js";
import { createRealSymbol } from "../../operators/spectral/real-symbol.js";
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
  /** Phi, likewise, unless a slope has been taken since. */
  phi?: Field;
  applyKinetic(target: Field, source: Field): void;
  evaluate(u: Field, kineticOfU: Field): Evaluation;
  /** <H v - mu v, dv/dangle> at v = cos(angle) u + sin(angle) p. The two are orthogonal, so u's own `mu` will do. */
  slope(angle: number, u: Field, kineticOfU: Field, p: Field, kineticOfP: Field, mu: number): number;
  /** Roughly (H - mu + scale)^-1 times the residual. */
  precondition(target: Field, evaluation: Evaluation): void;
}

const turned = (a: Real, b: Real, cos: Real, sin: Real): Real => add(multiply(cos, a), multiply(sin, b));

function finite(energy: number): number {
  if (Number.isFinite(energy)) return energy;
  throw numericalError("equation.nonlinearity is not finite at a density that the search has reached.");
}

export function createHamiltonian(
  { team, problem, mesh }: Context,
  { assignment, integrals, take }: Algebra,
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
  const w = (u: Real, heights: Real, phi: Real): Real => add(add(heights, g(square(u))), multiply(coupling, phi));
  const setLocal = assignment(([u, heights, phi]) => w(u, heights, phi));
  const setResidual = assignment(([u, kineticOfU, local], [mu]) => add(kineticOfU, multiply(subtract(local, mu), u)));
  const measure = integrals(([u, kineticOfU, local, heights, phi]) => [
    square(u),
    multiply(u, kineticOfU),
    ...[local, heights, multiply(coupling, phi)].map((potential) => multiply(square(u), potential)),
  ]);
  const setTurnedDensity = assignment(([u, p], [cos, sin]) => square(turned(u, p, cos, sin)));
  const measureSlope = integrals(([u, kineticOfU, p, kineticOfP, heights, phi], [cos, sin, mu]) => {
    const v = turned(u, p, cos, sin);
    const r = add(turned(kineticOfU, kineticOfP, cos, sin), multiply(subtract(w(v, heights, phi), mu), v));
    return [multiply(r, subtract(multiply(cos, p), multiply(sin, u)))];
  });
  const potentials = phi ? [trap.heights, phi] : [trap.heights];
  const damp = assignment(([values, local], [mu, scale]) =>
    multiply(values, sqrt(divide(scale, add(scale, max(subtract(local, mu), 0))))),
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
      setLocal(local, [u, ...potentials]);
      const [mass, ...energies] = measure([u, kineticOfU, local, ...potentials]);
      const [kinetic, potential, height, selfEnergy] = energies.map((energy) => energy / mass);
      const interaction = finite(potential) - height - selfEnergy;
      const mu = kinetic + potential;
      setResidual(residual, [u, kineticOfU, local], [mu]);
      return { mu, kinetic, interaction, scale: lowestMode + kinetic + Math.abs(interaction) + Math.abs(selfEnergy) };
    },

    slope(angle, u, kineticOfU, p, kineticOfP, mu) {
      const numbers = [Math.cos(angle), Math.sin(angle), mu];
      if (phi) {
        setTurnedDensity(phi, [u, p], numbers);
        poisson.solveDensity(phi, phi, take());
      }
      return finite(measureSlope([u, kineticOfU, p, kineticOfP, ...potentials], numbers)[0]);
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
