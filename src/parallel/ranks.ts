import type { Address } from "../backend/memory.js";
import { loadMpi, type Mpi, type Waiting } from "../backend/mpi.js";
import { abortFlagOf, TeamAborted } from "./barrier.js";
import { type Strip, stripOf } from "./strips.js";

/** A process's place among those of an MPI job. A team that only counts bytes needs no addon. */
export interface RankPlace {
  rank: number;
  count: number;
  addon?: string;
}

/** Bytes of the team's memory. */
export interface Span {
  address: Address;
  bytes: number;
}

export const ONLY_RANK: RankPlace = { rank: 0, count: 1 };

/** With more threads than cores, polling takes the core from the rank that is waited for. */
const EAGER_SECONDS = { alone: 0.02, crowded: 2e-5 };

/**
 * A team's link to the teams of the other ranks. One thread of each calls a method, in the same order on all: the last to
 * reach a barrier, or the leader. Without other ranks they do nothing.
 */
export class Ranks {
  readonly rank: number;
  readonly count: number;
  private readonly mpi: Mpi | undefined;
  private readonly waiting: Waiting;

  constructor(
    { rank, count, addon }: RankPlace,
    control: Int32Array,
    isCrowded: boolean,
    private readonly buffer?: SharedArrayBuffer,
  ) {
    this.rank = rank;
    this.count = count;
    this.mpi = addon && count > 1 ? loadMpi(addon) : undefined;
    this.waiting = [abortFlagOf(control), isCrowded ? EAGER_SECONDS.crowded : EAGER_SECONDS.alone];
  }

  /** A rank's share of so many items. */
  strip(count: number, granule = 1, rank = this.rank): Strip {
    return stripOf(count, rank, this.count, granule);
  }

  /** No rank's share is longer. */
  longestStrip(count: number, granule = 1): number {
    return Math.min(count, Math.ceil(Math.ceil(count / granule) / this.count) * granule);
  }

  /** Gives every rank all values, bit for bit. Before, each must be +0 on the ranks that do not know it. */
  pool(values: Float64Array): void {
    if (this.mpi && !this.mpi.pool(values, ...this.waiting)) throw new TeamAborted();
  }

  /** Makes each value the largest of the ranks', or NaN if one is NaN. */
  raiseToMaxima(values: number[] | Float64Array): void {
    if (!this.mpi) return;
    const { length } = values;
    const all = new Float64Array(this.count * length);
    all.set(values, this.rank * length);
    this.pool(all);
    for (let at = 0; at < all.length; at++) values[at % length] = Math.max(values[at % length], all[at]);
  }

  /**
   * Gives the ranks of a host so many bytes each in a memory that they share, if all ranks `canReach` past their team's, as
   * native kernels can. Fills in the address of each rank's bytes, or NaN.
   */
  share(bytes: number, canReach: boolean, addresses: Float64Array): void {
    const cannot = [Number(!canReach)];
    this.raiseToMaxima(cannot);
    addresses.fill(Number.NaN);
    if (this.buffer && !cannot[0]) this.mpi?.share(new Uint8Array(this.buffer, 0, 1), bytes, addresses);
  }

  /** Sends some bytes to each other rank, and receives some from it. */
  exchange(sent: (rank: number) => Span, received: (rank: number) => Span): void {
    if (!this.mpi || !this.buffer) return;
    const plan = new Float64Array(4 * this.count);
    for (let rank = 0; rank < this.count; rank++) {
      const [out, back] = [sent(rank), received(rank)];
      plan.set([out.address, out.bytes, back.address, back.bytes], 4 * rank);
    }
    if (!this.mpi.exchange(new Uint8Array(this.buffer, 0, 1), plan, ...this.waiting)) throw new TeamAborted();
  }
}
