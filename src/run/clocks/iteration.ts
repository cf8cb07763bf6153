import { numericalError } from "../../errors.js";
import type { Output, Time } from "../../problem/problem.js";
import type { Advance } from "../../stepping/stepper.js";
import { formatNumber } from "../../units.js";
import type { Clock, Position } from "./clock.js";

const MOST_ITERATIONS = 100_000;
const DIAGNOSTIC_STEPS = 10;

/** Iterates towards a ground state. Time stands still, and only the final fields are stored. */
export function iterationClock(
  position: Position,
  { tolerance }: Extract<Time, { kind: "ground-state" }>,
  output: Output,
  advance: Extract<Advance, { kind: "ground-state" }>,
): Clock {
  const isFinished = (): boolean => !position.startsLeft && (position.residual ?? Infinity) <= tolerance;

  return {
    tick() {
      const { residual, startsLeft } = advance.iterate();
      if (!Number.isFinite(residual) || position.step >= MOST_ITERATIONS * advance.starts) {
        throw numericalError(
          `the ground state did not converge: the residual is ${formatNumber(residual)}. Give a closer [initial] field or a larger ground_state.tolerance.`,
        );
      }
      position.step++;
      if (startsLeft !== (position.startsLeft ?? 0)) position.firstResidual = residual;
      position.firstResidual ??= residual;
      Object.assign(position, { residual, startsLeft });
    },
    isFinished,
    isSnapshotDue: isFinished,
    areDiagnosticsDue: () => position.step % (output.diagnosticSteps ?? DIAGNOSTIC_STEPS) === 0,
    stepperTime: () => 0,
    fractionDone() {
      const { firstResidual = 1, residual = 1, startsLeft = advance.starts } = position;
      const ofStart = Math.log(firstResidual / residual) / Math.log(firstResidual / tolerance);
      return isFinished() ? 1 : (advance.starts - startsLeft + Math.min(1, Math.max(0, ofStart || 0))) / advance.starts;
    },
  };
}
