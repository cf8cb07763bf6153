import type { Address } from "../backend/memory.js";
import type { Strip } from "./strips.js";
import type { Team } from "./team.js";

/**
 * Sums that round alike on any number of threads and ranks. The work is cut into parts that do not depend on the team (rows,
 * segments, tiles); each part's owner stores its partial sums, and they are added in an order that the parts alone decide.
 */
export interface Sums {
  /** Each round must set every term of every part. */
  set(part: number, term: number, value: number): void;
  /** Where a kernel can store the part's terms itself. */
  slot(part: number): Address;
  /** Collective. Ends the round and returns one sum per term. `peaks` become the team's maxima at the same barrier. */
  total(peaks?: number[]): number[];
}

/** One thread adds this many parts in about the time of a barrier. Beyond, they are added in groups first. */
const MOST_PARTS_AT_ONCE = 1024;
const GROUP_PARTS = 64;
/** In a team up to this size, one thread adds the groups too: that is under 1% of the pass which gave their parts. */
const LARGEST_SMALL_TEAM = 4;
const BYTES = Float64Array.BYTES_PER_ELEMENT;

export function createSums(team: Team, parts: number, terms: number): Sums {
  const groups = parts > MOST_PARTS_AT_ONCE ? Math.ceil(parts / GROUP_PARTS) : 0;
  // A row of terms for each part, then for each group, and then the totals.
  const totalsRow = parts + groups;
  const address = team.allocate((totalsRow + 1) * terms * BYTES);
  const sharesGroups = groups > 0 && team.size > LARGEST_SMALL_TEAM;
  const isPooled = team.ranks.count > 1;
  const ownGroups = team.strip(groups);
  let rows: Float64Array;
  team.setUpAlone(() => {
    rows = team.doubles(address, (totalsRow + 1) * terms);
  });

  function addRows(target: number, from: number, to: number): void {
    for (let term = 0; term < terms; term++) {
      let sum = 0;
      for (let row = from; row < to; row++) sum += rows[row * terms + term];
      rows[target * terms + term] = sum;
    }
  }

  function addGroups({ from, to }: Strip): void {
    for (let group = from; group < to; group++)
      addRows(parts + group, group * GROUP_PARTS, Math.min((group + 1) * GROUP_PARTS, parts));
  }

  function pool(): void {
    if (isPooled) team.ranks.pool(rows.subarray(0, parts * terms));
  }

  function addTotals(): void {
    if (!sharesGroups) {
      pool();
      addGroups({ from: 0, to: groups });
    }
    addRows(totalsRow, groups > 0 ? parts : 0, totalsRow);
    // The other ranks' parts must be 0 when they are pooled again.
    if (isPooled) rows.fill(0, 0, parts * terms);
  }

  return {
    set(part, term, value) {
      rows[part * terms + term] = value;
    },
    slot: (part) => address + part * terms * BYTES,
    total(peaks = []) {
      if (sharesGroups) {
        team.barrier(pool);
        addGroups(ownGroups);
      }
      team.maxima(peaks, addTotals);
      const totals: number[] = [];
      for (let term = 0; term < terms; term++) totals.push(rows[totalsRow * terms + term]);
      return totals;
    },
  };
}
