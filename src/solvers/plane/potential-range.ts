import type { Complex } from "../../complex.js";
import { type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import type { ImplicitSystem, PotentialBounds } from "../implicit-system.js";

const only = (value: number): PotentialBounds["re"] => ({ least: value, most: value });

export const constantRange = ({ re, im }: Complex): PotentialBounds => ({ re: only(re), im: only(im) });

export const NO_POTENTIAL = constantRange({ re: 0, im: 0 });

/**
 * The largest s Im W. M^-1 K is 1 - s Im W plus i times a symmetric matrix, so the 2-norm of its inverse is at most
 * 1 / (1 - gain), for every step and spacing.
 */
export function gainOf({ weight }: ImplicitSystem, { im }: PotentialBounds): number {
  return Math.max(weight * im.least, weight * im.most);
}

/** The largest value of -sign(a) Re W. Where that is positive, some waves have no energy, and Im K is indefinite. */
export function depthOf({ kinetic }: ImplicitSystem, { re }: PotentialBounds): number {
  return Math.max(0, kinetic < 0 ? re.most : -re.least);
}

/** Up to this s times the depth, the 1 in K outweighs the potential. */
const HARMLESS_DEPTH = 0.5;

export function isDeep(system: ImplicitSystem, range: PotentialBounds): boolean {
  return Math.abs(system.weight) * depthOf(system, range) > HARMLESS_DEPTH * (1 - gainOf(system, range));
}

/** A factory. The function is collective. */
export function createRangeFinder(team: Team, { potential }: ImplicitSystem): () => PotentialBounds {
  if (potential.kind === "constant") return () => constantRange(potential);
  const { widenInterval } = team.kernels("norms");
  const address = team.scratch(2 * REAL_BYTES);

  /** This thread's largest values of -W and of W. */
  function extremesOf(field: Field | undefined): number[] {
    if (!field) return [-0, 0];
    const own = team.doubles(address, 2);
    own.set([Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]);
    const { from, to } = team.strip(field.rows);
    for (let row = from; row < to; row++) {
      if (!widenInterval(address, pointAddress(field, row), field.width)) own.fill(Number.NaN);
    }
    return [-own[0], own[1]];
  }

  return () => {
    const [below, above, loss, gain] = team.maxima([...extremesOf(potential.re), ...extremesOf(potential.im)]);
    return { re: { least: -below, most: above }, im: { least: -loss, most: gain } };
  };
}
