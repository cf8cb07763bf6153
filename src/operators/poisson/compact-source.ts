// The compact equation -A Phi = B f, with B = [1 10 1]/12, reads f on the walls. The transform solves -B^-1 A Phi = f
// for inner points alone, so each wall's value must first be spread over the points beside it (Zhang 2013).

import { type Field, pointAddress, REAL_BYTES, rowValues } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";

/** The root of r^2 + 10 r + 1 inside the unit circle. */
const DECAY = Math.sqrt(24) - 5;
/** Further from a wall, its share is below rounding. */
const REACH = 17;

/** What an inner point gets of the value on a wall that is `distance` intervals away. */
function wallShare({ intervals }: Axis, distance: number): number {
  if (distance <= 0 || distance >= intervals || distance > REACH) return 0;
  return (DECAY ** (2 * intervals - distance) - DECAY ** distance) / (1 - DECAY ** (2 * intervals));
}

/** What becomes of the constant 1 along an axis. */
export function spreadConstant(axis: Axis): Float64Array {
  const ones = new Float64Array(axis.intervals + 1).fill(1);
  if (axis.boundary !== "dirichlet") return ones;
  return ones.map((one, point) => one + wallShare(axis, point) + wallShare(axis, axis.intervals - point));
}

/** Collective, in one or two dimensions. Spreads the values on the walls of those axes that `spreads` names. */
export function spreadWalls(team: Team, field: Field, [x, y]: readonly Axis[], spreads: readonly boolean[]): void {
  const { combine } = team.kernels("vector");
  const { from, to } = team.strip(field.rows);
  for (let row = from; spreads[0] && row < to; row++) {
    const values = rowValues(team, field, row);
    for (let distance = 1; distance < Math.min(x.intervals, REACH + 1); distance++) {
      values[distance] += wallShare(x, distance) * values[0];
      values[x.intervals - distance] += wallShare(x, distance) * values[x.intervals];
    }
  }
  team.barrier();
  for (let row = from; spreads[1] && row < to; row++) {
    const target = pointAddress(field, row);
    for (const wall of [0, y.intervals]) {
      const share = wallShare(y, Math.abs(row - wall));
      if (share !== 0) combine(target, 1, target, share, pointAddress(field, wall), field.width * REAL_BYTES);
    }
  }
  team.barrier();
}
