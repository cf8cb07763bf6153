import type { Address } from "../../backend/memory.js";
import { createDensity } from "../../fields/density.js";
import { COMPLEX_BYTES, type Field, REAL_BYTES, segmentAddress } from "../../fields/field.js";
import { scratchRow } from "../../fields/formulas/program.js";
import { SEGMENT_POINTS, type Segment } from "../../fields/mesh.js";
import type { Context } from "../../schemes/scheme.js";
import type { Row } from "./response.js";

/** One step: from the components u at time t to v, which holds the latest iterate. */
export interface Step {
  u: readonly Field[];
  v: readonly Field[];
  t: number;
  dt: number;
  /** Counts from 0. */
  index: number;
}

/** What the treatments form from the two levels of a step. */
export interface Levels extends Step {
  /** t + dt/2 */
  halfway: number;
  /** |u|^2, summed over the components. */
  oldDensity: Row;
  /** |v|^2 */
  newDensity: Row;
  /** (|u|^2 + |v|^2)/2 */
  meanDensity: Row;
  /** |(u + v)/2|^2 */
  midpointDensity: Row;
  /** (u + v)/2 of one component: complex values, to be read before the next call. */
  midpoint(segment: Segment, component: number): Address;
}

export function createLevels({ team, mesh }: Context): (step: Step) => Levels {
  const { combine, density } = team.kernels("vector");
  const [densityOfOld, densityOfNew] = [createDensity(team), createDensity(team)];
  const rho = scratchRow(team, mesh);
  const middle = team.scratch(SEGMENT_POINTS * COMPLEX_BYTES);

  return ({ u, v, t, dt, index }) => {
    const oldDensity: Row = (segment) => densityOfOld(u, segment);
    const newDensity: Row = (segment) => densityOfNew(v, segment);
    function meanDensity(segment: Segment): Address {
      combine(rho, 1 / 2, oldDensity(segment), 1 / 2, newDensity(segment), segment.count * REAL_BYTES);
      return rho;
    }
    function midpoint(segment: Segment, m: number): Address {
      combine(
        middle,
        1 / 2,
        segmentAddress(u[m], segment),
        1 / 2,
        segmentAddress(v[m], segment),
        segment.count * COMPLEX_BYTES,
      );
      return middle;
    }
    function midpointDensity(segment: Segment): Address {
      for (let m = 0; m < u.length; m++) density(rho, midpoint(segment, m), segment.count, m > 0);
      return rho;
    }
    return { u, v, t, dt, index, halfway: t + dt / 2, oldDensity, newDensity, meanDensity, midpointDensity, midpoint };
  };
}
