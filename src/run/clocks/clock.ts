/** Where a run stands. Plain data, kept in checkpoints. */
export interface Position {
  step: number;
  t: number;
  /** Adaptive runs: the next step to try, the steps thrown away, and the snapshot times passed. */
  nextDt?: number;
  rejected?: number;
  snapshotsPassed?: number;
  /** Ground states: the first and the latest residual of the present start, and the starts that have not ended. */
  firstResidual?: number;
  residual?: number;
  startsLeft?: number;
}

/** Moves a stepper along, and knows when output is due. It has no state beside the position that it was given. */
export interface Clock {
  /** Collective. */
  tick(): void;
  isFinished(): boolean;
  isSnapshotDue(): boolean;
  /** Besides those that go with a snapshot. */
  areDiagnosticsDue(): boolean;
  /** The time that the stepper has reached. It can differ from `position.t` by rounding. */
  stepperTime(): number;
  /** From 0 to 1. */
  fractionDone(): number;
}

/** Drops the rounding error of a sum, so that the times asked for are stored as they were typed: 0.3, not 0.30000000000000004. */
export function tidyTime(t: number): number {
  const short = Number(t.toPrecision(12));
  return Math.abs(short - t) <= 4 * Number.EPSILON * Math.abs(t) ? short : t;
}
