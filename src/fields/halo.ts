import type { Address } from "../backend/memory.js";
import type { Span } from "../parallel/ranks.js";
import { holds, lengthOf, overlapOf, type Strip } from "../parallel/strips.js";
import type { Team } from "../parallel/team.js";
import { COMPLEX_BYTES, type Field, pointAddress, standIn } from "./field.js";
import { type Shape, slabOf } from "./slab.js";

/** Copies of the other ranks' rows next to a slab, for complex fields. */
export interface Halo {
  /** Collective. */
  fetch(field: Field): void;
  /** For a row of the slab, or of the halo of the field that was fetched last. */
  addressOf(field: Field, row: number, column: number): Address;
}

/** A factory, for so many rows on either side. */
export function createHalo(team: Team, shape: Shape, reach: number): Halo {
  const { ranks } = team;
  if (ranks.count === 1 || reach === 0) return { fetch() {}, addressOf: pointAddress };
  const { stride } = standIn(shape, COMPLEX_BYTES);
  const copies = team.allocate(2 * reach * stride);
  const own = slabOf(team, shape);
  const around = ({ from, to }: Strip): Strip => ({ from: from - reach, to: to + reach });

  function addressOf(field: Field, row: number, column = 0): Address {
    if (holds(own, row)) return pointAddress(field, row, column);
    return copies + (reach + row - (row < own.from ? own.from : own.to)) * stride + column * COMPLEX_BYTES;
  }

  return {
    fetch(field) {
      const spanOf = (rows: Strip): Span => ({ address: addressOf(field, rows.from), bytes: lengthOf(rows) * stride });
      team.barrier(() =>
        ranks.exchange(
          (rank) => spanOf(overlapOf(own, around(slabOf(team, shape, rank)))),
          (rank) => spanOf(overlapOf(slabOf(team, shape, rank), around(own))),
        ),
      );
    },
    addressOf,
  };
}
