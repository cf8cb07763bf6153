import { numericalError } from "../../errors.js";
import type { Team } from "../../parallel/team.js";
import { type Field, pointAddress } from "../field.js";
import type { ImplicitSystem } from "../implicit-system.js";

interface Interval {
  least: number;
  most: number;
}

export interface PotentialRange {
  re: Interval;
  im: Interval;
}

const only = (value: number): Interval => ({ least: value, most: value });

export const NO_POTENTIAL: PotentialRange = { re: only(0), im: only(0) };

function intervalOf(team: Team, field: Field): Interval {
  const { extreme } = team.kernels("stencil");
  const { from, to } = team.strip(field.rows);
  let below = Number.NEGATIVE_INFINITY;
  let above = Number.NEGATIVE_INFINITY;
  for (let row = from; row < to; row++) {
    below = Math.max(below, extreme(pointAddress(field, row), -1, field.width));
    above = Math.max(above, extreme(pointAddress(field, row), 1, field.width));
  }
  const interval = { least: -team.max(below), most: team.max(above) };
  if (Number.isFinite(interval.most)) return interval;
  throw numericalError(
    "the potential or the nonlinear term is not finite. If the field has blown up, use more time.steps.",
  );
}

/** Collective. */
export function rangeOf(team: Team, { potential }: ImplicitSystem): PotentialRange {
  if (potential.kind === "constant") return { re: only(potential.re), im: only(potential.im) };
  return { re: intervalOf(team, potential.re), im: potential.im ? intervalOf(team, potential.im) : only(0) };
}
