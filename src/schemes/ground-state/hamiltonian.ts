import { density, minus, overlap, plus, type Real, times, type Values } from "../../fields/algebra.js";
import { realField } from "../../fields/field.js";
import { assign, integrate } from "../../fields/pass.js";
import { energyError } from "./failure.js";
import type { Kinetic } from "./kinetic.js";
import { compileOnLists, createFields, type Fields, type Numbers, type Search, spheresOf, total } from "./lists.js";
import type { Pointwise } from "./pointwise.js";
import { createPreconditioner, type Preconditioner } from "./preconditioner.js";

/** The fields of the search: the state u and the direction p, each with K times it, and the preconditioned residual. */
export type SearchFields = Record<"u" | "Ku" | "p" | "Kp" | "z", Fields>;

/** What is known of a state, mostly by sphere. Energies are per unit of mass, for the equation times the sign. */
export interface Evaluation {
  /** <u, H u> / <u, u>, by component, and from the floor of that component's trap. */
  mu: Numbers;
  kinetic: Numbers;
  /** The mean of the trap's heights. */
  height: Numbers;
  /** The mean of g, with the couplings and the fields with a kernel. */
  interaction: Numbers;
  /** The energies that shape the state: it does not depend on the units, or on a constant added to V. */
  scale: Numbers;
  /** <r, r> */
  rr: Numbers;
  /** <r, z>, over all spheres. */
  rz: number;
}

/** H = K + W + C. The methods are collective. */
export interface Hamiltonian {
  /** H u - mu u, for the state that was evaluated last, unless a slope has been taken since. */
  r: Fields;
  evaluate(): Evaluation;
  /**
   * <H v - mu v, dv/dangle> at v = cos(angle) u + sin(angle) p, by component. The two are orthogonal on each sphere, so
   * u's own `mu` will do.
   */
  slopes(angles: Numbers, mu: Numbers): Numbers;
  /** Sets z = P r, where P is roughly (H - mu + scale)^-1. */
  preconditioner: Preconditioner;
}

export const turned = (a: Values, b: Values, cos: Real[], sin: Real[]): Values => plus(times(cos, a), times(sin, b));

export function createHamiltonian(
  search: Search,
  { u, Ku, p, Kp, z }: SearchFields,
  kinetic: Kinetic,
  { traps, nonlocal, follow, selfField, potentials, couplings }: Pointwise,
): Hamiltonian {
  const { team, problem, mesh, bands, goal } = search;
  const { gather, spread } = spheresOf(search);
  const r = createFields(search);
  const W = u.map(() => realField(team, mesh));

  const measure = compileOnLists(search, () => [
    assign(W, potentials(u)),
    couplings(u).map((coupling, m) => [
      integrate(density(u[m])),
      integrate(overlap(u[m], Ku[m])),
      [W[m], traps[m].heights, selfField].map((potential) => integrate(times(density(u[m]), potential))),
      integrate(problem.equation.byComponent[m].coupling ? overlap(u[m], coupling) : 0),
    ]),
  ]);
  const setResidual = compileOnLists(search, (mu) => [
    assign(r, plus(Ku, times(minus(W, mu), u), couplings(u))),
    r.map((own, m) => [integrate(density(own)), integrate(overlap(own, z[m]))]),
  ]);
  const setTrial = compileOnLists(search, (cos, sin) => assign(r, turned(u, p, cos, sin)));
  const measureSlopes = compileOnLists(search, (cos, sin, mu) => {
    const v = turned(u, p, cos, sin);
    const residual = plus(turned(Ku, Kp, cos, sin), times(minus(potentials(v), mu), v), couplings(v));
    return minus(times(cos, p), times(sin, u)).map((tangent, m) => integrate(overlap(residual[m], tangent)));
  });
  // Kp is not needed until the next direction has been chosen.
  const preconditioner = createPreconditioner(search, { kinetic, traps, W, r, z, work: Kp });

  function finite(energies: Numbers): Numbers {
    if (energies.every(Number.isFinite)) return energies;
    throw energyError(problem);
  }

  function evaluate(): Evaluation {
    if (!nonlocal.isEmpty) follow(u);
    const [masses, ...integrals] = measure();
    const lowestFloor = Math.min(...traps.map(({ floor }) => floor));
    const offsets = traps.map(({ floor }) => (goal.masses ? 0 : floor - lowestFloor));
    const mass = gather(masses);
    const mean = (list: Numbers): Numbers => gather(list).map((energy, sphere) => energy / mass[sphere]);
    const [kinetic, potential, height, selfEnergy, coupling] = integrals.map(mean);
    const offset = mean(offsets.map((each, m) => each * masses[m]));
    const interaction = finite(potential.map((each, at) => each - height[at] - selfEnergy[at] + coupling[at]));
    const level = spread(kinetic.map((each, at) => each + potential[at] + coupling[at] + offset[at]));
    const mu = level.map((each, m) => each - offsets[m]);
    const [rr, rz] = setResidual(mu);
    const scale = kinetic.map(
      (each, at) =>
        bands.lowestMode + Math.abs(each) + Math.abs(interaction[at]) + Math.abs(selfEnergy[at]) + bands.depth,
    );
    return { mu, kinetic, height, interaction, scale, rr: gather(rr), rz: total(rz) };
  }

  return {
    r,
    evaluate,
    slopes(angles, mu) {
      const [cos, sin] = [angles.map(Math.cos), angles.map(Math.sin)];
      if (!nonlocal.isEmpty) follow(r, setTrial.work(cos, sin));
      return finite(measureSlopes(cos, sin, mu)[0]);
    },
    preconditioner,
  };
}
