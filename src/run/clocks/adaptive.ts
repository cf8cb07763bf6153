import { numericalError } from "../../errors.js";
import type { Output, Time } from "../../problem/problem.js";
import { stepFactor } from "../../stepping/step-control.js";
import type { Advance } from "../../stepping/stepper.js";
import { formatNumber } from "../../units.js";
import { type Clock, type Position, tidyTime } from "./clock.js";

const MOST_GROWTH = 4;
/** Relative to the times of the run: below this, t + dt keeps too few digits of dt. */
const SMALLEST_STEP = 1e-13;
const DIAGNOSTIC_STEPS = 4;

export function adaptiveClock(
  position: Position,
  { start, end, tolerance, maxStep = Infinity }: Extract<Time, { kind: "adaptive" }>,
  output: Output,
  advance: Extract<Advance, { kind: "adaptive" }>,
): Clock {
  const spacing = output.snapshotSpacing;
  const isFinished = (): boolean => position.t >= end;
  // A snapshot time within rounding of the end is the end.
  const snapshotTime = (index: number): number =>
    start + (index + 1e-9) * spacing >= end ? end : tidyTime(start + index * spacing);

  function tick(): void {
    const passed = position.snapshotsPassed ?? 0;
    const target = snapshotTime(passed + 1);
    const remaining = target - position.t;
    for (let wanted = Math.min(position.nextDt ?? remaining / 100, maxStep); ; ) {
      if (wanted < SMALLEST_STEP * Math.max(Math.abs(position.t), Math.min(spacing, end - start))) {
        throw numericalError(
          `the step shrank to ${formatNumber(wanted)} without meeting time.tolerance. Either the solution blows up here, or the tolerance is below rounding level: try a larger one.`,
        );
      }
      const lands = wanted >= remaining;
      // Two equal steps are better than a whole one and a sliver.
      const dt = lands ? remaining : Math.min(wanted, remaining / 2);
      const error = advance.attempt(position.t, dt);
      const next = dt * stepFactor(error, tolerance, advance.errorOrder, MOST_GROWTH);
      if (error <= tolerance) {
        advance.accept();
        // A step cut short for a snapshot says nothing against the longer one.
        position.nextDt = dt < wanted && next > dt ? Math.max(next, wanted) : next;
        position.step++;
        position.t = lands ? target : position.t + dt;
        // The end of the run need not be one of the regular times, and a resume may go past it.
        if (lands && start + (passed + 1 - 1e-9) * spacing <= end) position.snapshotsPassed = passed + 1;
        return;
      }
      position.rejected = (position.rejected ?? 0) + 1;
      wanted = next;
    }
  }

  return {
    tick,
    isFinished,
    isSnapshotDue: () =>
      isFinished() || position.step === 0 || position.t === snapshotTime(position.snapshotsPassed ?? 0),
    areDiagnosticsDue: () => position.step % (output.diagnosticSteps ?? DIAGNOSTIC_STEPS) === 0,
    stepperTime: () => position.t,
    fractionDone: () => (position.t - start) / (end - start),
  };
}
