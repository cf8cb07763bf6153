export const WAITING = "waiting at barriers";

/** Splits one thread's time among named phases. */
export class PhaseTimer {
  readonly seconds: Record<string, number> = {};
  private current: string | undefined;
  private since = 0;

  /** Charges the time from now on to `name`, or to nothing. Returns the phase that this ends. */
  enter(name: string | undefined): string | undefined {
    const now = performance.now();
    const ended = this.current;
    if (ended !== undefined) this.seconds[ended] = (this.seconds[ended] ?? 0) + (now - this.since) / 1000;
    this.current = name;
    this.since = now;
    return ended;
  }
}
