import { complexField, type Field, REAL_BYTES, realField, segmentAddress } from "../../fields/field.js";
import { SEGMENT_POINTS, type Segment } from "../../fields/mesh.js";
import { createSpectral } from "../../operators/spectral/spectral.js";
import type { Context } from "../scheme.js";

export interface ExactWave {
  /** b */
  coupling: number;
  /** L, at the time of the short waves: both state and output. */
  field: Field;
  /** The mean of L over the last `flow`, which the short waves' phase needs. */
  mean: Field;
  /** Collective. Advances L over a time s of either sign. */
  flow(components: readonly Field[], s: number): void;
}

/**
 * The long wave within the nonlinear flow of a splitting (Borluk, Muslu and Erbay 2007). That flow keeps rho, so
 * L(s) = L + s c rho_x exactly. The derivative is spectral.
 */
export function createExactWave({ team, problem, mesh }: Context): ExactWave | undefined {
  const { longWave } = problem.equation;
  if (!longWave) return undefined;
  const { density, interleave } = team.kernels("vector");
  const { driveWave } = team.kernels("explicit");
  const [axis] = problem.axes;
  // The density is even about a wall of either kind.
  const spectral = createSpectral(team, [axis.boundary === "periodic" ? axis : { ...axis, boundary: "neumann" }]);
  const derivative = spectral.multiplier(0, (k, mode) => [
    0,
    axis.boundary === "periodic" && 2 * Math.abs(mode) === axis.intervals ? 0 : k,
  ]);
  const field = realField(team, mesh);
  const mean = realField(team, mesh);
  const work = [complexField(team, mesh)];
  const rho = team.scratch(SEGMENT_POINTS * REAL_BYTES);

  function flow(components: readonly Field[], s: number, drive: number): void {
    const before = (segment: Segment): void => {
      for (const [m, u] of components.entries()) density(rho, segmentAddress(u, segment), segment.count, m > 0);
      interleave(segmentAddress(work[0], segment), rho, 0, segment.count);
    };
    const after = (segment: Segment): void => {
      const slope = segmentAddress(work[0], segment);
      driveWave(segmentAddress(field, segment), segmentAddress(mean, segment), s * drive, slope, segment.count);
    };
    spectral.pass(work, work, derivative, { before, after });
  }

  return { coupling: longWave.coupling, field, mean, flow: (components, s) => flow(components, s, longWave.drive) };
}
