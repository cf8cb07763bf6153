// Indices of the control words, on separate cache lines where one is written while another is polled.
const ARRIVED = 0;
const SLEEPERS = 1;
const GENERATION = 16;
const ABORTED = 17;
/** Whether a return was wanted when the barrier last opened. */
const RETURNING = 18;
const STOP_WANTED = 32;
const PAUSE_WANTED = 33;
const CONTROL_WORDS = 48;

const FEWEST_SPINS = 50;
const MOST_SPINS = 100_000;

/** Thrown in the threads that were waiting when another one failed. */
export class TeamAborted extends Error {}

export function createControl(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(CONTROL_WORDS * Int32Array.BYTES_PER_ELEMENT));
}

/** Makes every present and future wait throw. */
export function abortTeam(control: Int32Array): void {
  // The flag goes first: whoever sees the new generation then sees the flag too.
  Atomics.store(control, ABORTED, 1);
  Atomics.add(control, GENERATION, 1);
  Atomics.notify(control, GENERATION);
}

export const abortFlagOf = (control: Int32Array): Int32Array => control.subarray(ABORTED, ABORTED + 1);

/** Asks the team to come back after its current step. */
export function requestStop(control: Int32Array): void {
  Atomics.store(control, STOP_WANTED, 1);
}

/** The same, but it can be withdrawn. */
export function setPause(control: Int32Array, isWanted: boolean): void {
  Atomics.store(control, PAUSE_WANTED, Number(isWanted));
}

const returnWanted = (control: Int32Array): number =>
  Atomics.load(control, STOP_WANTED) | Atomics.load(control, PAUSE_WANTED);

/** One thread's handle on a barrier that spins briefly and then sleeps. */
export class Barrier {
  private spins = FEWEST_SPINS;
  private readonly mostSpins: number;

  constructor(
    private readonly control: Int32Array,
    private readonly size: number,
    cores: number,
  ) {
    // With more threads than cores, a spinner takes the core from the thread that it waits for.
    this.mostSpins = size > cores ? FEWEST_SPINS : MOST_SPINS;
  }

  /** Whether a stop or a pause was wanted at the last opening. So all threads agree, with no barrier spent on it. */
  get isReturning(): boolean {
    return (this.size === 1 ? returnWanted(this.control) : Atomics.load(this.control, RETURNING)) === 1;
  }

  /** The last thread to arrive runs `closing`, while the others wait. */
  wait(closing?: () => void): void {
    const { control } = this;
    // Read before the flag and before arriving, so that neither an abort nor the opening can slip past unseen.
    const generation = Atomics.load(control, GENERATION);
    this.throwIfAborted();
    if (Atomics.add(control, ARRIVED, 1) === this.size - 1) {
      closing?.();
      Atomics.store(control, RETURNING, returnWanted(control));
      // Reset before opening: a released thread may arrive at the next barrier at once.
      Atomics.store(control, ARRIVED, 0);
      Atomics.add(control, GENERATION, 1);
      if (Atomics.load(control, SLEEPERS) > 0) Atomics.notify(control, GENERATION);
      return;
    }
    if (!this.spin(generation)) this.sleep(generation);
    this.throwIfAborted();
  }

  /** Spins longer after spinning paid off and shorter after it did not, as when other programs hold the cores. */
  private spin(generation: number): boolean {
    for (let spin = 0; spin < this.spins; spin++) {
      if (Atomics.load(this.control, GENERATION) !== generation) {
        this.spins = this.mostSpins;
        return true;
      }
    }
    this.spins = Math.max(this.mostSpins / 50, this.spins / 2);
    return false;
  }

  private sleep(generation: number): void {
    // Counted before the last look at the generation, so the opener either notifies or has opened already.
    Atomics.add(this.control, SLEEPERS, 1);
    while (Atomics.load(this.control, GENERATION) === generation) Atomics.wait(this.control, GENERATION, generation);
    Atomics.sub(this.control, SLEEPERS, 1);
  }

  private throwIfAborted(): void {
    if (Atomics.load(this.control, ABORTED) === 1) throw new TeamAborted();
  }
}
