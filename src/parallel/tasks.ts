import { CACHE_LINE } from "./memory.js";
import { stripOf } from "./strips.js";
import type { Team } from "./team.js";

/** Collective. Calls `perform` once for each task, on one member or another: so the result must not depend on which. */
type ShareTasks = (count: number, perform: (task: number) => void) => void;

const WORDS_PER_COUNTER = CACHE_LINE / Int32Array.BYTES_PER_ELEMENT;
/** Its own strip and those of the next members. Looking through a large team would cost more than it saves. */
const MOST_STRIPS = 8;

/**
 * A member works through its own strip of the tasks, whose data it is likely to have in cache, and then helps others
 * with theirs. So a core that is slower, or busy writing a snapshot, does not hold up the team.
 */
export function createTaskSharing(team: Team): ShareTasks {
  const { rank, size } = team;
  const address = team.allocate(2 * size * CACHE_LINE);
  let taken: Int32Array;
  team.setUp(() => {
    taken = new Int32Array(team.buffer, address, 2 * size * WORDS_PER_COUNTER);
  });
  let round = 0;
  const counterOf = (member: number): number => (round * size + member) * WORDS_PER_COUNTER;

  return (count, perform) => {
    for (let offset = 0; offset < Math.min(size, MOST_STRIPS); offset++) {
      const owner = (rank + offset) % size;
      const { from, to } = stripOf(count, owner, size);
      const take = (): number => from + Atomics.add(taken, counterOf(owner), 1);
      for (let task = take(); task < to; task = take()) perform(task);
    }
    // Two sets of counters in turn: nobody has used the other set since the last barrier, or will before the next.
    round = 1 - round;
    Atomics.store(taken, counterOf(rank), 0);
    team.barrier();
  };
}
