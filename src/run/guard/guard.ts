// Watches fixed steps for errors that add up, where no invariant need show them. It only reads the field, and keeps no copy.
//
// The run is cut into stretches, and each is probed once, at a step that falls in with no period.
import { type TimedFormula, timedFormulasOf } from "../events/variation.js";
import { scatteredFraction } from "../scatter.js";
import { samplingErrors } from "./formulas.js";
import { LEVELS } from "./frequencies.js";
import { AIM, book, carryOver, type Ledger, newLedger, warningAfter } from "./ledger.js";
import { fadingOf, type Guarded, phaseErrors, type Stretch, strideOf } from "./phases.js";
import { drawPoints, type Point, valuesAt } from "./points.js";
import { createSurvey, type Findings } from "./survey.js";

/** A probe under way, which follows a few points through a few steps. */
interface Probe {
  findings: Findings;
  points: Point[];
  levels: number[][];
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
/** The steps of a long run's stretch. */
const USUAL_STEPS = 128;
/**
 * On a small grid a probe costs tens of steps, so a stretch is lengthened to this many steps times points. But a packet's
 * meeting with a wall is brief, so only until one has been seen.
 */
const LEAST_WORK = 2 ** 22;

export class Guard {
  private readonly survey: ReturnType<typeof createSurvey>;
  private readonly timed: TimedFormula[];
  private readonly stride: number;

  /** A factory. */
  constructor(
    private readonly run: Guarded,
    private readonly state: GuardState,
  ) {
    const { accuracy, time } = run;
    this.survey = createSurvey(run, accuracy, time.dt);
    this.timed = timedFormulasOf(run.problem);
    this.stride = strideOf(accuracy);
  }

  /** Collective, after each step. The leading thread goes on to read the field, so a barrier must follow. */
  afterStep(step: number): void {
    const { state, run } = this;
    if (step > state.to) this.beginStretch(step - 1);
    if (step === state.at) this.beginProbe(step);
    if (!run.team.leads) return;
    const isFollowed = state.probe !== undefined && (step - state.at) % this.stride === 0;
    if (isFollowed) this.follow(state.probe as Probe, step);
    const hasConcluded = (isFollowed || step === state.at) && !state.probe;
    const warning = (hasConcluded || step === run.time.steps) && warningAfter(step, run.time, state.ledger);
    if (warning) run.warn(...warning);
  }

  private stretchSteps(): number {
    const { stretches, hasSeenWall } = this.state;
    const { width, rows } = this.run.accuracy.u[0];
    const shortest = width * rows > LARGE_GRID.points ? LARGE_GRID.steps : LEVELS * this.stride;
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
    const { pieces, ...findings } = this.survey(time.start + step * time.dt, scatteredFraction(state.stretches, 1));
    state.hasSeenWall ||= findings.isSteep;
    if (!team.leads || !Number.isFinite(findings.mass)) return;
    const kept = (fading: number): number => Math.exp((state.from - state.to) * fading);
    carryOver(ledger, findings.mass, {
      relative: kept(fadingOf(findings)),
      absolute: kept(fadingOf({ ...findings, renewal: 0 })),
    });

    const hasPhaseErrors = accuracy.exactTurn !== undefined || findings.splittingError * time.steps > AIM;
    if (!hasPhaseErrors && this.timed.length === 0) return;
    const points = drawPoints(team, accuracy.u, pieces, scatteredFraction(state.stretches, 2));
    ledger.largestModulus = Math.max(ledger.largestModulus, ...points.map(({ modulus }) => modulus));
    const seen = { step, points, largestModulus: ledger.largestModulus };
    for (const timed of this.timed) {
      for (const entry of samplingErrors(run, this.stretchFor(findings), timed, seen)) book(ledger, entry);
    }
    if (hasPhaseErrors && Object.values(findings).map(Number).every(Number.isFinite))
      state.probe = { findings, points, levels: [] };
  }

  private follow({ findings, points, levels }: Probe, step: number): void {
    const { state, run } = this;
    const values = valuesAt(run.team, run.accuracy.u, points);
    const isSound = values.every(Number.isFinite);
    levels.push(values);
    if (isSound && levels.length < LEVELS && step + this.stride <= state.to) return;
    delete state.probe;
    if (!isSound) return;
    for (const entry of phaseErrors(run, this.stretchFor(findings), findings, levels)) book(state.ledger, entry);
  }
}
