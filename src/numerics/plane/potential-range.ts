import { numericalError } from "../../errors.js";
import type { Team } from "../../parallel/team.js";
import { type Field, pointAddress, REAL_BYTES } from "../field.js";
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

/** A factory. The function is collective, and throws if W is not finite. */
export function createRangeFinder(team: Team, { potential }: ImplicitSystem): () => PotentialRange {
  if (potential.kind === "constant") return () => ({ re: only(potential.re), im: only(potential.im) });
  const { widenInterval } = team.kernels("stencil");
  const address = team.scratch(2 * REAL_BYTES);

  function intervalOf(field: Field): Interval {
    const own = team.doubles(address, 2);
    own.set([Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]);
    const { from, to } = team.strip(field.rows);
    for (let row = from; row < to; row++) {
      if (!widenInterval(address, pointAddress(field, row), field.width)) own.fill(Number.NaN);
    }
    const interval = { least: -team.max(-own[0]), most: team.max(own[1]) };
    if (Number.isFinite(interval.most)) return interval;
    throw numericalError(
      "the potential or the nonlinear term is not finite. If the field has blown up, use more time.steps.",
    );
  }

  return () => ({ re: intervalOf(potential.re), im: potential.im ? intervalOf(potential.im) : only(0) });
}
