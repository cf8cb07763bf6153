import type { Context } from "../equation/context.js";
import { Terms } from "../equation/terms.js";
import { type Failure, numericalError, PsigridError, toFailure } from "../errors.js";
import type { ComplexField, RealField } from "../fields/field.js";
import { gridMesh } from "../fields/mesh.js";
import { TeamAborted } from "../parallel/barrier.js";
import type { Team } from "../parallel/team.js";
import { explained } from "../problem/causes.js";
import type { Problem } from "../problem/problem.js";
import { selectScheme } from "../schemes/select.js";
import type { Stepper } from "../stepping/stepper.js";
import type { StoredBlock } from "../storage/store.js";
import { formatNumber } from "../units.js";
import { adaptiveClock } from "./clocks/adaptive.js";
import { type Clock, type Position, tidyTime } from "./clocks/clock.js";
import { fixedClock } from "./clocks/fixed.js";
import { iterationClock } from "./clocks/iteration.js";
import { createLimiter } from "./events/limits.js";
import { Guard, type GuardState, newGuardState } from "./guard/guard.js";
import { keptMassConcerns } from "./kept-mass.js";
import { createDiagnostics, type Diagnostics, type ErrorNorms, notFinite, type Sample } from "./observer.js";
import { load, type Packed, type PackRequest, pack } from "./packing.js";

/** All of a run's state that is not a field. Plain data, kept in checkpoints. */
export interface Standing {
  position: Position;
  /** The last step whose output has been handed over. */
  recordedStep: number;
  iterations: Context["iterations"];
  numbers: Record<string, number>;
  /** Absent in the checkpoints of the first release. */
  guard?: GuardState;
}

export interface Row {
  step: number;
  t: number;
  sample: Sample;
}

/** What came of a stretch of steps. */
export interface Leg {
  rows: Row[];
  /** The outputs now hold a snapshot to store. */
  snapshotDue: boolean;
  finished: boolean;
  fractionDone: number;
  standing: Standing;
  seconds: { stepping: number; observing: number };
  warnings: [topic: string, message: string][];
  failure?: Failure;
}

const ROWS_PER_LEG = 4096;
/** A look for a blow-up costs a barrier. */
const STEPS_PER_LOOK = 8;

function createClock(position: Position, context: Context, { advance, state }: Stepper): Clock {
  const { time, output, equation } = context.problem;
  if (time.kind === "fixed" && advance.kind === time.kind) return fixedClock(position, time, output, advance);
  if (time.kind === "adaptive" && advance.kind === time.kind) {
    const u = equation.components.map((name) => state.fields[name] as ComplexField);
    return adaptiveClock(position, time, output, advance, createLimiter(context, u, time));
  }
  if (time.kind === "ground-state" && advance.kind === time.kind)
    return iterationClock(position, time, output, advance);
  throw new Error(`the scheme offers ${advance.kind} steps to a ${time.kind} run`);
}

/** One thread's part in a run: the one time loop. The coordinator calls its methods on all threads together. */
export class TimeLoop {
  readonly stepper: Stepper;
  private readonly observer: Diagnostics;
  private readonly clock: Clock;
  private readonly guard: Guard | undefined;
  private readonly standing: Standing;
  private readonly warnings = new Map<string, string>();
  private latest: Row | undefined;
  /** How long the last step took, in milliseconds. */
  private stepLength = 0;

  constructor(
    private readonly team: Team,
    private readonly problem: Problem,
  ) {
    const iterations = { linear: 0, nonlinear: 0 };
    const warn = (topic: string, message: string): void => void this.warnings.set(topic, message);
    const context: Context = {
      team,
      problem,
      mesh: gridMesh(problem.axes),
      terms: Terms.of(problem),
      iterations,
      warn,
    };
    const { plan } = selectScheme(problem);
    this.stepper = plan.create(context);
    this.observer = createDiagnostics(context, this.stepper);
    const position = { step: 0, t: problem.time.start };
    this.standing = { position, recordedStep: -1, iterations, numbers: this.stepper.state.numbers ?? {} };
    this.clock = createClock(position, context, this.stepper);
    const { accuracy } = this.stepper;
    if (problem.time.kind === "fixed" && accuracy) {
      this.standing.guard = newGuardState();
      const order = Math.max(2, plan.order.time);
      const { fields } = this.stepper.state;
      const rates = Object.fromEntries(
        (problem.equation.rates ?? []).map(({ name }) => [name, fields[name] as RealField]),
      );
      this.guard = new Guard({ ...context, time: problem.time, accuracy, order, rates }, this.standing.guard);
    }
  }

  start(): { row: Row; kineticScale: number; standing: Standing } {
    this.locatingFailure(0, () => this.stepper.start(this.clock.stepperTime()));
    return {
      row: this.observe(),
      kineticScale: this.observer.kineticScale(),
      standing: structuredClone(this.standing),
    };
  }

  /** For a resume, beside `load`. */
  restore({ position, recordedStep, iterations, numbers, guard }: Standing): void {
    Object.assign(this.standing.guard ?? {}, structuredClone(guard));
    Object.assign(this.standing.position, position);
    Object.assign(this.standing.iterations, iterations);
    Object.assign(this.standing.numbers, numbers);
    this.standing.recordedStep = recordedStep;
  }

  pack(request: PackRequest): Packed {
    const { state, outputs } = this.stepper;
    return pack(this.team, Object.values(request.fields === "state" ? state.fields : outputs), request);
  }

  /** For a resume: a block for each field of the state. */
  load(blocks: readonly StoredBlock[]): void {
    for (const [index, field] of Object.values(this.stepper.state.fields).entries())
      load(this.team, field, blocks[index]);
  }

  /** Steps until a snapshot is due, the run ends, a stop is wanted, `seconds` have passed or `lastStep` is done. */
  advance(seconds: number, lastStep = Infinity): Leg {
    const began = performance.now();
    const rows: Row[] = [];
    const spent = { stepping: 0, observing: 0 };
    let snapshotDue = false;
    let failure: Failure | undefined;
    try {
      snapshotDue = this.stepUntil(began + seconds * 1000, lastStep, rows, spent);
    } catch (error) {
      // Returned and not thrown, so that the rows which led up to a failure are kept.
      if (!(error instanceof TeamAborted)) failure = toFailure(error);
      this.team.abort();
    }
    this.team.timer?.enter(undefined);
    spent.stepping = (performance.now() - began) / 1000 - spent.observing;
    const warnings = [...this.warnings];
    this.warnings.clear();
    return {
      rows: this.team.leads ? rows : [],
      snapshotDue,
      finished: this.clock.isFinished(),
      fractionDone: this.clock.fractionDone(),
      standing: structuredClone(this.standing),
      seconds: spent,
      warnings,
      failure,
    };
  }

  /** Measures the present state. Throws if it is not finite. */
  observe(): Row {
    const { step, t } = this.standing.position;
    if (this.latest?.step !== step) {
      const { advance } = this.stepper;
      const sample = this.locatingFailure(step, () => ({
        ...this.observer.sample(this.clock.stepperTime()),
        ...(advance.kind === "ground-state" && advance.report()),
      }));
      this.latest = { step, t: tidyTime(t), sample };
    }
    return this.latest;
  }

  /** Brings one of several stationary states to the outputs, and measures it. */
  observeState(index: number): Row {
    const { advance } = this.stepper;
    if (advance.kind === "ground-state") advance.select?.(index);
    this.latest = undefined;
    return this.observe();
  }

  errors(): ErrorNorms {
    return this.observer.errors(this.observe().t);
  }

  phaseSeconds(): Record<string, number> {
    return this.team.timer?.seconds ?? {};
  }

  private stepUntil(deadline: number, lastStep: number, rows: Row[], spent: Leg["seconds"]): boolean {
    const { team, clock, standing } = this;
    let isReturning = false;
    const tick = (): void => {
      const began = performance.now();
      // The leader's clock decides for all, and says so ahead, so that the word rides on the step's own barriers.
      if (team.leads) team.setPause(began + this.stepLength >= deadline);
      clock.tick();
      this.guard?.afterStep(standing.position.step);
      if (clock.isFinished())
        for (const concern of keptMassConcerns(this.problem, standing.position.step, standing.numbers.scaling))
          this.warnings.set(...concern);
      const isLookDue = standing.position.step % STEPS_PER_LOOK === 0;
      if (isLookDue && team.max(Number(team.leads && !this.observer.looksFinite())) > 0) throw notFinite();
      isReturning = team.isReturning();
      this.stepLength = performance.now() - began;
    };
    for (;;) {
      if (standing.recordedStep < standing.position.step) {
        const snapshotDue = clock.isSnapshotDue();
        if (snapshotDue || clock.areDiagnosticsDue()) {
          const began = performance.now();
          team.timer?.enter(undefined);
          rows.push(this.observe());
          spent.observing += (performance.now() - began) / 1000;
        }
        standing.recordedStep = standing.position.step;
        if (snapshotDue) return true;
      }
      if (isReturning || clock.isFinished()) return false;
      if (rows.length >= ROWS_PER_LEG || standing.position.step >= lastStep) return false;
      team.phase("other");
      this.locatingFailure(standing.position.step + 1, tick);
    }
  }

  /** Adds the step and the time to a numerical failure. */
  private locatingFailure<Value>(step: number, work: () => Value): Value {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof PsigridError) || error.kind !== "numerical") throw error;
      const t = formatNumber(this.standing.position.t, 8);
      const place = this.stepper.advance.kind === "ground-state" ? `iteration ${step}` : `step ${step} (t = ${t})`;
      throw numericalError(`at ${place}, ${explained(error, this.problem)}`);
    }
  }
}
