import type { Address } from "../../backend/memory.js";
import { createSums } from "../../parallel/sums.js";
import type { Team } from "../../parallel/team.js";
import { REAL_BYTES } from "../field.js";
import { forEachSegment, type Mesh, rowWeight, type Segment, segmentCount } from "../mesh.js";

/** Gives a collective that integrates real values over the mesh, with its weights and in a fixed order. */
export function createIntegral(team: Team, mesh: Mesh): (integrand: (segment: Segment) => Address) => number {
  const { dot } = team.kernels("vector");
  const sums = createSums(team, segmentCount(mesh), 1);
  const weights = team.allocate(mesh.width * REAL_BYTES);
  team.setUp(() => {
    const values = team.doubles(weights, mesh.width);
    const { from, to } = team.strip(mesh.width);
    for (let index = from; index < to; index++) values[index] = mesh.axes[0].weight(index);
  });
  return (integrand) => {
    forEachSegment(team, mesh, (segment, index) => {
      const alongRow = dot(integrand(segment), weights + segment.start * REAL_BYTES, segment.count);
      sums.set(index, 0, rowWeight(mesh, segment.row) * alongRow);
    });
    return sums.total()[0];
  };
}
