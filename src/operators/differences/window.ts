import type { Address } from "../../backend/memory.js";
import { isDriven } from "../../equation/features.js";
import { COMPLEX_BYTES, type Field, pointAddress, segmentAddress, sparePoints } from "../../fields/field.js";
import { SEGMENT_POINTS, type Segment } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import type { Boundary, Problem } from "../../problem/problem.js";

const ENDS = ["periodic", "odd", "even", "extrapolated"] as const;

/** How a 1D field goes on beyond its ends. `extrapolated` serves stencils of up to five points. */
export type Ends = (typeof ENDS)[number];

export const MIRROR_ENDS: Readonly<Record<Boundary, Ends>> = {
  periodic: "periodic",
  dirichlet: "odd",
  neumann: "even",
};

/** A mirror keeps a stencil's order at a Dirichlet wall only if u and u_xx vanish there: no wall data, and no source. */
export function endsOf(problem: Problem): Ends {
  const [{ boundary }] = problem.axes;
  return boundary === "dirichlet" && isDriven(problem) ? "extrapolated" : MIRROR_ENDS[boundary];
}

/** The address of a segment of a complex field, with its neighbours on either side. Valid until the next call. */
export type Window = (field: Field, segment: Segment) => Address;

/**
 * Supplies `reach` ghost values, so that kernels need know nothing of boundaries. They go into the field's spare points
 * if they fit, and otherwise beside a copy of the segment.
 */
export function createWindow(team: Team, ends: Ends, reach: number): Window {
  const { extend } = team.kernels("centred");
  const scratch = team.scratch((SEGMENT_POINTS + 2 * reach) * COMPLEX_BYTES);
  const code = ENDS.indexOf(ends);

  return (field, segment) => {
    const from = segment.start - reach;
    const to = segment.start + segment.count + reach;
    const { address, width } = field;
    if (reach <= sparePoints(1)) {
      if (from < 0) extend(pointAddress(field, 0, from), address, width, code, from, 0);
      if (to > width) extend(pointAddress(field, 0, width), address, width, code, width, to);
    } else if (from < 0 || to > width) {
      extend(scratch, address, width, code, from, to);
      return scratch + reach * COMPLEX_BYTES;
    }
    return segmentAddress(field, segment);
  };
}
