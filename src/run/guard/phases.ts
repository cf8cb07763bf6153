// The errors that a scheme makes in the phases of a field, step after step. Only their spread counts: a phase that is the
// same everywhere changes no density and no current.
import { isComplex, isDriven } from "../../equation/features.js";
import { anyTermOfW } from "../../problem/causes.js";
import type { Accuracy, ExactTurn } from "../../stepping/accuracy.js";
import type { StepError } from "./doubling.js";
import { type Mode, modesOf } from "./frequencies.js";
import { AIM, type Entry, type FixedTime } from "./ledger.js";
import type { Findings, Surveyed } from "./survey.js";

/** A run, as the guard knows it. */
export interface Guarded extends Surveyed {
  time: FixedTime;
  accuracy: Accuracy;
  /** Of the errors that add up. Those of order 1 do not. */
  order: number;
}

/** The steps that a probe stands for, and the size of the field in them over its largest so far. */
export interface Stretch {
  from: number;
  to: number;
  size: number;
}

/** A mode with less of the mass cannot make an error of 10%, however wrong its phase. */
const FAINT = 0.005;
/** A turn this small is in the range where the error follows the scheme's order. */
const SMALL_TURN = 0.1;
/** On the advice. The estimates know nothing of how a nonlinear equation, or a resonance with a source, amplifies errors. */
const SAFETY = { plain: 2, amplifying: 10 };
const SURGE = 4;
const FASTEST_TERMS = "the fastest terms of the equation";

/** The steps between the levels of a probe. */
export const strideOf = ({ alternates }: Accuracy): number => (alternates ? 2 : 1);

/** Per step. An absorber takes errors away with the field, and a source holds what it drives to its own phase. */
export const fadingOf = ({ gain, renewal, relaxation = 0 }: Findings): number =>
  Math.max(0, -gain) + renewal + relaxation || 0;

/** The share `held` of the mean counts too. */
function spreadOf(modes: readonly Mode[], held: number, value: (turn: number) => number): number {
  const total = modes.reduce((sum, { share }) => sum + share, 0);
  const values = modes.map(({ turn }) => value(turn));
  const mean = ((1 - held) * modes.reduce((sum, { share }, index) => sum + share * values[index], 0)) / total;
  return Math.sqrt(modes.reduce((sum, { share }, index) => sum + share * (values[index] - mean) ** 2, 0) / total);
}

/**
 * Steps that slow all motion by more than half press the frequencies together, until they may pass for one. They are then
 * taken to spread by twice the kinetic share of the turn: a Gaussian at rest has 1.4 times.
 */
function unfrozen(run: Guarded, exactTurn: ExactTurn, w: number, modes: Mode[]): Mode[] {
  if (modes.length !== 1 || isDriven(run.problem)) return modes;
  const [{ turn }] = modes;
  const exact = exactTurn(turn, w, run.time.dt);
  const slope = (exactTurn(turn + 1e-6, w, run.time.dt) - exact) / 1e-6;
  return slope > 2 ? [-1, 1].map((side) => ({ turn: turn + (2 * side * (exact - w)) / slope, share: 1 / 2 })) : modes;
}

/** A driven field may pass through zero, and has no frequencies to speak of then. */
function isSurging(run: Guarded, levels: readonly number[][]): boolean {
  if (!isDriven(run.problem)) return false;
  const masses = levels.map((values) => values.reduce((sum, value) => sum + value * value, 0));
  return Math.max(...masses) > SURGE * Math.min(...masses);
}

/** Of one step. That of a long step levels off, so the second figure is scaled up from a short one. */
function lagOf(run: Guarded, exactTurn: ExactTurn, { turn: w, renewal }: Findings, modes: Mode[]): [number, number] {
  const {
    time: { dt, steps },
    order,
  } = run;
  // A source keeps its own time, so a lag that all modes share is an error in the part of the field that it makes.
  const held = Math.min(1, renewal * steps);
  const exact = (turn: number): number => exactTurn(turn, w, dt);
  const parts = Math.max(1, ...modes.map(({ turn }) => Math.abs(exact(turn)) / SMALL_TURN));
  const shortLag = (turn: number): number => exactTurn(turn, w / parts, dt / parts) - turn;
  return [
    spreadOf(modes, held, (turn) => exact(turn) - turn),
    parts ** (order + 1) * spreadOf(modes, held, (turn) => shortLag(exact(turn) / parts)),
  ];
}

/** Whether a gain or a loss answers the field, and so holds a steady state at its size. */
function isRegulated({ problem: { equation } }: Guarded): boolean {
  return equation.rates !== undefined || equation.byComponent.some(({ nonlinearity }) => isComplex(nonlinearity));
}

/** `levels` has the values at a few points, from the step of the survey on. */
export function phaseErrors(
  run: Guarded,
  stretch: Stretch,
  findings: Findings,
  levels: readonly number[][],
  measured?: StepError,
): Entry[] {
  const { time, order, accuracy } = run;
  const { turn, splittingError, unboundedError, jump } = findings;
  const fading = fadingOf(findings);
  const isNonlinear = run.terms.nonlinear.list.length > 0 || run.terms.only("coupling").list.length > 0;
  const aim = AIM / (isNonlinear || findings.renewal > 0 ? SAFETY.amplifying : SAFETY.plain);
  const after = (steps: number): number => stretch.size * (fading > 0 ? -Math.expm1(-fading * steps) / fading : steps);
  const entry = (cause: string, [error, unbounded]: [number, number], leastShortening = 0): Entry => ({
    cause,
    steady: after(stretch.to - stretch.from) * error,
    squared: 0,
    shortening: Math.max(leastShortening, ((after(time.steps) * Math.max(error, unbounded)) / aim) ** (1 / order)),
  });

  const stride = strideOf(accuracy);
  // The spray from a wall that is too high for the step hides the field's own frequencies.
  const modes = (jump < 1 ? modesOf(levels, stride * (accuracy.roughTurn?.(turn) ?? 0)) : [])
    .filter(({ share }) => share >= FAINT)
    .map((mode) => ({ ...mode, turn: mode.turn / stride }));
  const isStationary = modes.length === 1;
  const entries: Entry[] = [];
  if (splittingError > 0 && !isStationary) {
    // A step sees W dt only modulo a whole turn, which no order in time makes up for.
    const least = splittingError * time.steps > AIM ? jump : 0;
    entries.push(entry(`the steepness of ${anyTermOfW(run.problem)}`, [splittingError, unboundedError], least));
  }
  if (measured) {
    // On a stationary state an error acts like a small potential, and only a change of size adds up. A state
    // that is relaxed to settles where the errors balance the relaxation.
    const error = isStationary && !findings.relaxation ? (isRegulated(run) ? 0 : measured.size) : measured.whole;
    // It holds the splitting's own error too.
    const further = error - (entries.length > 0 ? splittingError : 0);
    if (further > 0)
      entries.push({ ...entry(FASTEST_TERMS, [error, error]), steady: after(stretch.to - stretch.from) * further });
    // A field with a rate mostly forgets its errors.
    const shortening = (measured.rates / aim) ** (1 / order);
    if (measured.rates > 0)
      entries.push({ cause: "the fields with a rate", steady: 0, squared: measured.rates ** 2, shortening });
  } else if (accuracy.lookAhead && !accuracy.splitting && run.problem.equation.noises) {
    // Noise makes two steps unlike a long one. This is the error of Runge-Kutta's method at the mean of W.
    const error = Math.abs(turn) ** 5 / 120;
    entries.push(entry(`the size of ${anyTermOfW(run.problem)}`, [error, error]));
  }
  const { exactTurn } = accuracy;
  const moving = exactTurn ? unfrozen(run, exactTurn, turn, modes) : [];
  if (exactTurn && moving.length > (findings.renewal > 0 ? 0 : 1) && !isSurging(run, levels))
    entries.push(entry("the frequencies in the field", lagOf(run, exactTurn, findings, moving)));
  return entries;
}
