import type { Field } from "../fields/field.js";
import type { Strip } from "../parallel/strips.js";
import type { Axis } from "../problem/problem.js";

/**
 * The system of an implicit step:  K v = M((1 + i s W) v) - i a s A v = b,  where s is dt/2 for Crank-Nicolson.
 * `central` has M = 1 and A = Dx + Dy; `compact` has M = Lx Ly and A = Ly Dx + Lx Dy, with L = [1 10 1]/12.
 * It holds at every point that is not on a Dirichlet wall.
 */
export interface ImplicitSystem {
  axes: readonly Axis[];
  space: "central" | "compact";
  /** a */
  kinetic: number;
  /** s */
  weight: number;
  /** W: one number, or a real field with an optional imaginary one, wall points included. */
  potential: { kind: "constant"; re: number; im: number } | { kind: "field"; re: Field; im?: Field };
  /** For iterative solvers, relative to the size of the solution. */
  tolerance: number;
}

interface Interval {
  least: number;
  most: number;
}

/** The range of W. */
export interface PotentialBounds {
  re: Interval;
  im: Interval;
}

/** Its methods are collective. A result depends on the present W and the arguments alone, so that a resume is exact. */
export interface ImplicitSolver {
  /** Takes note of W. Call it before the first solve, and after each change. A solver that needs the range finds it, if it is not given. */
  update(range?: PotentialBounds): void;
  /**
   * `solution` comes with its Dirichlet values and, inside, a first guess. `rightSide` may be overwritten.
   * Returns the iterations spent (V-cycles; 0 for a direct solve), or throws a `numericalError`.
   */
  solve(solution: Field, rightSide: Field): number;
}

/** The points of an axis where the system holds. */
export function unknownsOf({ boundary, points }: Axis): Strip {
  return boundary === "dirichlet" ? { from: 1, to: points - 1 } : { from: 0, to: points };
}
