import type { Field } from "../../fields/field.js";
import type { ImplicitSolver } from "../implicit-system.js";

/** For two axes, each Dirichlet or periodic. */
export interface PlaneSolver extends ImplicitSolver {
  /** Whether it needs a guess. */
  iterates: boolean;
  solve(solution: Field, rightSide: Field, tolerance?: number): number;
  /** A factory. `forced` says whether there will be a source, and `zeroWalls` that all Dirichlet values are zero. */
  createStep(options: { forced: boolean; zeroWalls: boolean }): PlaneStep;
}

/** The Crank-Nicolson step  K next = (2M - K) current - 2 i s M source. */
export interface PlaneStep {
  /** Whether `next` may be `current`. */
  inPlace: boolean;
  /** Collective. `next` comes as the `solution` of a solve does. Returns the iterations spent. */
  advance(next: Field, current: Field, source: Field | undefined, tolerance: number): number;
}
