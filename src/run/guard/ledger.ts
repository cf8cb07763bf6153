// The estimated errors of a run, by cause, and the warning that they lead to.
import type { Time } from "../../problem/problem.js";
import { durationOf } from "../../problem/time.js";
import { formatNumber } from "../../units.js";

export type FixedTime = Extract<Time, { kind: "fixed" }>;

/** The topics of the guard's warnings begin with this. */
export const STEP_TOPIC = "step too long";

/** Estimates of the relative error: above the first is a warning, and the step that it advises aims at the second. */
const MOST_ERROR = 0.1;
export const AIM = 0.01;
/** Advice that has to be raised by this factor is given again. */
const SECOND_THOUGHTS = 4;

interface Account {
  /** The part of the error that adds up, and the square of the part that does so at random. */
  steady: number;
  squared: number;
  /** Set if they are in the unit of u, and not relative to it. */
  isAbsolute?: boolean;
  /** For an absolute error of a field with a rate: its name. */
  field?: string;
  /** How many times shorter the step should be. */
  shortening: number;
}

/** `cause` follows "too long for". */
export type Entry = Account & { cause: string };

/** Plain data, kept in checkpoints. */
export interface Ledger {
  accounts: Record<string, Account>;
  largestMass: number;
  largestModulus: number;
  /** The same for the fields with a rate. */
  largestFields?: Record<string, number>;
  /** The steps that the last probe called for, and those that the user has been told. */
  called: number;
  advised: number;
}

export const newLedger = (): Ledger => ({ accounts: {}, largestMass: 0, largestModulus: 0, called: 0, advised: 0 });

export function book({ accounts }: Ledger, { cause, ...entry }: Entry): void {
  if (!Number.isFinite(entry.steady + entry.squared + entry.shortening)) return;
  const { steady = 0, squared = 0, shortening = 0 } = accounts[cause] ?? {};
  accounts[cause] = {
    ...entry,
    steady: steady + entry.steady,
    squared: squared + entry.squared,
    shortening: Math.max(shortening, entry.shortening),
  };
}

/** Keeps a share of the errors so far. A field that has grown to `mass` has also outgrown its relative ones. */
export function carryOver(ledger: Ledger, mass: number, share: { relative: number; absolute: number }): void {
  const outgrown = mass > ledger.largestMass ? Math.sqrt(ledger.largestMass / mass) : 1;
  ledger.largestMass = Math.max(ledger.largestMass, mass);
  for (const account of Object.values(ledger.accounts)) {
    const kept = account.isAbsolute ? share.absolute : share.relative * outgrown;
    account.steady *= kept;
    account.squared *= kept ** 2;
  }
}

/** 1, 2 or 5 times a power of ten, so that no rounding of an estimate shows in the advice. */
function roundedUp(factor: number): number {
  const unit = 10 ** Math.floor(Math.log10(factor));
  return unit * ([1, 2, 5].find((digit) => digit * unit >= factor * (1 - 1e-9)) ?? 10);
}

/** A warning and its topic, once the advice has settled: a packet that has only touched a wall calls for too few steps. */
export function warningAfter(step: number, time: FixedTime, ledger: Ledger): [string, string] | undefined {
  const isLast = step === time.steps;
  const errors = Object.entries(ledger.accounts).map(([cause, { steady, squared, isAbsolute, field, shortening }]) => {
    const largest = field ? (ledger.largestFields?.[field] ?? 0) : ledger.largestModulus;
    // How large a driven field gets is only known at the end.
    const unit = isAbsolute ? (isLast ? largest : Infinity) : 1;
    return { cause, shortening, error: (steady + Math.sqrt(squared)) / unit || 0 };
  });
  if (!(errors.reduce((sum, { error }) => sum + error, 0) > MOST_ERROR)) return undefined;
  const felt = errors.filter(({ error }) => error > AIM).sort((a, b) => b.error - a.error);
  const steps = time.steps * roundedUp(Math.max(2, ...felt.map(({ shortening }) => shortening)));
  const isSettled = isLast || steps <= ledger.called;
  ledger.called = steps;
  if (!isSettled || steps < SECOND_THOUGHTS * ledger.advised) return undefined;
  ledger.advised = steps;
  const t = formatNumber(isLast ? time.end : time.start + step * time.dt);
  // With enough digits to divide the run.
  const [given, advised] = [formatNumber(Math.abs(time.dt), 6), formatNumber(durationOf(time) / steps, 11)];
  return [
    `${STEP_TOPIC} ${steps}`,
    `By t = ${t} the step, dt = ${given}, has proved too long for ${felt[0].cause}, so the result may be far off. Take dt = ${advised} (time.steps = ${steps}).`,
  ];
}
