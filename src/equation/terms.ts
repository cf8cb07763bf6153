// The equation as a list of terms. For component m,
//
//   i u_t = (1 - i damping) H + f,   H = a (-i grad - A)^2 u + D(k) u - Omega Lz u + W u + i Q(u) + C,
//   W = V + b_L L + g + b_P Phi,     C = a formula of the components + the sum over n of S_n(k) u_n.
//
// Schemes, invariants and warnings ask the list. None of them adds terms up by itself. What the whole conserves is in
// conservation.ts.

import type { Complex } from "../complex.js";
import { over, plus, type Real, times } from "../fields/algebra.js";
import { antiderivative, meanValue } from "../fields/formulas/antiderivative.js";
import { square } from "../fields/formulas/graph.js";
import { lower } from "../fields/formulas/lower.js";
import { isShared } from "../problem/components.js";
import { evaluate } from "../problem/formula/evaluate.js";
import type { Formula } from "../problem/formula/expression.js";
import { isComputed } from "../problem/formula/variables.js";
import type {
  Coefficient,
  ComponentTerms,
  Equation,
  FieldSource,
  Problem,
  SpectralCoupling,
} from "../problem/problem.js";
import { couplingEnergy, nonlinearEnergy, potentialEnergy } from "./energy.js";
import { dependsOnTime, isComplex } from "./features.js";
import { componentsAt, densitiesAt, givenAt, type Local, needed, type Wave, wavenumbersAt } from "./local.js";

export type { Local, Wave };

/** A term is a symbol in k, pointwise (`potential`, `source`, `coupling`), or nonlocal through a field of its own. */
export interface Term {
  name: keyof Equation | keyof ComponentTerms;
  /** The component in whose equation it stands. Absent if it stands in all alike. */
  component?: number;
  /** Its share of a k^2 + D, the symbol of the component itself. */
  symbol?(at: Wave): Complex<Real>;
  /** The same as a number, along one axis. Present if it is real, fixed in time, and a sum over the axes. */
  frequency?(k: number): number;
  /** S_n, for another component n. */
  crossSymbol?: { from: number; at(at: Wave): Complex<Real> };
  /** Its share of W. */
  potential?(at: Local): Complex<Real>;
  /** Present if that share follows the density: its mean over the densities from p to q, with Phi that of their middle. */
  meanPotential?(p: Real, q: Real, at: Local): Real;
  source?(at: Local): Complex<Real>;
  /** Its share of C, point by point. */
  coupling?(at: Local): Complex<Real>;
  /** Its densities, where they are pointwise. The operators give the rest. */
  energy?(at: Local): Real;
  momentum?(at: Local): Real;
}

const realValued = (re: Real): Complex<Real> => ({ re, im: 0 });

/** Whether it uses a value that the run works out, besides those that are `allowed`. */
const usesComputed = (source: FieldSource | Coefficient, ...allowed: string[]): boolean =>
  typeof source === "object" &&
  source.kind === "formula" &&
  source.variables.some((name) => isComputed(name) && !allowed.includes(name));

function kineticTerm(a: Coefficient, { axes }: Problem): Term {
  const squared = ({ wavenumbers }: Wave): Real =>
    plus(...axes.map(({ name }) => square(wavenumbers[`k${name}`] as Real)));
  return {
    name: "kinetic",
    symbol: (at) => realValued(times(lower(a, givenAt(at)).re, squared(at))),
    frequency: typeof a === "number" ? (k) => a * k * k : undefined,
  };
}

function dispersionTerm(dispersion: Formula, { axes }: Problem): Term {
  const isPlain =
    axes.length === 1 && !isComplex(dispersion) && !dependsOnTime(dispersion) && !usesComputed(dispersion);
  return {
    name: "dispersion",
    symbol: (at) => lower(dispersion, wavenumbersAt(at)),
    frequency: isPlain ? (k) => evaluate(dispersion.tree, { k }).re : undefined,
  };
}

function spectralCouplingTerm({ component: from, symbol }: SpectralCoupling, component: number): Term {
  const at = (wave: Wave): Complex<Real> => lower(symbol, wavenumbersAt(wave));
  const share = from === component ? { symbol: at } : { crossSymbol: { from, at } };
  return { name: "spectralCouplings", component, ...share };
}

function potentialTerm(potential: FieldSource, equation: Equation, component?: number): Term {
  return {
    name: "potential",
    potential: (at) => lower(potential, givenAt(at)),
    energy: (at) => potentialEnergy(equation, potential, at, component),
  };
}

/** For a real g of the total density, in all components alike. Its energy is G(rho), where G' = g and G(0) = 0. */
export function nonlinearTerm(formula: Formula): Term {
  const g = (rho: Real, t: Real): Real => lower(formula, { rho, t }).re;
  return {
    name: "nonlinearity",
    potential: (at) => realValued(g(needed(at, "rho"), at.t)),
    meanPotential: (p, q, { t }) => meanValue(g, p, q, t),
    energy: (at) => antiderivative(g, needed(at, "rho"), at.t),
  };
}

function generalNonlinearTerm(formula: Formula, equation: Equation, component?: number): Term {
  return {
    name: "nonlinearity",
    potential: (at) => lower(formula, densitiesAt(equation.components, at)),
    energy: (at) => nonlinearEnergy(equation, formula, at, component),
  };
}

function poissonTerm({ coupling }: NonNullable<Equation["poisson"]>): Term {
  const potential = (at: Local): Real => times(lower(coupling, { t: at.t }).re, needed(at, "phi"));
  // Phi is linear in the density, so its mean is its value at the middle.
  return {
    name: "poisson",
    potential: (at) => realValued(potential(at)),
    meanPotential: (_p, _q, at) => potential(at),
  };
}

/** L_t = c rho_x. The sum of rho times its central difference is zero, so the energy holds for L on half steps too. */
function longWaveTerm({ coupling, drive }: NonNullable<Equation["longWave"]>): Term {
  return {
    name: "longWave",
    potential: (at) => realValued(times(coupling, needed(at, "longWave"))),
    energy: (at) => times(coupling, times(needed(at, "longWave"), needed(at, "rho"))),
    momentum: (at) => (drive === 0 ? 0 : times(-coupling / (2 * drive), square(needed(at, "longWave")))),
  };
}

/** Q = s1 rho u_x + s2 rho_x u, which steepening.ts gives. */
function steepeningTerm(coefficients: readonly [Coefficient, Coefficient], { kinetic }: Equation): Term {
  // Without one constant kinetic term these corrections do not exist.
  const hasCorrections = kinetic !== 0 && !Number.isNaN(kinetic);
  function weights({ t }: Local): { c: Real; ratio: Real } {
    const [s1, s2] = coefficients.map((s) => lower(s, { t }).re);
    return { c: plus(s1, times(2, s2)), ratio: hasCorrections ? over(s2, kinetic) : 0 };
  }
  return {
    name: "steepening",
    energy(at) {
      const [{ c, ratio }, rho] = [weights(at), needed(at, "rho")];
      return times(rho, plus(times(-1 / 2, c, needed(at, "current")), times(over(times(ratio, c), 6), square(rho))));
    },
    momentum: (at) => times(-1 / 2, weights(at).ratio, square(needed(at, "rho"))),
  };
}

function termsOf(problem: Problem): Term[] {
  const { equation } = problem;
  const { components, byComponent, longWave, poisson, steepening, raman, rotation, vectorPotential, damping } =
    equation;

  /** One term if all components share it, and else one for each that has it. */
  function each<Name extends Exclude<keyof ComponentTerms, "spectralCouplings">>(
    name: Name,
    create: (given: NonNullable<ComponentTerms[Name]>, component?: number) => Term,
  ): Term[] {
    const isForAll = name !== "coupling" && isShared(byComponent, name);
    return byComponent.slice(0, isForAll ? 1 : undefined).flatMap(({ [name]: given }, m) => {
      const component = isForAll ? undefined : m;
      return given === undefined ? [] : [{ ...create(given, component), component }];
    });
  }

  const terms: (Term | undefined)[] = [
    ...each("kinetic", (a) => kineticTerm(a, problem)),
    ...each("dispersion", (dispersion) => dispersionTerm(dispersion, problem)),
    ...each("potential", (V, component) => potentialTerm(V, equation, component)),
    longWave && longWaveTerm(longWave),
    ...each("nonlinearity", (g, component) =>
      component === undefined && !isComplex(g) && !usesComputed(g, "rho")
        ? nonlinearTerm(g)
        : generalNonlinearTerm(g, equation, component),
    ),
    poisson && poissonTerm(poisson),
    ...each("source", (f) => ({ name: "source", source: (at) => lower(f, givenAt(at)) })),
    steepening && steepeningTerm(steepening, equation),
    // It acts through the density that g and Q see: raman.ts.
    raman && { name: "raman" },
    ...each("coupling", (C, component = 0) => ({
      name: "coupling",
      coupling: (at) => lower(C, componentsAt(components, at)),
      energy: (at) => couplingEnergy(equation, C, at, component),
    })),
    ...byComponent.flatMap(({ spectralCouplings = [] }, m) =>
      spectralCouplings.map((coupling) => spectralCouplingTerm(coupling, m)),
    ),
    // hamiltonian.ts applies these two, and the steppers the damping.
    rotation && { name: "rotation" },
    vectorPotential && { name: "vectorPotential" },
    damping ? { name: "damping" } : undefined,
  ];
  return terms.filter((term) => term !== undefined);
}

const followsDensity = (term: Term): boolean => term.name === "poisson" || term.name === "nonlinearity";

/**
 * Sums over a list of terms. They are expressions, which allocate nothing. The symbol, W, f and C belong to one component,
 * so unless all components share them, ask `component(m)` for them.
 */
export class Terms {
  constructor(readonly list: readonly Term[]) {}

  static of(problem: Problem): Terms {
    return new Terms(termsOf(problem));
  }

  /** Those in the equation of component m. */
  component(m: number): Terms {
    return new Terms(this.list.filter(({ component = m }) => component === m).map(({ component: _, ...term }) => term));
  }

  /** g and b_P Phi, which follow the density. */
  get nonlinear(): Terms {
    return new Terms(this.list.filter(followsDensity));
  }

  /** All the others. */
  get linear(): Terms {
    return new Terms(this.list.filter((term) => !followsDensity(term)));
  }

  only(...names: Term["name"][]): Terms {
    return new Terms(this.list.filter(({ name }) => names.includes(name)));
  }

  without(...names: Term["name"][]): Terms {
    return new Terms(this.list.filter(({ name }) => !names.includes(name)));
  }

  /** Whether `frequency` is the whole symbol. */
  get hasFrequency(): boolean {
    return this.list.every(
      ({ symbol, crossSymbol, frequency, component }) =>
        !(symbol || crossSymbol) || (frequency && component === undefined),
    );
  }

  /** a k^2 + D along one axis, as a number. */
  readonly frequency = (k: number): number => {
    if (!this.hasFrequency) throw new Error("the symbol is no plain function of one wavenumber");
    return this.list.reduce((sum, term) => sum + (term.frequency?.(k) ?? 0), 0);
  };

  /** a k^2 + D, and S of the component itself. */
  symbol(at: Wave): Complex<Real> {
    return this.sum((term) => term.symbol?.(at));
  }

  /** S of another component. */
  crossSymbol(from: number, at: Wave): Complex<Real> {
    return this.sum(({ crossSymbol }) => (crossSymbol?.from === from ? crossSymbol.at(at) : undefined));
  }

  /** W */
  potential(at: Local): Complex<Real> {
    return this.sum((term) => term.potential?.(at));
  }

  /** The mean of Re W over the densities from p to q. `at` has the Phi of their middle. */
  meanPotential(p: Real, q: Real, at: Local): Real {
    return this.sum((term) => term.meanPotential?.(p, q, at) ?? term.potential?.(at).re).re;
  }

  /** f, at a time or with the fields and noises too. */
  source(at: Real | Local): Complex<Real> {
    return this.sum((term) => term.source?.(typeof at === "object" && "t" in at ? at : { t: at }));
  }

  /** The pointwise part of C. */
  coupling(at: Local): Complex<Real> {
    return this.sum((term) => term.coupling?.(at));
  }

  /** Of all components together, if the equation has an energy. `named` has the kernel fields as they are. */
  energy(at: Local): Real {
    return plus(0, ...this.list.map((term) => term.energy?.(at) ?? 0));
  }

  momentum(at: Local): Real {
    return plus(0, ...this.list.map((term) => term.momentum?.(at) ?? 0));
  }

  private sum(shareOf: (term: Term) => Real | Complex<Real> | undefined): Complex<Real> {
    const shares = this.list.map((term) => {
      const share = shareOf(term);
      if (share !== undefined && term.component !== undefined)
        throw new Error(`the term ${term.name} differs between the components`);
      return share ?? 0;
    });
    return plus(realValued(0), ...shares);
  }
}
