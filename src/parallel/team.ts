import { type Backend, type BackendName, LANES } from "../backend/backend.js";
import { absentKernels, type KernelLoader, kernelLoader } from "../backend/kernels.js";
import { type Address, CACHE_LINE, createMemory, type Memory, roundUp } from "../backend/memory.js";
import { abortTeam, Barrier, createControl, setPause } from "./barrier.js";
import { PhaseTimer, WAITING } from "./phase-timer.js";
import { ONLY_RANK, type RankPlace, Ranks } from "./ranks.js";
import { type Strip, stripOf } from "./strips.js";

/** A thread's place in a team, and what the threads share. */
export interface ThreadSetup {
  thread: number;
  size: number;
  cores: number;
  place: RankPlace;
  memory: Memory;
  control: Int32Array;
  /** Whether to time the phases. */
  profile: boolean;
}

/** Each thread's mail has two cache lines of its own, since processors fetch them in pairs. */
const MAIL_BYTES = 2 * CACHE_LINE;
const MAIL_LENGTH = MAIL_BYTES / Float64Array.BYTES_PER_ELEMENT;

/**
 * One thread's view of the team. All threads run the same code, so they allocate in the same order and agree on every
 * address without talking.
 *
 * Code is built in two stages. Factories only allocate, and defer all writing and all work that grows with the grid to
 * `setUp`. Running the factories alone, on a `sizingTeam`, therefore tells the memory that a run needs.
 *
 * A *collective* function is called by every thread, in the same order. Unless it says otherwise, it expects its inputs
 * to be complete and ends with a barrier, so collectives can follow one another freely.
 */
export class Team {
  readonly thread: number;
  readonly size: number;
  /** True for the one thread that does work which is not shared out. */
  readonly leads: boolean;
  readonly ranks: Ranks;
  readonly timer: PhaseTimer | undefined;
  /** Look them up once, in the factory. */
  readonly kernels: KernelLoader;
  /** The complex numbers in a kernel's vector. It may shape a table, but never a result. */
  readonly lanes: number;

  private allocated = 0;
  private started = false;
  private readonly setUps: (() => void)[] = [];
  private readonly lonelySetUps: (() => void)[] = [];
  private readonly gate: Barrier;
  private readonly mailbox: Address;
  private mail: Float64Array = new Float64Array();

  constructor(
    private readonly setup: Omit<ThreadSetup, "memory"> & Partial<ThreadSetup>,
    private readonly backend: BackendName,
    /** The team whose leader this one is, and whose memory it uses. */
    private readonly parent?: Team,
  ) {
    this.thread = setup.thread;
    this.size = setup.size;
    this.leads = setup.thread === 0;
    this.timer = setup.profile ? new PhaseTimer() : undefined;
    this.kernels = parent?.kernels ?? (setup.memory ? kernelLoader(setup.memory) : absentKernels);
    this.lanes = LANES[backend];
    this.gate = new Barrier(setup.control, setup.size, setup.cores);
    this.ranks = new Ranks(setup.place, setup.control, setup.size > setup.cores, setup.memory?.buffer);
    this.mailbox = this.allocate((setup.size + 1) * MAIL_BYTES);
  }

  get allocatedBytes(): number {
    return this.allocated;
  }

  /** Whether a thread that is ahead takes over rows from others. The benchmark's model of many cores turns it off. */
  get takesOver(): boolean {
    return true;
  }

  get memory(): Memory {
    if (!this.setup.memory) throw new Error("a factory touched the memory");
    return this.setup.memory;
  }

  get buffer(): SharedArrayBuffer {
    return this.memory.buffer;
  }

  /** Collective under MPI. Whether a stop or a pause was wanted at the last barrier, on any rank. All threads agree. */
  isReturning(): boolean {
    const { isReturning } = this.gate;
    return this.ranks.count === 1 ? isReturning : this.max(Number(isReturning)) === 1;
  }

  /** For the leader, whose clock decides for all. It takes effect at the next barrier. */
  setPause(isWanted: boolean): void {
    setPause(this.setup.control, isWanted);
  }

  /** Zeroed bytes for the whole team, aligned to a cache line and never freed. A run has room for its factories only. */
  allocate(bytes: number): Address {
    if (this.parent) return this.parent.allocate(bytes);
    const { first = CACHE_LINE, bytes: room = Infinity } = this.setup.memory ?? {};
    const address = first + this.allocated;
    this.allocated += roundUp(bytes, CACHE_LINE);
    if (this.allocated > room) throw new Error("the team needs more memory than was counted for it");
    return address;
  }

  /** Bytes that belong to this thread alone. */
  scratch(bytes: number): Address {
    // The gap keeps one thread's prefetches and overhanging lanes off the next one's lines.
    const share = roundUp(bytes, CACHE_LINE) + 2 * CACHE_LINE;
    return this.allocate(share * this.size) + share * this.thread;
  }

  /** Defers a collective task until the memory exists. Tasks run in order, with a barrier after each. */
  setUp(task: () => void): void {
    const { parent } = this;
    if (parent) parent.setUp(() => parent.leads && task());
    else if (this.started) {
      task();
      this.barrier();
    } else this.setUps.push(task);
  }

  /** `setUp` for a task that touches this thread's own bytes only, and so needs no barrier. */
  setUpAlone(task: () => void): void {
    const { parent } = this;
    if (parent) parent.setUpAlone(() => parent.leads && task());
    else if (this.started) task();
    else this.lonelySetUps.push(task);
  }

  /** A factory for a team of the leader alone, for work too small to be worth its barriers. Only the leader calls what is built on it. */
  leaderAlone(): Team {
    return this.size === 1 ? this : new Team({ ...this.setup, thread: 0, size: 1, profile: false }, this.backend, this);
  }

  /** Collective. Ends the building stage and runs the deferred tasks. */
  start(): void {
    this.barrier();
    this.mail = this.doubles(this.mailbox, (this.size + 1) * MAIL_LENGTH);
    this.started = true;
    for (const task of this.lonelySetUps.splice(0)) task();
    for (const task of this.setUps.splice(0)) this.setUp(task);
  }

  /** A view of the shared memory. Not for the building stage, and too slow to make once per row. */
  doubles(address: Address, count: number): Float64Array {
    return new Float64Array(this.buffer, address, count);
  }

  strip(count: number, granule = 1): Strip {
    return stripOf(count, this.thread, this.size, granule);
  }

  /** One thread runs `closing`, once all have arrived and before any goes on. */
  barrier(closing?: () => void): void {
    if (this.size === 1) {
      closing?.();
      return;
    }
    const phase = this.timer?.enter(WAITING);
    this.gate.wait(closing);
    this.timer?.enter(phase);
  }

  /** A `barrier` that makes each value the largest of all threads on all ranks, or NaN if one is NaN. A maximum has no order to depend on. */
  maxima(values: number[], closing?: () => void): number[] {
    const { mail, thread, size } = this;
    if (size === 1 || values.length === 0) {
      if (values.length > 0) this.ranks.raiseToMaxima(values);
      this.barrier(closing);
      return values;
    }
    for (let first = 0; first < values.length; first += MAIL_LENGTH) {
      const count = Math.min(MAIL_LENGTH, values.length - first);
      for (let at = 0; at < count; at++) mail[thread * MAIL_LENGTH + at] = values[first + at];
      this.barrier(() => {
        this.gatherMail(count);
        if (first === 0) closing?.();
      });
      for (let at = 0; at < count; at++) values[first + at] = mail[size * MAIL_LENGTH + at];
    }
    return values;
  }

  /** Collective. */
  max(value: number): number {
    return this.size * this.ranks.count === 1 ? value : this.maxima([value])[0];
  }

  /** The maxima follow the last thread's mail. */
  private gatherMail(count: number): void {
    const { mail, size } = this;
    for (let at = 0; at < count; at++) {
      let largest = -Infinity;
      for (let thread = 0; thread < size; thread++) largest = Math.max(largest, mail[thread * MAIL_LENGTH + at]);
      mail[size * MAIL_LENGTH + at] = largest;
    }
    if (this.ranks.count > 1) this.ranks.raiseToMaxima(mail.subarray(size * MAIL_LENGTH, size * MAIL_LENGTH + count));
  }

  /** Releases the threads that wait for this one, which has failed. */
  abort(): void {
    abortTeam(this.setup.control);
  }

  /** Names the work from here on, for the shares of time that `scale` reports. */
  phase(name: string): void {
    this.timer?.enter(name);
  }
}

const lone = (): Omit<ThreadSetup, "memory"> => ({
  thread: 0,
  size: 1,
  cores: 1,
  place: ONLY_RANK,
  control: createControl(),
  profile: false,
});

/** The first thread of a team that has no memory. It only counts bytes. */
export function sizingTeam(size: number, backend: BackendName, { rank, count }: RankPlace = ONLY_RANK): Team {
  return new Team({ ...lone(), size, place: { rank, count } }, backend);
}

/** A team of one on this thread, with room for `bytes`. */
export function loneTeam(backend: Backend, bytes: number): Team {
  return new Team({ ...lone(), memory: createMemory(backend, bytes) }, backend.name);
}

/** Runs a factory on a team of one, on this thread, and starts it. */
export function startAlone<Parts>(backend: Backend, factory: (team: Team) => Parts): Parts & { team: Team } {
  const sizing = sizingTeam(1, backend.name);
  factory(sizing);
  const team = loneTeam(backend, sizing.allocatedBytes);
  const parts = factory(team);
  team.start();
  return { ...parts, team };
}
