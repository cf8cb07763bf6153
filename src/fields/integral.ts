import type { Address } from "../backend/memory.js";
import { createSums } from "../parallel/sums.js";
import type { Team } from "../parallel/team.js";
import { REAL_BYTES } from "./field.js";
import { forEachSegment, type Mesh, rowWeight, type Segment, segmentCount } from "./mesh.js";

/** Gives a collective that integrates `count` rows of real values over the mesh, with its weights and in a fixed order. */
export function createIntegrals(
  team: Team,
  mesh: Mesh,
  count: number,
): (integrands: (segment: Segment) => readonly Address[]) => number[] {
  const { dot } = team.kernels("vector");
  const sums = createSums(team, segmentCount(mesh), count);
  const weights = team.allocate(mesh.width * REAL_BYTES);
  team.setUp(() => {
    const values = team.doubles(weights, mesh.width);
    const { from, to } = team.strip(mesh.width);
    for (let index = from; index < to; index++) values[index] = mesh.axes[0].weight(index);
  });
  return (integrands) => {
    forEachSegment(team, mesh, (segment, index) => {
      const rows = integrands(segment);
      const weight = rowWeight(mesh, segment.row);
      for (let term = 0; term < count; term++)
        sums.set(index, term, weight * dot(rows[term], weights + segment.start * REAL_BYTES, segment.count));
    });
    return sums.total();
  };
}

export function createIntegral(team: Team, mesh: Mesh): (integrand: (segment: Segment) => Address) => number {
  const integrate = createIntegrals(team, mesh, 1);
  return (integrand) => integrate((segment) => [integrand(segment)])[0];
}
