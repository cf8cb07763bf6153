import type { Output, Time } from "../../problem/problem.js";
import type { Advance } from "../../stepping/stepper.js";
import { type Clock, type Position, tidyTime } from "./clock.js";

type FixedTime = Extract<Time, { kind: "fixed" }>;

/** A row costs a step or two, so rows this far apart cost a few percent. */
const CHEAP_DIAGNOSTIC_STEPS = 50;
const ENOUGH_DIAGNOSTIC_ROWS = 1000;

/** A hair more, so that a snapshot halfway between two steps falls on the later one, whatever the rounding of the times. */
const stepsPerSnapshotOf = ({ dt }: FixedTime, output: Output): number =>
  (output.snapshotSpacing / Math.abs(dt)) * (1 + 1e-13);

export function diagnosticSteps(time: FixedTime, output: Output): number {
  const { steps } = time;
  const sparse = Math.max(CHEAP_DIAGNOSTIC_STEPS, Math.ceil(steps / ENOUGH_DIAGNOSTIC_ROWS));
  const stepsPerSnapshot = Math.min(steps, Math.round(stepsPerSnapshotOf(time, output)));
  return output.diagnosticSteps ?? Math.max(1, Math.min(sparse, Math.floor(stepsPerSnapshot / 2)));
}

export function fixedClock(
  position: Position,
  time: FixedTime,
  output: Output,
  advance: Extract<Advance, { kind: "fixed" }>,
): Clock {
  const { start, end, steps, dt } = time;
  const stepsPerSnapshot = stepsPerSnapshotOf(time, output);
  const stepsPerRow = diagnosticSteps(time, output);
  const stepperTime = (): number => start + position.step * dt;
  const isFinished = (): boolean => position.step >= steps;

  return {
    tick() {
      advance.step(stepperTime(), dt, position.step);
      position.step++;
      position.t = isFinished() ? end : stepperTime();
    },
    isFinished,
    // Each snapshot time falls on its nearest step.
    isSnapshotDue: () =>
      isFinished() ||
      stepsPerSnapshot <= 1 ||
      Math.round(Math.round(position.step / stepsPerSnapshot) * stepsPerSnapshot) === position.step,
    areDiagnosticsDue: () => position.step % stepsPerRow === 0,
    stepperTime,
    fractionDone: () => position.step / steps,
  };
}

/** The same steps, continued to the first one that reaches `end`. */
export function extendFixedTime(time: FixedTime, end: number): FixedTime {
  const exactSteps = (end - time.start) / time.dt;
  const landsOnEnd = Math.abs(exactSteps - Math.round(exactSteps)) <= 1e-6;
  const steps = landsOnEnd ? Math.round(exactSteps) : Math.ceil(exactSteps);
  return { ...time, steps, end: landsOnEnd ? end : tidyTime(time.start + steps * time.dt) };
}
