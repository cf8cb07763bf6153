import type { Address } from "../../backend/memory.js";
import type { Complex } from "../../complex.js";
import type { Team } from "../../parallel/team.js";
import type { ImplicitSystem } from "../implicit-system.js";

/** The centre, a neighbour along x, a neighbour along y, and a corner. */
export type Weights = readonly [Complex, Complex, Complex, Complex];

export const WEIGHTS_BYTES = 64;

/** The stencil of  mass M + laplacian A. */
export function weightsOf({ axes, space }: ImplicitSystem, mass: Complex, laplacian: Complex): Weights {
  // Each factor is a pair (centre, side).
  const l = space === "compact" ? [10 / 12, 1 / 12] : [1, 0];
  const [dx, dy] = axes.map(({ spacing }) => [-2 / spacing ** 2, 1 / spacing ** 2]);
  const at = (j: number, k: number): Complex => {
    const [m, a] = [l[j] * l[k], dx[j] * l[k] + l[j] * dy[k]];
    return { re: mass.re * m + laplacian.re * a, im: mass.im * m + laplacian.im * a };
  };
  return [at(0, 0), at(1, 0), at(0, 1), at(1, 1)];
}

/** The stencil of K where W has one value. */
export function matrixWeights(system: ImplicitSystem, potential: Complex): Weights {
  const { weight, kinetic } = system;
  const mass = { re: 1 - weight * potential.im, im: weight * potential.re };
  return weightsOf(system, mass, { re: 0, im: -kinetic * weight });
}

/** A factory. Gives each thread the stencils, one after another, as the kernels read them. */
export function storeWeights(team: Team, ...stencils: Weights[]): Address {
  const address = team.scratch(stencils.length * WEIGHTS_BYTES);
  const values = stencils.flat().flatMap(({ re, im }) => [re, im]);
  team.setUp(() => team.doubles(address, values.length).set(values));
  return address;
}
