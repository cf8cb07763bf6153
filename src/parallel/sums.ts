import type { Address } from "../backend/memory.js";
import type { Team } from "./team.js";

/**
 * Sums that round alike on any number of threads. The work is cut into parts that do not depend on the team (rows,
 * segments, tiles); each part's owner stores its partial sums, and every thread adds them in order.
 */
export interface Sums {
  /** Each round must set every term of every part. */
  set(part: number, term: number, value: number): void;
  /** Where a kernel can store the part's terms itself. It moves with each round. */
  slot(part: number): Address;
  /** Collective. Ends the round and returns one sum per term. */
  total(): number[];
}

export function createSums(team: Team, parts: number, terms: number): Sums {
  const roundLength = parts * terms;
  const address = team.allocate(2 * roundLength * Float64Array.BYTES_PER_ELEMENT);
  let partials: Float64Array;
  // Two rounds in turn, so that a thread may start the next while another still adds up the last.
  let first = 0;
  team.setUp(() => {
    partials = team.doubles(address, 2 * roundLength);
  });

  return {
    set(part, term, value) {
      partials[first + part * terms + term] = value;
    },
    slot: (part) => address + (first + part * terms) * Float64Array.BYTES_PER_ELEMENT,
    total() {
      team.barrier();
      const totals: number[] = [];
      for (let term = 0; term < terms; term++) {
        let sum = 0;
        for (let at = first + term; at < first + roundLength; at += terms) sum += partials[at];
        totals.push(sum);
      }
      first = roundLength - first;
      return totals;
    },
  };
}
