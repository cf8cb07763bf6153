// Self-steepening in 1D: the part Q(u) = s1 rho u_x + s2 rho_x u of u_t. Callers supply u_x, as `gradients`.

import { createDensity } from "../fields/density.js";
import { complexField, type Field, segmentAddress } from "../fields/field.js";
import { add, multiply, rowInput, square } from "../fields/formulas/graph.js";
import { compile, scratchRow } from "../fields/formulas/program.js";
import { createIntegral } from "../fields/integral.js";
import { forEachSegment, type Mesh, type Segment } from "../fields/mesh.js";
import type { Multiplier, Spectral } from "../operators/spectral/spectral.js";
import type { Team } from "../parallel/team.js";
import type { Equation } from "../problem/problem.js";
import { ramanFilter } from "./raman.js";

type Fields = readonly Field[];

/** d/dx of the modes up to `modes` in size. The Nyquist mode has no sign, and so no derivative. */
export function spectralDerivative(spectral: Spectral, modes = Number.POSITIVE_INFINITY): Multiplier {
  const kept = Math.min(modes, (spectral.lines[0].period - 1) / 2);
  return spectral.multiplier(0, (k, mode) => [0, Math.abs(mode) <= kept ? k : 0]);
}

/**
 * Gives a collective that adds Q(u) to the slopes. As in Čiegis, Amiranashvili and Radziunas (2013), rho_x is
 * 2 Re(conj(u) u_x). A Raman response filters both rho and rho_x, and only that needs `spectral`.
 */
export function createSteepening(
  team: Team,
  mesh: Mesh,
  { steepening, raman }: Equation,
  spectral?: Spectral,
): (slopes: Fields, components: Fields, gradients: Fields) => void {
  const { addSteepening, densityAndSlope } = team.kernels("fibre");
  const [s1, s2] = steepening ?? [0, 0];
  const densities = complexField(team, mesh);
  if (raman && !spectral) throw new Error("a Raman response needs a transform");
  const filter = raman && spectral && ramanFilter(spectral, raman);

  return (slopes, components, gradients) => {
    const before = (segment: Segment): void => {
      const at = (field: Field): number => segmentAddress(field, segment);
      for (const [m, u] of components.entries())
        densityAndSlope(at(densities), at(u), at(gradients[m]), segment.count, m > 0);
    };
    const after = (segment: Segment): void => {
      const at = (field: Field): number => segmentAddress(field, segment);
      for (const [m, u] of components.entries())
        addSteepening(at(slopes[m]), at(u), at(gradients[m]), at(densities), s1, s2, segment.count);
    };
    if (filter) return spectral?.pass([densities], [densities], filter, { before, after });
    forEachSegment(team, mesh, (segment) => {
      before(segment);
      after(segment);
    });
    team.barrier();
  };
}

/**
 * Gives a collective for what steepening adds to the invariants. With j = Im(conj(u) u_x) and c = s1 + 2 s2, that is the
 * integral of -s2 rho^2/(2 a) for the momentum, and of -c rho j/2 + s2 c rho^3/(6 a) for the energy.
 */
export function createSteepeningInvariants(
  team: Team,
  mesh: Mesh,
  { steepening, kinetic }: Equation,
): (components: Fields, gradients: Fields) => { momentum: number; energy: number } {
  const { current } = team.kernels("fibre");
  const [s1, s2] = steepening ?? [0, 0];
  const c = s1 + 2 * s2;
  // Without a kinetic term these corrections do not exist.
  const ratio = kinetic === 0 ? 0 : s2 / kinetic;
  const [rho, j] = [rowInput(0), rowInput(1)];
  const program = compile(team, mesh, [
    multiply(-ratio / 2, square(rho)),
    multiply(rho, add(multiply(-c / 2, j), multiply((ratio * c) / 6, square(rho)))),
  ]);
  const integrate = createIntegral(team, mesh);
  const density = createDensity(team);
  const currents = scratchRow(team);

  return (components, gradients) => {
    const [momentum, energy] = [0, 1].map((output) =>
      integrate((segment) => {
        for (const [m, u] of components.entries()) {
          current(currents, segmentAddress(u, segment), segmentAddress(gradients[m], segment), segment.count, m > 0);
        }
        program.rows = [density(components, segment), currents];
        return program.run(segment, 0)[output];
      }),
    );
    return { momentum, energy };
  };
}
