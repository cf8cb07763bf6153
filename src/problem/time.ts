import { inputError } from "../errors.js";
import { formatNumber } from "../units.js";
import type { Scope } from "./formula/scope.js";
import { LIMITS } from "./limits.js";
import type { Output, Time } from "./problem.js";
import type { Entry, Table } from "./table.js";

export const STEP_KEYS = ["steps", "dt", "tolerance"] as const;
export const SNAPSHOT_KEYS = ["snapshots", "every"] as const;

/** Relative to the times of the run: below this, t + dt keeps too few digits of an adaptive step. */
export const SHORTEST_STEP = 1e-13;

const DEFAULT_TOLERANCE = 1e-10;
const DEFAULT_SNAPSHOTS = 10;
/** A dt this close, relatively, to dividing the run is taken to divide it: 0.3333333333 means a third. */
const ROUNDING = 1e-9;

export function readTolerance(entry: Entry | undefined, scope: Scope): number {
  const tolerance = entry?.positive(scope) ?? DEFAULT_TOLERANCE;
  if (tolerance >= 1) entry?.fail(`is relative, so it must be below 1, but is ${tolerance}. Try 1e-8.`);
  return tolerance;
}

function stepsOfSize(entry: Entry, length: number, scope: Scope, warnings: string[]): number {
  const dt = entry.positive(scope);
  const ratio = length / dt;
  if (ratio > LIMITS.steps) entry.fail(`${dt} would take ${formatNumber(ratio)} steps. Use a larger dt.`);
  if (Math.abs(ratio - Math.round(ratio)) < ROUNDING * ratio) return Math.round(ratio);
  const steps = Math.max(1, Math.ceil(ratio));
  warnings.push(`time.dt was shortened from ${dt} to ${formatNumber(length / steps, 10)}, to land on time.end.`);
  return steps;
}

function readMaxStep(entry: Entry, start: number, end: number, scope: Scope): number {
  const maxStep = entry.positive(scope);
  const length = Math.abs(end - start);
  const least = Math.max(length / LIMITS.steps, SHORTEST_STEP * Math.max(Math.abs(start), Math.abs(end), length));
  if (maxStep < least)
    entry.fail(`${maxStep} is too short for this run. Use at least ${formatNumber(1.01 * least, 3)}.`);
  return maxStep;
}

/** The length of a run, whichever way it goes. */
export function durationOf(time: Time): number {
  return time.kind === "ground-state" ? 0 : Math.abs(time.end - time.start);
}

/** -1 if time runs backwards. */
export function directionOf(time: Time): 1 | -1 {
  return time.kind !== "ground-state" && time.end < time.start ? -1 : 1;
}

/** `[time]` as it is in effect, under the run file's keys. */
export interface TimeKeys {
  start: number;
  end: number;
  steps?: number;
  dt?: number;
  tolerance?: number;
  max_step?: number;
}

export function timeKeysOf(time: Time): TimeKeys | undefined {
  if (time.kind === "ground-state") return undefined;
  const { start, end } = time;
  if (time.kind === "fixed") return { start, end, steps: time.steps, dt: Math.abs(time.dt) };
  return { start, end, tolerance: time.tolerance, ...(time.maxStep && { max_step: time.maxStep }) };
}

function readKeepMass(entry: Entry): "total" | "each" | undefined {
  if (typeof entry.value === "boolean") return entry.value ? "total" : undefined;
  return entry.isWord("each") ? "each" : entry.expected('true, false or "each"');
}

/** A fixed dt has the sign of the run's direction. `fibreLength` stands for `end`. */
export function readTime(table: Table, scope: Scope, warnings: string[], fibreLength?: Entry): Time {
  if (fibreLength && table.optional("end")) fibreLength.fail("it stands for time.end, which is given too. Keep one.");
  const keeping = table.optional("keep_mass");
  const keepMass = keeping && readKeepMass(keeping);
  const manner = {
    ...(table.optional("imaginary")?.flag() && { imaginary: true as const }),
    ...(keepMass && { keepMass }),
  };
  const last = fibreLength ?? table.at("end");
  const start = table.optional("start")?.number(scope) ?? 0;
  const end = fibreLength?.positive(scope) ?? last.number(scope);
  const length = Math.abs(end - start);
  if (!(length > 0)) last.fail(`must differ from the start, which is ${start} too.`);
  if (!Number.isFinite(length)) last.fail("the length of the run is beyond double precision.");
  const choice = table.oneOf(STEP_KEYS);
  if (!choice) throw inputError("time", "the step is missing. Give steps, or dt, or tolerance for adaptive steps.");
  const entry = table.at(choice);
  const bound = table.optional("max_step");
  if (choice === "tolerance") {
    const tolerance = readTolerance(entry, scope);
    return {
      kind: "adaptive",
      start,
      end,
      tolerance,
      ...manner,
      ...(bound && { maxStep: readMaxStep(bound, start, end, scope) }),
    };
  }
  bound?.fail(`bounds adaptive steps, but time.${choice} fixes them. Remove it, or give time.tolerance.`);
  const steps = choice === "dt" ? stepsOfSize(entry, length, scope, warnings) : entry.whole(scope, 1, LIMITS.steps);
  const dt = (end - start) / steps;
  if (start + dt === start || end - dt === end) {
    entry.fail(
      `a step of ${length / steps} is too small to advance t in double precision. Use larger steps, or shift the times.`,
    );
  }
  return { kind: "fixed", start, end, steps, dt, ...manner };
}

export function readOutput(table: Table, scope: Scope, time: Time): Output {
  const file = table.optional("file")?.text() ?? "output/run.h5";
  if (file.trim() === "" || file.includes("\0")) table.at("file").expected('a path, as in "output/run.h5"');
  table.oneOf(SNAPSHOT_KEYS);
  const length = time.kind === "ground-state" ? 1 : durationOf(time);
  const snapshots = table.optional("snapshots")?.whole(scope, 1, LIMITS.snapshots) ?? DEFAULT_SNAPSHOTS;
  const snapshotSpacing = table.optional("every")?.positive(scope) ?? length / snapshots;
  // Fixed steps store at most one snapshot each, but adaptive steps land on every one.
  if (time.kind === "adaptive" && length / snapshotSpacing > LIMITS.snapshots + 1) {
    table.at("every").fail(`this asks for ${formatNumber(length / snapshotSpacing)} snapshots. Use a longer time.`);
  }
  const diagnosticSteps = table.optional("diagnostic_steps")?.whole(scope, 1, LIMITS.steps);
  return diagnosticSteps ? { file, snapshotSpacing, diagnosticSteps } : { file, snapshotSpacing };
}
