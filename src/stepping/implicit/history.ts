import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, complexField, copyField, type Field, segmentAddress, swapFields } from "../../fields/field.js";
import { forEachSegment } from "../../fields/mesh.js";
import type { Context, State } from "../../schemes/scheme.js";

/** Where the new level is built, and what an iteration for it starts from. Its methods are collective. */
export interface History {
  state: State;
  next: readonly Field[];
  start(): void;
  /** Puts a guess into `next`. */
  guess(): void;
  /** Makes `next` the components. */
  accept(): void;
}

function likeComponents({ team, mesh }: Context, components: readonly Field[]): Field[] {
  return components.map(() => complexField(team, mesh));
}

/** Remembers nothing, so its guess is the present level. */
export function withoutHistory(context: Context, u: readonly Field[], inPlace: boolean): History {
  const next = inPlace ? u : likeComponents(context, u);
  return {
    state: { fields: {} },
    next,
    start() {},
    guess() {
      for (const [m, field] of u.entries()) copyField(context.team, next[m], field);
    },
    accept() {
      for (const [m, field] of u.entries()) swapFields(field, next[m]);
    },
  };
}

/**
 * Guesses u + D u + D^2 u from the backward differences D of the last three levels. A difference counts only if it was
 * well below the one before at the last step: where steps do not resolve the solution, extrapolation leads away from it.
 */
export function withHistory(context: Context, u: readonly Field[]): History {
  const { team, mesh, problem } = context;
  const { extrapolate } = team.kernels("implicit-terms");
  const previous = likeComponents(context, u);
  // It holds the level before `previous` until the guess replaces that.
  const next = likeComponents(context, u);
  const numbers = { "order of the guess": 0 };
  const largestAt = team.scratch(3 * COMPLEX_BYTES);
  let largest: Float64Array;
  team.setUp(() => {
    largest = team.doubles(largestAt, 6);
  });
  const earlierLevels = problem.equation.components.flatMap((name, m) => [
    [`${name} one step back`, previous[m]],
    [`${name} two steps back`, next[m]],
  ]);

  return {
    state: { fields: Object.fromEntries(earlierLevels), numbers },
    next,
    start() {
      for (const [m, field] of u.entries()) {
        copyField(team, previous[m], field);
        copyField(team, next[m], field);
      }
    },
    guess() {
      const order = numbers["order of the guess"];
      largest.fill(0);
      forEachSegment(team, mesh, (segment) => {
        for (let m = 0; m < u.length; m++) {
          const at = (fields: readonly Field[]): Address => segmentAddress(fields[m], segment);
          extrapolate(at(next), at(previous), at(u), segment.count, order >= 1 ? 1 : 0, order >= 2 ? 1 : 0, largestAt);
        }
      });
      const [size, slope, bend] = [0, 2, 4].map((part) => team.max(Math.max(largest[part], largest[part + 1])));
      numbers["order of the guess"] = slope > 0 && slope < size / 2 ? (bend < slope / 2 ? 2 : 1) : 0;
    },
    accept() {
      for (const [m, field] of u.entries()) {
        swapFields(field, next[m]);
        swapFields(previous[m], next[m]);
      }
    },
  };
}
