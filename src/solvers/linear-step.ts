import type { Field } from "../fields/field.js";
import type { Problem } from "../problem/problem.js";
import type { ImplicitSystem, PotentialBounds } from "./implicit-system.js";

/** A step of  i u_t = -a Lap u + W u + S  with W and S frozen: what `crank-nicolson` and `adi` differ in. Collective. */
export interface LinearStep {
  /** Whether `next` may be `current`. */
  inPlace: boolean;
  /** Whether it iterates, from the guess in `next`. */
  iterates: boolean;
  /** Call it before the first step, and after each change of W. One that iterates saves a pass if it is given the range. */
  update(range?: PotentialBounds): void;
  /** `next` comes with its Dirichlet values. An iteration ends at `tolerance`; the result is the number that it took. */
  advance(next: Field, current: Field, source: Field | undefined, tolerance: number): number;
}

/** `forced` says whether there will be a source. */
export type LinearStepFactory = (potential: ImplicitSystem["potential"], forced: boolean) => LinearStep;

export function fixedStepOf({ time }: Problem): number {
  if (time.kind !== "fixed") throw new Error("an implicit scheme needs a fixed step");
  return time.dt;
}

export function systemOf(
  problem: Problem,
  space: ImplicitSystem["space"],
  potential: ImplicitSystem["potential"],
): ImplicitSystem {
  const { axes, equation, method } = problem;
  return {
    axes,
    space,
    kinetic: equation.kinetic,
    weight: fixedStepOf(problem) / 2,
    potential,
    tolerance: method.tolerance,
  };
}
