import { CACHE_LINE } from "../backend/memory.js";
import { stripOf } from "./strips.js";
import type { Team } from "./team.js";

/**
 * Collective. Visits each index once. A thread starts on its own strip and then helps with a few others', so that a slow
 * core does not hold up the team. Who visits an index is a matter of chance: the result must not depend on it.
 * `finish` is a collective that takes the place of the barrier at the end.
 */
export type BalancedLoop = (count: number, visit: (index: number) => void, finish?: () => void) => void;

const WORDS_PER_THREAD = CACHE_LINE / Int32Array.BYTES_PER_ELEMENT;

/** A factory. */
export function createBalancedLoop(team: Team): BalancedLoop {
  const { thread, size } = team;
  const address = team.allocate(size * CACHE_LINE);
  // How much of each strip is taken. Two counters in turn: one can be cleared while nobody uses it.
  let taken: Int32Array;
  let turn = 0;
  team.setUp(() => {
    taken = new Int32Array(team.buffer, address, size * WORDS_PER_THREAD);
  });

  const reach = team.takesOver ? size : 1;

  return (count, visit, finish) => {
    turn = 1 - turn;
    Atomics.store(taken, thread * WORDS_PER_THREAD + 1 - turn, 0);
    // The strips 1, 2, 4, ... further on: with all of them, T threads would make T^2 visits to the counters.
    for (let offset = 0; offset < reach; offset = Math.max(1, 2 * offset)) {
      const owner = (thread + offset) % size;
      const { from, to } = stripOf(count, owner, size);
      const counter = owner * WORDS_PER_THREAD + turn;
      // A look leaves the cache line with its owner, which an addition would not.
      while (from + Atomics.load(taken, counter) < to) {
        const index = from + Atomics.add(taken, counter, 1);
        if (index < to) visit(index);
      }
    }
    if (finish) finish();
    else team.barrier();
  };
}
