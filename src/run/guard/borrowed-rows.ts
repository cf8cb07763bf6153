// Values on a segment that one rank works out for another.
import type { Address } from "../../backend/memory.js";
import { REAL_BYTES } from "../../fields/field.js";
import type { Segment } from "../../fields/mesh.js";
import { type Shape, slabOf } from "../../fields/slab.js";
import { holds } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";

export interface Loan {
  /** A row of the rank that needs the values. */
  borrower: number;
  segment: Segment;
  /** Gives the rows of values, on the rank that holds the segment. */
  run(): readonly Address[];
}

export interface BorrowedRows {
  /** Collective, with a loan for each slot. Those within one slab are left out. */
  lend(loans: readonly Loan[]): void;
  rowsOf(slot: number): Address[];
}

/** A factory, for so many slots with `count` rows of up to `length` real values. */
export function createBorrowedRows(
  team: Team,
  shape: Shape,
  slots: number,
  count: number,
  length: number,
): BorrowedRows {
  const { ranks } = team;
  const { copy } = team.kernels("vector");
  const table = team.allocate(ranks.count > 1 ? slots * count * length * REAL_BYTES : 0);
  const slabs = Array.from({ length: ranks.count }, (_, rank) => slabOf(team, shape, rank));
  const holderOf = (row: number): number => slabs.findIndex((slab) => holds(slab, row));
  const rowsOf = (slot: number): Address[] =>
    Array.from({ length: count }, (_, row) => table + (slot * count + row) * length * REAL_BYTES);

  function lend(loans: readonly Loan[]): void {
    const crossing = [...loans.entries()].filter(
      ([, { borrower, segment }]) => holderOf(borrower) !== holderOf(segment.row),
    );
    if (crossing.length === 0) return;
    team.barrier(() => {
      const values = team.doubles(table, slots * count * length).fill(0);
      for (const [slot, { segment, run }] of crossing) {
        if (holderOf(segment.row) !== ranks.rank) continue;
        const rows = run();
        for (const [at, target] of rowsOf(slot).entries()) copy(target, rows[at], segment.count * REAL_BYTES);
      }
      ranks.pool(values);
    });
  }

  return { lend, rowsOf };
}
