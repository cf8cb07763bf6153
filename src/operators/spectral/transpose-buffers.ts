import type { Address } from "../../backend/memory.js";
import { cached } from "../../cached.js";
import { REAL_BYTES } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";

/** Ranks on one host write to each other's buffers, which saves the copy that a message would take. */
export interface TransposeBuffers {
  /** For the messages to each rank. */
  outgoing: Address;
  /** Always true of this rank itself. */
  reaches(rank: number): boolean;
  /** Where a rank that is reached puts its panels together. */
  panelsOf(rank: number): Address;
}

function createBuffers(team: Team, bytes: number): TransposeBuffers {
  const { ranks } = team;
  const [outgoing, unshared] = [team.allocate(bytes), team.allocate(bytes)];
  const table = team.allocate(ranks.count * REAL_BYTES);
  let addresses: Float64Array;
  team.setUp(() => {
    addresses = team.doubles(table, ranks.count);
    team.barrier(() => {
      ranks.share(bytes, team.memory.backend.name !== "wasm", addresses);
      if (Number.isNaN(addresses[ranks.rank])) addresses[ranks.rank] = unshared;
    });
  });
  return { outgoing, reaches: (rank) => !Number.isNaN(addresses[rank]), panelsOf: (rank) => addresses[rank] };
}

const buffersOf = cached((_: Team) => new Map<number, TransposeBuffers>());

/** A factory. Passes follow one another, so those of one size share their buffers. */
export function transposeBuffers(team: Team, bytes: number): TransposeBuffers {
  const known = buffersOf(team);
  const buffers = known.get(bytes) ?? createBuffers(team, bytes);
  known.set(bytes, buffers);
  return buffers;
}
