import { ROUNDING_RESIDUAL } from "./failure.js";

/** Progress is halving the residual, or losing this share of the energy: on the way down from a saddle the residual grows. */
const TELLING_LOSS = 1e-9;
const PATIENCE = 1000;
const PATIENCE_AT_ROUNDING = 50;

/** Since the last progress. These are numbers of a checkpoint. */
export const NOT_IDLE = { idle_iterations: 0, idle_loss: 0, idle_residual: Number.MAX_VALUE };

/** Takes note of an iteration that lost this share of the energy. */
export function isStagnant(numbers: typeof NOT_IDLE, residual: number, loss: number): boolean {
  numbers.idle_iterations++;
  numbers.idle_loss += loss;
  if (residual < numbers.idle_residual / 2 || numbers.idle_loss > TELLING_LOSS)
    Object.assign(numbers, NOT_IDLE, { idle_residual: residual });
  return numbers.idle_iterations >= (residual < ROUNDING_RESIDUAL ? PATIENCE_AT_ROUNDING : PATIENCE);
}
