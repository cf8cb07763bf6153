// The equation as a list of terms:
//
//   i u_t = w(k) u + W u + f + i Q(u),   w = a k^2 + D(k),   W = V + b_L L + g(rho) + b_P Phi.
//
// Schemes, invariants and warnings ask the list. None of them adds terms up by itself.

import type { Complex } from "../complex.js";
import { plus, type Real, type RealValue, real, times } from "../fields/algebra.js";
import { antiderivative, meanValue } from "../fields/formulas/antiderivative.js";
import { square } from "../fields/formulas/graph.js";
import { lower } from "../fields/formulas/lower.js";
import { constantOf } from "../problem/components.js";
import { evaluate } from "../problem/formula/evaluate.js";
import type { Formula } from "../problem/formula/expression.js";
import type { Equation, FieldSource, Problem } from "../problem/problem.js";
import { dependsOnTime, isComplex } from "./features.js";

/** What a term may depend on, besides the coordinates. */
export interface Local {
  t: Real;
  rho?: RealValue;
  /** Phi */
  phi?: RealValue;
  /** L */
  longWave?: RealValue;
  /** Im(conj(u) u_x) */
  current?: Real;
}

export type Invariant = "mass" | "energy";

/** A term is a symbol in k (`frequency`), pointwise (`potential`, `source`), or nonlocal through a field of its own. */
export interface Term {
  name: keyof Equation;
  /** Its share of w(k). */
  frequency?(k: number): number;
  /** Its share of W. */
  potential?(at: Local): Complex<Real>;
  /** Present if that share follows the density: its mean over the densities from p to q, with Phi that of their middle. */
  meanPotential?(p: Real, q: Real, at: Local): Real;
  source?(t: Real): Complex<Real>;
  /** Its densities, where they are pointwise. The operators give the rest. */
  energy?(at: Local): Real;
  momentum?(at: Local): Real;
  /** What the equation no longer conserves with it. */
  breaks: readonly Invariant[];
}

const realValued = (re: Real): Complex<Real> => ({ re, im: 0 });
const breaksEnergyIf = (condition: unknown): Invariant[] => (condition ? ["energy"] : []);

function needed(at: Local, name: keyof Local): Real {
  const value = at[name];
  if (value === undefined) throw new Error(`a term of the equation needs ${name}`);
  return real(value);
}

function potentialTerm(potential: FieldSource): Term {
  return {
    name: "potential",
    potential: ({ t }) => lower(potential, { t }),
    energy: (at) => times(lower(potential, { t: at.t }).re, needed(at, "rho")),
    breaks: isComplex(potential) ? ["mass", "energy"] : breaksEnergyIf(dependsOnTime(potential)),
  };
}

/** Its energy is G(rho), where G' = g and G(0) = 0. */
export function nonlinearTerm(formula: Formula): Term {
  const g = (rho: Real, t: Real): Real => lower(formula, { rho, t }).re;
  return {
    name: "nonlinearity",
    potential: (at) => realValued(g(needed(at, "rho"), at.t)),
    meanPotential: (p, q, { t }) => meanValue(g, p, q, t),
    energy: (at) => antiderivative(g, needed(at, "rho"), at.t),
    breaks: breaksEnergyIf(dependsOnTime(formula)),
  };
}

function poissonTerm({ coupling }: NonNullable<Equation["poisson"]>): Term {
  const potential = (at: Local): Real => times(lower(coupling, { t: at.t }).re, needed(at, "phi"));
  // Phi is linear in the density, so its mean is its value at the middle.
  return {
    name: "poisson",
    potential: (at) => realValued(potential(at)),
    meanPotential: (_p, _q, at) => potential(at),
    breaks: [],
  };
}

/** L_t = c rho_x. The sum of rho times its central difference is zero, so the energy holds for L on half steps too. */
function longWaveTerm({ coupling, drive }: NonNullable<Equation["longWave"]>, { axes }: Problem): Term {
  return {
    name: "longWave",
    potential: (at) => realValued(times(coupling, needed(at, "longWave"))),
    energy: (at) => times(coupling, times(needed(at, "longWave"), needed(at, "rho"))),
    momentum: (at) => (drive === 0 ? 0 : times(-coupling / (2 * drive), square(needed(at, "longWave")))),
    breaks: breaksEnergyIf(axes[0].boundary === "neumann"),
  };
}

/** Q = s1 rho u_x + s2 rho_x u, which steepening.ts gives. */
function steepeningTerm([s1, s2]: readonly number[], { kinetic, raman, dispersion, potential }: Equation): Term {
  const c = s1 + 2 * s2;
  // Without a kinetic term these corrections do not exist.
  const ratio = kinetic === 0 ? 0 : s2 / kinetic;
  return {
    name: "steepening",
    energy: (at) =>
      times(
        needed(at, "rho"),
        plus(times(-c / 2, needed(at, "current")), times((ratio * c) / 6, square(needed(at, "rho")))),
      ),
    momentum: (at) => times(-ratio / 2, square(needed(at, "rho"))),
    breaks: raman ? ["mass", "energy"] : breaksEnergyIf(dispersion || potential),
  };
}

function termsOf(problem: Problem): Term[] {
  const { kinetic, dispersion, potential, longWave, nonlinearity, poisson, source, steepening, raman } =
    problem.equation;
  const terms: (Term | undefined)[] = [
    { name: "kinetic", frequency: (k) => kinetic * k * k, breaks: [] },
    dispersion && { name: "dispersion", frequency: (k) => evaluate(dispersion.tree, { k }).re, breaks: [] },
    potential && potentialTerm(potential),
    longWave && longWaveTerm(longWave, problem),
    nonlinearity && nonlinearTerm(nonlinearity),
    poisson && poissonTerm(poisson),
    source && { name: "source", source: (t) => lower(source, { t }), breaks: ["mass", "energy"] },
    steepening && steepeningTerm(steepening.map(constantOf), problem.equation),
    // It acts through the density that g and Q see: raman.ts.
    raman && { name: "raman", breaks: ["energy"] },
  ];
  return terms.filter((term) => term !== undefined);
}

/** Sums over a list of terms. They are expressions, which allocate nothing. */
export class Terms {
  constructor(readonly list: readonly Term[]) {}

  static of(problem: Problem): Terms {
    return new Terms(termsOf(problem));
  }

  /** g and b_P Phi, which follow the density. */
  get nonlinear(): Terms {
    return new Terms(this.list.filter((term) => term.meanPotential));
  }

  /** All the others. */
  get linear(): Terms {
    return new Terms(this.list.filter((term) => !term.meanPotential));
  }

  only(...names: Term["name"][]): Terms {
    return new Terms(this.list.filter(({ name }) => names.includes(name)));
  }

  /** w(k) */
  readonly frequency = (k: number): number => this.list.reduce((sum, term) => sum + (term.frequency?.(k) ?? 0), 0);

  /** W */
  potential(at: Local): Complex<Real> {
    return plus(realValued(0), ...this.list.map((term) => term.potential?.(at) ?? 0));
  }

  /** The mean of Re W over the densities from p to q. `at` has the Phi of their middle. */
  meanPotential(p: Real, q: Real, at: Local): Real {
    return plus(0, ...this.list.map((term) => term.meanPotential?.(p, q, at) ?? term.potential?.(at).re ?? 0));
  }

  /** f */
  source(t: Real): Complex<Real> {
    return plus(realValued(0), ...this.list.map((term) => term.source?.(t) ?? 0));
  }

  energy(at: Local): Real {
    return plus(0, ...this.list.map((term) => term.energy?.(at) ?? 0));
  }

  momentum(at: Local): Real {
    return plus(0, ...this.list.map((term) => term.momentum?.(at) ?? 0));
  }

  conserves(invariant: Invariant): boolean {
    return this.list.every(({ breaks }) => !breaks.includes(invariant));
  }
}
