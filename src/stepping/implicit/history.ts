import type { Context } from "../../equation/context.js";
import { minus, plus, shared, times } from "../../fields/algebra.js";
import { createLevel } from "../../fields/domain.js";
import { type Level, swapFields } from "../../fields/field.js";
import { assign, compilePass, maxModulus } from "../../fields/pass.js";
import type { State } from "../stepper.js";

/** Where the new level is built, and what an iteration for it starts from. Its methods are collective. */
export interface History {
  state: State;
  next: Level;
  start(): void;
  /** Puts a guess into `next`. */
  guess(): void;
  /** Makes `next` the components. */
  accept(): void;
}

/** Remembers nothing, so its guess is the present level. */
export function withoutHistory(context: Context, u: Level, inPlace: boolean): History {
  const next = inPlace ? u : createLevel(context);
  const guess = compilePass(context, () => assign(next, u));
  return { state: { fields: {} }, next, start() {}, guess, accept: () => swapFields(u, next) };
}

/**
 * Guesses u + D u + D^2 u from the backward differences D of the last three levels. A difference counts only if it was
 * well below the one before at the last step: where steps do not resolve the solution, extrapolation leads away from it.
 */
export function withHistory(context: Context, u: Level): History {
  const previous = createLevel(context);
  // It holds the level before `previous` until the guess replaces that.
  const next = createLevel(context);
  const numbers = { "order of the guess": 0 };
  const difference = shared(minus(u, previous));
  const secondDifference = shared(minus(difference, shared(minus(previous, next))));
  const extrapolate = compilePass(context, (first, second) => [
    [u, difference, secondDifference].map(maxModulus),
    assign(next, plus(u, times(first, difference), times(second, secondDifference))),
  ]);
  const earlierLevels = context.problem.equation.components.flatMap((name, m) => [
    [`${name} one step back`, previous[m]],
    [`${name} two steps back`, next[m]],
  ]);

  return {
    state: { fields: Object.fromEntries(earlierLevels), numbers },
    next,
    start: compilePass(context, () => [assign(previous, u), assign(next, u)]),
    guess() {
      const order = numbers["order of the guess"];
      const [size, slope, bend] = extrapolate(order >= 1 ? 1 : 0, order >= 2 ? 1 : 0);
      numbers["order of the guess"] = slope > 0 && slope < size / 2 ? (bend < slope / 2 ? 2 : 1) : 0;
    },
    accept() {
      swapFields(u, next);
      swapFields(previous, next);
    },
  };
}
