// Watches fixed steps for errors that add up, where no invariant need show them. It only reads the field, and keeps no copy.
//
// The run is cut into stretches, and each is probed once, at a step that falls in with no period.
import { kineticRates, largestKinetic } from "../../equation/scales.js";
import { real } from "../../fields/algebra.js";
import { abs } from "../../fields/formulas/graph.js";
import { compilePass, max } from "../../fields/pass.js";
import type { Accuracy } from "../../stepping/accuracy.js";
import { type TimedFormula, timedFormulasOf } from "../events/variation.js";
import { scatteredFraction } from "../scatter.js";
import { isSudden, type Reading, readingOf, type StepError, stepErrorOf } from "./doubling.js";
import { samplingErrors } from "./formulas.js";
import { LEVELS } from "./frequencies.js";
import { AIM, book, carryOver, type Ledger, newLedger, warningAfter } from "./ledger.js";
import { fadingOf, type Guarded, phaseErrors, type Stretch, strideOf } from "./phases.js";
import { drawPoints, type Point, valuesAt } from "./points.js";
import { type Band, bandsAt } from "./sites.js";
import { createSurvey, type Findings } from "./survey.js";

/** A probe under way, which follows a few points through a few steps. */
interface Probe {
  findings: Findings;
  points: Point[];
  levels: number[][];
  /** After one step of twice the length, and what came of comparing that with the run's own two. */
  ahead?: Reading;
  measured?: StepError;
}

/** Plain data, kept in checkpoints. Only the leading thread keeps a probe and a ledger. */
export interface GuardState {
  stretches: number;
  /** The present stretch, and the step after which it is probed. */
  from: number;
  to: number;
  at: number;
  hasSeenWall?: boolean;
  probe?: Probe;
  ledger: Ledger;
}

export const newGuardState = (): GuardState => ({ stretches: 0, from: 0, to: 0, at: 0, ledger: newLedger() });

const FEWEST_PROBES = 8;
/** A probe reads the whole field once, so on a large grid a stretch has at least this many steps. */
const LARGE_GRID = { points: 2 ** 16, steps: 48 };
/** A look ahead costs about two steps. */
const DOUBLING_STEPS = 24;
/** The steps of a long run's stretch. */
const USUAL_STEPS = 128;
/**
 * On a small grid a probe costs tens of steps, so a stretch is lengthened to this many steps times points. But a packet's
 * meeting with a wall is brief, so only until one has been seen.
 */
const LEAST_WORK = 2 ** 22;

/** Damping and imaginary time wear an error down at about the rate at which the kinetic term spreads the field. */
function relaxationOf({ problem, time }: Guarded, bands: readonly Band[]): number {
  const strength = time.imaginary ? 1 : Math.max(0, (problem.equation.damping ?? 0) * Math.sign(time.dt));
  if (strength === 0) return 0;
  const spreading = largestKinetic(problem) * bands.reduce((sum, { width }) => sum + width ** 2, 0);
  return strength * Math.abs(time.dt) * Math.max(spreading, kineticRates(problem).slowest);
}

export class Guard {
  private readonly survey: ReturnType<typeof createSurvey>;
  private readonly timed: TimedFormula[];
  private readonly stride: number;
  private readonly lookAhead: Accuracy["lookAhead"];
  private readonly sizesOfFields: (() => readonly number[]) | undefined;

  /** A factory. */
  constructor(
    private readonly run: Guarded,
    private readonly state: GuardState,
  ) {
    const { accuracy, time } = run;
    this.survey = createSurvey(run, accuracy, time.dt);
    this.timed = timedFormulasOf(run.problem);
    this.stride = strideOf(accuracy);
    this.lookAhead = run.problem.equation.noises ? undefined : accuracy.lookAhead;
    const sizes = () => Object.values(run.rates).map((field) => max(abs(real(field))));
    this.sizesOfFields = this.timed.some(({ field }) => field) ? compilePass(run, sizes) : undefined;
  }

  /** Collective, after each step. */
  afterStep(step: number): void {
    const { state, run } = this;
    if (step > state.to) this.beginStretch(step - 1);
    if (step === state.at) this.beginProbe(step);
    if (this.lookAhead && (step === state.at || step === state.at + 2)) this.compareSteps(this.lookAhead, step);
    if (run.team.leads) this.conclude(step);
    // The others must not step on while the leading thread reads the field.
    if (step >= state.at && step <= state.at + (LEVELS - 1) * this.stride) run.team.barrier();
  }

  private conclude(step: number): void {
    const { state, run } = this;
    const isFollowed = state.probe !== undefined && (step - state.at) % this.stride === 0;
    if (isFollowed) this.follow(state.probe as Probe, step);
    const hasConcluded = (isFollowed || step === state.at) && !state.probe;
    const warning = (hasConcluded || step === run.time.steps) && warningAfter(step, run.time, state.ledger);
    if (warning) run.warn(...warning);
  }

  /** Collective, at the probe's step and two steps later. */
  private compareSteps(lookAhead: NonNullable<Accuracy["lookAhead"]>, step: number): void {
    const { state, run } = this;
    const { start, dt } = run.time;
    const isFirst = step === state.at;
    if (isFirst && step + 2 > state.to) return;
    const fields = lookAhead(start + step * dt, isFirst ? 2 * dt : 0);
    const { probe } = state;
    if (!probe || (isFirst && isSudden(run, this.timed, start + step * dt))) return;
    const reading = readingOf(run, fields, probe.points);
    if (isFirst) probe.ahead = reading;
    else if (probe.ahead) probe.measured = stepErrorOf(run, probe.ahead, reading);
    // A checkpoint holds finite numbers only. A long step that overflows is far too long.
    if (!Number.isFinite([...reading.u, ...reading.rates].flat().reduce((sum, value) => sum + value * value, 0))) {
      delete probe.ahead;
      probe.measured = { whole: 1, size: 1, rates: 0 };
    }
    if (probe.measured && !Object.values(probe.measured).every(Number.isFinite)) delete probe.measured;
  }

  private stretchSteps(): number {
    const { stretches, hasSeenWall } = this.state;
    const { width, rows } = this.run.accuracy.u[0];
    const shortest =
      width * rows > LARGE_GRID.points ? LARGE_GRID.steps : this.lookAhead ? DOUBLING_STEPS : LEVELS * this.stride;
    const longest = Math.max(USUAL_STEPS, stretches === 0 || hasSeenWall ? 0 : LEAST_WORK / (width * rows));
    return Math.max(shortest, Math.min(longest, this.run.time.steps / FEWEST_PROBES));
  }

  private beginStretch(from: number): void {
    const left = this.run.time.steps - from;
    const steps = Math.round(left / Math.max(1, Math.floor(left / this.stretchSteps())));
    const room = Math.max(0, steps - (LEVELS - 1) * this.stride);
    const at = from + 1 + Math.floor(scatteredFraction(this.state.stretches++) * room);
    Object.assign(this.state, { from, to: from + steps, at });
  }

  private stretchFor({ mass }: Findings): Stretch {
    const { from, to, ledger } = this.state;
    return { from, to, size: Math.sqrt(mass / ledger.largestMass) };
  }

  private beginProbe(step: number): void {
    const { state, run } = this;
    const { team, time, accuracy } = run;
    const { ledger } = state;
    const { pieces, ...surveyed } = this.survey(time.start + step * time.dt, scatteredFraction(state.stretches, 1));
    const sizes = this.sizesOfFields?.();
    state.hasSeenWall ||= surveyed.isSteep;
    if (!team.leads || !Number.isFinite(surveyed.mass)) return;
    const hasPhaseErrors =
      Boolean(accuracy.exactTurn ?? accuracy.lookAhead) || surveyed.splittingError * time.steps > AIM;
    const isProbed = hasPhaseErrors || this.timed.length > 0;
    const points = isProbed ? drawPoints(team, accuracy.u, pieces, scatteredFraction(state.stretches, 2)) : [];
    const bands = accuracy.mesh ? [] : bandsAt(run, accuracy.u, points);
    const findings = { ...surveyed, relaxation: relaxationOf(run, bands) };
    const kept = (fading: number): number => Math.exp((state.from - state.to) * fading);
    carryOver(ledger, findings.mass, {
      relative: kept(fadingOf(findings)),
      absolute: kept(fadingOf({ ...findings, renewal: 0 })),
    });
    if (!isProbed) return;

    ledger.largestModulus = Math.max(ledger.largestModulus, ...points.map(({ modulus }) => modulus));
    for (const [index, name] of sizes ? Object.keys(run.rates).entries() : []) {
      const largest = Math.max(ledger.largestFields?.[name] ?? 0, sizes?.[index] ?? 0);
      if (Number.isFinite(largest)) ledger.largestFields = { ...ledger.largestFields, [name]: largest };
    }
    for (const timed of this.timed) {
      const entries = samplingErrors(run, this.stretchFor(findings), timed, { step, points, bands, ledger });
      for (const entry of entries) book(ledger, entry);
    }
    if (hasPhaseErrors && Object.values(findings).map(Number).every(Number.isFinite))
      state.probe = { findings, points, levels: [] };
  }

  private follow({ findings, points, levels, measured }: Probe, step: number): void {
    const { state, run } = this;
    const values = valuesAt(run.team, run.accuracy.u, points);
    const isSound = values.every(Number.isFinite);
    levels.push(values);
    if (isSound && levels.length < LEVELS && step + this.stride <= state.to) return;
    delete state.probe;
    if (!isSound) return;
    for (const entry of phaseErrors(run, this.stretchFor(findings), findings, levels, measured))
      book(state.ledger, entry);
  }
}
