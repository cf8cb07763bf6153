import { cross, density, plus } from "../fields/algebra.js";
import { complexField, type Level, type RealField } from "../fields/field.js";
import { compilePass, integrate } from "../fields/pass.js";
import type { Image, LinearInvariants } from "../operators/linear.js";
import type { Poisson } from "../operators/poisson/poisson.js";
import { isZero, substituted } from "../problem/formula/nodes.js";
import { isComputed } from "../problem/formula/variables.js";
import type { Equation } from "../problem/problem.js";
import { reportsEnergy, selfFieldsOf } from "./conservation.js";
import type { Context } from "./context.js";
import { createNonlocal, type Nonlocal } from "./nonlocal.js";
import type { Terms } from "./terms.js";

export interface Observation {
  /**
   * The scheme's own discrete forms, under the same names each time: `energy` if there is one, `momentum_x` and so on. `mass` and
   * `mass_<component>` are taken from the outputs, unless they are given here.
   */
  invariants: Record<string, number>;
  /** For spectral schemes: the share of the mass in the top sixth of the wavenumbers, on the worst axis. */
  spectralTail?: number;
  /** For elements, by axis: the share of the mass in the highest degree of the cells' polynomials. */
  highestDegree?: number[];
}

const ENERGIES = ["energy", "chemical_potential"];

/** Schemes see H over hbar, so their energies are frequencies. */
export function inUnitsOfH({ hbar = 1 }: Equation, invariants: Observation["invariants"]): Observation["invariants"] {
  return Object.fromEntries(
    Object.entries(invariants).map(([name, value]) => [name, ENERGIES.includes(name) ? hbar * value : value]),
  );
}

/** The fields at one time, as far as the equation has them. */
export interface Observed {
  u: Level;
  longWave?: RealField;
  /** `phi` is left with the potential of u. */
  poisson?: Poisson & { phi: RealField };
  /** The fields with a kernel, by name. They must be those of u when the invariants are taken. */
  kernelFields?: Readonly<Record<string, RealField>>;
  /** u_x, where steepening needs it. */
  gradient?: Image;
}

/**
 * A factory for the kernel fields of u = 0, where they are not 0, as with of = "rho - 1". That part of a field acts like a
 * potential, so it is added once more before the energy halves the field.
 */
function createFieldsOfNothing(context: Context): Nonlocal | undefined {
  const { team, mesh, problem } = context;
  const kernels = selfFieldsOf(problem.equation).filter(
    ({ of }) => !isZero(of.variables.filter(isComputed).reduce((tree, name) => substituted(tree, name, 0), of.tree)),
  );
  if (kernels.length === 0) return undefined;
  const equation = { ...problem.equation, kernels, poisson: undefined };
  const zero = complexField(team, mesh);
  return createNonlocal(
    { ...context, problem: { ...problem, equation } },
    equation.components.map(() => zero),
  );
}

/** A factory. Gives a collective that adds the terms' shares at time t to those of the linear operator. */
export function createInvariants(
  context: Context,
  { u, longWave, poisson, kernelFields = {}, gradient }: Observed,
  ofLinearPart: (u: Level, t: number) => LinearInvariants,
  terms: Terms = context.terms,
): (t: number) => Observation {
  const hasEnergy = reportsEnergy(context.problem);
  const empty = hasEnergy ? createFieldsOfNothing(context) : undefined;
  const named = Object.fromEntries(
    Object.entries(kernelFields).map(([name, field]) => [name, plus(field, empty?.fields[name] ?? 0)]),
  );
  const integrals = compilePass(
    context,
    (t) => {
      const at = { t, u, rho: density(u), longWave, named, current: gradient && cross(u, gradient.values) };
      return [
        integrate(hasEnergy ? terms.energy(at) : 0),
        integrate(terms.momentum(at)),
        longWave && integrate(longWave),
      ];
    },
    { once: true },
  );

  return (t) => {
    const linear = ofLinearPart(u, t);
    gradient?.update();
    empty?.update(t);
    const [energy, momentum, longWaveMass] = integrals(t);
    poisson?.solve(poisson.phi, u);
    const invariants: Record<string, number> = {};
    if (hasEnergy) invariants.energy = linear.energy + energy + (poisson?.energy(poisson.phi, u, t) ?? 0);
    for (const [axis, { name }] of context.problem.axes.entries())
      invariants[`momentum_${name}`] = linear.momentum[axis];
    invariants.momentum_x += momentum;
    if (linear.angularMomentum !== undefined) invariants.angular_momentum = linear.angularMomentum;
    if (longWave) invariants.long_wave_mass = longWaveMass;
    return { invariants, spectralTail: linear.spectralTail };
  };
}
