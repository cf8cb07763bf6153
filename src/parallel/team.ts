import { abortTeam, Barrier, createControl, isStopWanted } from "./barrier.js";
import { type Kernels, kernelLoader } from "./kernels.js";
import { type Address, CACHE_LINE, createMemory, growMemory, roundUp } from "./memory.js";
import { PhaseTimer, WAITING } from "./phase-timer.js";
import { type Strip, stripOf } from "./strips.js";

/** A thread's place in a team, and what the members share. */
export interface Seat {
  rank: number;
  size: number;
  cores: number;
  memory: WebAssembly.Memory;
  control: Int32Array;
  /** Whether to time the phases. */
  profile: boolean;
}

/**
 * One thread's view of the team. All members run the same code, so they allocate in the same order and agree on every
 * address without talking.
 *
 * Code is built in two stages. Factories only allocate, and defer all writing and all work that grows with the grid to
 * `setUp`. Running the factories alone, on a `sizingTeam`, therefore tells the memory that a run needs.
 *
 * A *collective* function is called by every member, in the same order. Unless it says otherwise, it expects its inputs
 * to be complete and ends with a barrier, so collectives can follow one another freely.
 */
export class Team {
  readonly rank: number;
  readonly size: number;
  /** True for the one member that does work which is not shared out. */
  readonly leads: boolean;
  readonly timer: PhaseTimer | undefined;
  /** The exports of `workers/kernels/<name>.ts`. Look them up once, in the factory. */
  readonly kernels: <Name extends keyof Kernels>(name: Name) => Kernels[Name];

  // Address 0 stays free, so that kernels can take it to mean "absent".
  private top = CACHE_LINE;
  private started = false;
  private readonly setUps: (() => void)[] = [];
  private readonly gate: Barrier;
  private readonly mailbox: Address;
  private mail: Float64Array = new Float64Array();
  private mailRound = 0;

  constructor(private readonly seat: Seat) {
    this.rank = seat.rank;
    this.size = seat.size;
    this.leads = seat.rank === 0;
    this.timer = seat.profile ? new PhaseTimer() : undefined;
    this.kernels = kernelLoader(seat.memory);
    this.gate = new Barrier(seat.control, seat.size, seat.cores);
    this.mailbox = this.allocate(2 * seat.size * Float64Array.BYTES_PER_ELEMENT);
  }

  get allocatedBytes(): number {
    return this.top + CACHE_LINE;
  }

  get buffer(): SharedArrayBuffer {
    return this.seat.memory.buffer as unknown as SharedArrayBuffer;
  }

  get isStopWanted(): boolean {
    return isStopWanted(this.seat.control);
  }

  /**
   * Zeroed bytes for the whole team, aligned to a cache line and never freed. Once the team has started this is
   * collective and escapes the memory estimate: keep that for sizes that depend on the data.
   */
  allocate(bytes: number): Address {
    const address = this.top;
    this.top += roundUp(bytes, CACHE_LINE);
    if (this.started) this.growTogether();
    return address;
  }

  /** Bytes that belong to this member alone. */
  scratch(bytes: number): Address {
    // The gap keeps one member's prefetches and overhanging lanes off the next one's lines.
    const share = roundUp(bytes, CACHE_LINE) + 2 * CACHE_LINE;
    return this.allocate(share * this.size) + share * this.rank;
  }

  /** Defers a collective task until the memory exists. Tasks run in order, with a barrier after each. */
  setUp(task: () => void): void {
    if (!this.started) {
      this.setUps.push(task);
      return;
    }
    task();
    this.barrier();
  }

  /** Collective. Ends the building stage and runs the deferred tasks. */
  start(): void {
    this.growTogether();
    this.mail = this.doubles(this.mailbox, 2 * this.size);
    this.started = true;
    for (const task of this.setUps.splice(0)) this.setUp(task);
  }

  /** A view of the shared memory. Not for the building stage, and too slow to make once per row. */
  doubles(address: Address, count: number): Float64Array {
    return new Float64Array(this.buffer, address, count);
  }

  strip(count: number, granule = 1): Strip {
    return stripOf(count, this.rank, this.size, granule);
  }

  barrier(): void {
    if (this.size === 1) return;
    const phase = this.timer?.enter(WAITING);
    this.gate.wait();
    this.timer?.enter(phase);
  }

  /** Collective. The largest of the members' values, or NaN if one is NaN. A maximum has no order to depend on. */
  max(value: number): number {
    if (this.size === 1) return value;
    // Two sets of slots in turn: nobody can be two rounds ahead of a member that is still reading.
    this.mailRound = 1 - this.mailRound;
    const first = this.mailRound * this.size;
    this.mail[first + this.rank] = value;
    this.barrier();
    let largest = value;
    for (let rank = 0; rank < this.size; rank++) largest = Math.max(largest, this.mail[first + rank]);
    return largest;
  }

  /** Releases the members that wait for this one, which has failed. */
  abort(): void {
    abortTeam(this.seat.control);
  }

  /** Names the work from here on, for the shares of time that `scale` reports. */
  phase(name: string): void {
    this.timer?.enter(name);
  }

  private growTogether(): void {
    if (this.leads) growMemory(this.seat.memory, this.allocatedBytes);
    this.barrier();
    if (!this.leads) growMemory(this.seat.memory, this.allocatedBytes);
  }
}

/** The first member of a team that has no others yet. With `size` 1 it can be started; otherwise it only counts bytes. */
export function sizingTeam(size: number): Team {
  return new Team({ rank: 0, size, cores: size, memory: createMemory(1), control: createControl(), profile: false });
}
