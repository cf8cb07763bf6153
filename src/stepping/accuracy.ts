// What a scheme tells the guard on fixed steps (src/run/guard) about its errors.
import type { Complex } from "../complex.js";
import type { Real } from "../fields/algebra.js";
import type { Level, RealField } from "../fields/field.js";
import type { Mesh } from "../fields/mesh.js";
import type { Tableau } from "./tableaux.js";

/**
 * For a mode that a step of dt multiplies by exp(-i turn): the angle by which the equation turns it in that time.
 * `ofPotential` is the share of that which is due to W.
 */
export type ExactTurn = (turn: number, ofPotential: number, dt: number) => number;

export interface Accuracy {
  /** The components, as the steps leave them. */
  u: Level;
  /** Where their values lie, roughly, if not on the grid. */
  mesh?: Mesh;
  /** Absent if the steps turn every mode exactly, or nearly so whenever they are stable. */
  exactTurn?: ExactTurn;
  /** Roughly the turn of a step, given that due to W. Only needed if that can pass a half turn, or a quarter if it alternates. */
  roughTurn?(ofPotential: number): number;
  /** Set if even and odd steps go their own ways, as in a leap. */
  alternates?: boolean;
  /** Present if W and the linear part take turns. */
  splitting?: {
    /** W, as the last step saw it but without noise: one for all components, or one for each. */
    potential(t: Real): Complex<Real> | readonly Complex<Real>[];
    /** For order 4: its error over that of order 2, where the motion has (omega dt)^2 = 1. */
    constant?: number;
  };
  /**
   * Collective, for errors that nothing above describes. Gives the solution at t + `length`, reached by a single step from the
   * state at t, which it leaves alone. `length` is 2 dt, or 0 for the state itself. The fields hold until the next step.
   */
  lookAhead?(t: number, length: number): { u: Level; rates?: readonly RealField[] };
  /** How many times in a step the symbols in k are taken, where that is more than the other terms are. */
  symbolSamples?: number;
}

/** A step multiplies by (1 - i y/2)/(1 + i y/2), where y is the exact turn. */
export const crankNicolsonTurn = (turn: number): number => 2 * Math.tan(turn / 2);

/** Where W varies much, its mean says little of the rest of a turn. So that is not taken for more than this. */
const MOST_LINEAR_TURN = 2;

/** W is followed exactly, and the rest by so many steps of Crank-Nicolson. */
export const splitCrankNicolsonTurn =
  (steps: number): ExactTurn =>
  (turn, ofPotential) => {
    const rest = Math.max(-MOST_LINEAR_TURN, Math.min(MOST_LINEAR_TURN, turn - ofPotential));
    return turn - rest + steps * crankNicolsonTurn(rest / steps);
  };

/** A step of order 4 has the terms of exp(z) up to z^4, and then b A^4 1 z^5. */
export function rungeKuttaTurn({ stages, weights }: Tableau): ExactTurn {
  const weigh = (row: readonly number[], values: number[]): number =>
    row.reduce((sum, weight, index) => sum + weight * values[index], 0);
  let powers = stages.map(() => 1);
  for (let power = 0; power < 4; power++) powers = stages.map((row) => weigh(row, powers));
  const defect = 1 / 120 - weigh(weights, powers);
  return (turn) => turn + defect * turn ** 5;
}
