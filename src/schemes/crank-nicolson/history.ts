import {
  COMPLEX_BYTES,
  complexField,
  copyField,
  type Field,
  segmentAddress,
  swapFields,
} from "../../numerics/field.js";
import { forEachSegment, SEGMENT_POINTS } from "../../numerics/mesh.js";
import type { Context, State } from "../scheme.js";

/** Where the new level is built, and what an iteration for it starts from. Its methods are collective. */
export interface History {
  state: State["fields"];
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
    state: {},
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
 * Guesses u + D u + D^2 u from the backward differences D of the last three levels. A difference counts only if it is
 * well below the one before: where a step does not resolve the solution, extrapolation would lead away from it.
 */
export function withHistory(context: Context, u: readonly Field[]): History {
  const { team, mesh, problem } = context;
  const { combine, maxSquared } = team.kernels("vector");
  const previous = likeComponents(context, u);
  // It holds the level before `previous` until the guess replaces that.
  const next = likeComponents(context, u);
  const [newer, older] = [0, 1].map(() => team.scratch(SEGMENT_POINTS * COMPLEX_BYTES));

  /** The squares of max|u|, max|D u| and max|D^2 u|. */
  function squaredDifferences(m: number): number[] {
    const largest = [0, 0, 0];
    forEachSegment(team, mesh, (segment) => {
      const [now, before] = [segmentAddress(u[m], segment), segmentAddress(previous[m], segment)];
      combine(newer, 1, now, -1, before, segment.count * COMPLEX_BYTES);
      combine(older, 1, before, -1, segmentAddress(next[m], segment), segment.count * COMPLEX_BYTES);
      largest[0] = Math.max(largest[0], maxSquared(now, 0, segment.count));
      largest[1] = Math.max(largest[1], maxSquared(newer, 0, segment.count));
      largest[2] = Math.max(largest[2], maxSquared(newer, older, segment.count));
    });
    return largest.map((value) => team.max(value));
  }

  return {
    state: Object.fromEntries(
      problem.equation.components.flatMap((name, m) => [
        [`${name} one step back`, previous[m]],
        [`${name} two steps back`, next[m]],
      ]),
    ),
    next,
    start() {
      for (const [m, field] of u.entries()) {
        copyField(team, previous[m], field);
        copyField(team, next[m], field);
      }
    },
    guess() {
      for (let m = 0; m < u.length; m++) {
        const [size, slope, bend] = squaredDifferences(m);
        const first = slope < size / 4 ? 1 : 0;
        const second = bend < slope / 4 ? first : 0;
        forEachSegment(team, mesh, (segment) => {
          const [guess, bytes] = [segmentAddress(next[m], segment), segment.count * COMPLEX_BYTES];
          combine(guess, second, guess, -first - 2 * second, segmentAddress(previous[m], segment), bytes);
          combine(guess, 1, guess, 1 + first + second, segmentAddress(u[m], segment), bytes);
        });
      }
      team.barrier();
    },
    accept() {
      for (const [m, field] of u.entries()) {
        swapFields(field, next[m]);
        swapFields(previous[m], next[m]);
      }
    },
  };
}
