import { REAL_BYTES } from "../../fields/field.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";

/**
 * Strips that follow the threads' speeds, since cores rarely run at one speed. A pass cannot hand rows over while it
 * runs, but its result does not depend on where the strips end.
 */
export interface Shares {
  /** This thread's strip of so many rows. */
  stripOf(count: number): Strip;
  /** Collective. Runs this thread's part of a pass and then `finish`, a barrier, and moves the strips by how long each part took. */
  time(work: () => void, finish: () => void): void;
}

/** No strip is larger than an even one by more than this factor, or smaller. */
export const MOST_SKEW = 1.5;
/** The part of a difference in time that one pass makes up for. */
const RATE = 0.3;
/** A longer delay is an interruption, and says nothing about the next pass. */
const MOST_DELAY = 1.25;

const limited = (value: number, factor: number): number => Math.min(factor, Math.max(1 / factor, value));
const sumOf = (values: ArrayLike<number>): number => Array.from(values).reduce((total, value) => total + value, 0);

/** A factory. */
export function createShares(team: Team): Shares {
  const { thread, size } = team;
  const address = team.allocate(2 * size * REAL_BYTES);
  let rounds: Float64Array[];
  team.setUp(() => {
    // Two in turn, so that a thread may report its next time while another still reads the last.
    rounds = [0, 1].map((round) => team.doubles(address + round * size * REAL_BYTES, size));
  });
  let weights = new Array<number>(size).fill(1);
  let edges = [thread / size, (thread + 1) / size];

  return {
    stripOf: (count) => ({ from: Math.floor(edges[0] * count), to: Math.floor(edges[1] * count) }),
    time(work, finish) {
      const [times] = rounds.reverse();
      const began = performance.now();
      work();
      times[thread] = performance.now() - began;
      finish();
      const mean = sumOf(times) / size;
      if (!(mean > 0)) return;
      const moved = weights.map((weight, at) => weight * limited(mean / times[at], MOST_DELAY) ** RATE);
      const scale = size / sumOf(moved);
      weights = moved.map((weight) => limited(weight * scale, Math.sqrt(MOST_SKEW)));
      edges = [thread, thread + 1].map((threads) => sumOf(weights.slice(0, threads)) / sumOf(weights));
    },
  };
}
