// A worker entry whose thread exercises the team, and can be made to fail.
import { numericalError } from "../../src/errors.js";
import { createBalancedLoop } from "../../src/parallel/balanced-loop.js";
import { host } from "../../src/parallel/host.js";
import { createSums } from "../../src/parallel/sums.js";

export default host((team, { parts }) => {
  const sums = createSums(team, parts, 1);
  const slots = team.allocate(8 * team.size);
  const share = createBalancedLoop(team);
  const visited = team.allocate(4 * parts);
  const far = team.allocate(2 ** 31 + 4096) + 2 ** 31 + 4088;
  return {
    /** Counts the times that a neighbour's value was not the one written before the barrier. */
    staleReads(rounds) {
      const values = team.doubles(slots, team.size);
      let stale = 0;
      for (let round = 1; round <= rounds; round++) {
        values[team.thread] = round;
        team.barrier();
        if (values[(team.thread + 1) % team.size] !== round) stale++;
        if (team.max(team.thread === round % team.size ? round : 0) !== round) stale++;
      }
      return stale;
    },
    sum(terms) {
      const { from, to } = team.strip(parts);
      for (let part = from; part < to; part++) sums.set(part, 0, terms[part]);
      return sums.total()[0];
    },
    maxima: (count) =>
      team.maxima(Array.from({ length: count }, (_, at) => (at % team.size === team.thread ? at : -1))),
    /** How often each index was visited, while the first thread dawdles. */
    visits() {
      const counts = new Int32Array(team.buffer, visited, parts);
      share(parts, (index) => {
        if (team.leads) Atomics.wait(counts, index, 0, 1);
        Atomics.add(counts, index, 1);
      });
      return [...counts];
    },
    /** The number of barriers until this thread learns of the pause, which the leader asks for at one of them. */
    barriersUntilPause(at) {
      for (let count = 1; ; count++) {
        if (team.leads) team.setPause(count === at);
        team.barrier();
        if (team.isReturning()) return count;
      }
    },
    shareLastValue() {
      const last = team.doubles(far, 1);
      if (team.thread === team.size - 1) last[0] = 42;
      team.barrier();
      return last[0];
    },
    fail(how) {
      if (team.thread === 1 && how === "throw") throw numericalError("it broke");
      if (team.thread === 1 && how === "exit") process.exit(1);
      for (;;) team.barrier();
    },
  };
});
