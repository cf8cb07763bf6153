import { listed, UnexplainedFailure } from "../../problem/causes.js";
import type { Output, Problem, Time } from "../../problem/problem.js";
import { SHORTEST_STEP } from "../../problem/time.js";
import { stepFactor, withoutSmallChanges } from "../../stepping/step-control.js";
import type { Advance } from "../../stepping/stepper.js";
import { formatNumber } from "../../units.js";
import { type Limiter, switchMargin } from "../events/limits.js";
import { timedFormulasOf } from "../events/variation.js";
import { type Clock, type Position, tidyTime } from "./clock.js";

const MOST_GROWTH = 4;
/** A step may pass `time.max_step` by this share of it, which rounding can add to the way to a snapshot. */
const ROUNDING = 1e-9;
const DIAGNOSTIC_STEPS = 4;

function causesOfShrinking(problem: Problem): string {
  const { byComponent, steepening, rates } = problem.equation;
  const isNonlinear = byComponent.some(({ nonlinearity, coupling }) => nonlinearity ?? coupling);
  const timed = [...new Set(timedFormulasOf(problem).map(({ formula }) => formula.key))];
  const causes = [
    (isNonlinear || steepening || rates) && "the solution blows up here",
    timed.length > 0 && `${listed(timed, "or")} has a pole in t`,
    "the tolerance is below rounding level: try a larger one",
  ].filter((cause) => typeof cause === "string");
  return `Most likely ${listed(causes, "or")}.`;
}

export function adaptiveClock(
  position: Position,
  time: Extract<Time, { kind: "adaptive" }>,
  output: Output,
  advance: Extract<Advance, { kind: "adaptive" }>,
  limiter?: Limiter,
): Clock {
  const { start, end, tolerance, maxStep = Infinity } = time;
  const spacing = output.snapshotSpacing;
  const direction = Math.sign(end - start);
  /** Negative if `to` has been passed. Steps too are lengths here, and get their sign when they are taken. */
  const wayBetween = (from: number, to: number): number => direction * (to - from);
  const regularTime = (index: number): number => start + direction * index * spacing;
  const isFinished = (): boolean => wayBetween(position.t, end) <= 0;
  // A snapshot time within rounding of the end is the end.
  const snapshotTime = (index: number): number =>
    wayBetween(regularTime(index + 1e-9), end) <= 0 ? end : tidyTime(regularTime(index));

  function tick(): void {
    const passed = position.snapshotsPassed ?? 0;
    const snapshot = snapshotTime(passed + 1);
    const hoped = Math.min(position.nextDt ?? wayBetween(position.t, snapshot) / 100, maxStep);
    const { longest = hoped, stop = end } = limiter?.(position.t, hoped) ?? {};
    const target = wayBetween(stop, snapshot) > 0 ? stop : snapshot;
    // No error estimate holds across a switch, and that step is too short to do harm.
    const isAtSwitch = stop !== end && wayBetween(position.t, stop) <= 3 * switchMargin(time);
    const remaining = wayBetween(position.t, target);
    for (let wanted = longest; ; ) {
      if (wanted < SHORTEST_STEP * Math.max(Math.abs(position.t), Math.min(spacing, wayBetween(start, end)))) {
        throw new UnexplainedFailure(
          `the step shrank to ${formatNumber(wanted)} without meeting time.tolerance.`,
          causesOfShrinking,
        );
      }
      const lands = wanted >= remaining || (wanted === maxStep && maxStep * (1 + ROUNDING) >= remaining);
      // Two equal steps are better than a whole one and a sliver.
      const dt = lands ? remaining : Math.min(wanted, remaining / 2);
      const error = advance.attempt(position.t, direction * dt);
      const factor = stepFactor(error, tolerance, advance.errorOrder, MOST_GROWTH);
      const next = dt * (advance.prefersEqualSteps ? withoutSmallChanges(factor) : factor);
      if (error <= tolerance || (isAtSwitch && Number.isFinite(error))) {
        advance.accept();
        // A step cut short for a snapshot says nothing against the longer one.
        position.nextDt = dt < wanted && (next > dt || isAtSwitch) ? Math.max(next, wanted) : next;
        position.step++;
        position.t = lands ? target : position.t + direction * dt;
        // The end of the run need not be one of the regular times, and a resume may go past it.
        if (lands && target === snapshot && wayBetween(regularTime(passed + 1 - 1e-9), end) >= 0)
          position.snapshotsPassed = passed + 1;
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
