import { PsigridError } from "../../errors.js";
import { withSettings } from "../../problem/settings.js";
import { durationOf } from "../../problem/time.js";
import { type Prepared, prepare } from "../../run/prepare.js";
import { secondsSince } from "../../run/progress.js";
import { type Solution, solvePrepared } from "../../run/solve.js";
import type { ChosenScheme } from "../../schemes/select.js";
import { distance } from "../distance.js";
import { median } from "../statistics.js";
import { intervalsOn } from "./ladder.js";
import { cheapestSetting, type Search, type Setting, type Trial, workOf } from "./search.js";

export interface Contest {
  base: Prepared;
  target: number;
  threads?: number;
  reference: "exact" | "computed";
  errorOf(solution: Solution): number;
  /** On a grid that misses the initial field, the error at the grid's points says nothing. */
  holdsInitialField(solution: Solution): boolean;
}

/** One scheme with one set of options, and its search. */
export class Contender {
  readonly method: Record<string, string | number>;
  readonly trials: Trial[] = [];
  secondsSpent = 0;
  /** The search came to its own end. */
  isFinished = false;
  /** Why the search was given up, if it was. */
  refusal: string | undefined;
  private readonly search: Search;
  private next: Setting | undefined;
  private previous: { rung: number; solution: Solution } | undefined;

  constructor(
    private readonly contest: Contest,
    { scheme, plan }: ChosenScheme,
  ) {
    const { problem, runFile } = contest.base;
    const tolerance = runFile.method?.tolerance;
    this.method = { scheme: scheme.name, ...plan.options, ...(tolerance !== undefined && { tolerance }) };
    const duration = durationOf(problem.time);
    // A limit on the step goes with the square of the spacing. Where it falls faster, failed trials find it.
    const fewestSteps = (rung: number): number =>
      Math.ceil(
        (duration / (plan.stableStep ?? Infinity)) * (intervalsOn(problem, rung)[0] / problem.axes[0].intervals) ** 2,
      ) || 1;
    this.search = cheapestSetting({
      target: contest.target,
      order: plan.order,
      fewestSteps,
      pointsOn: (rung) => this.pointsOn(rung),
    });
    this.next = this.search.next().value ?? undefined;
  }

  get isSearching(): boolean {
    return this.next !== undefined;
  }

  /** The cheapest trial that met the target, with its median time. */
  get best(): Trial | undefined {
    const met = this.trials.filter((trial) => trial.error <= this.contest.target);
    const [cheapest] = met.sort((a, b) => workOf(a) - workOf(b));
    const repeats = met.filter(({ rung, steps }) => rung === cheapest.rung && steps === cheapest.steps);
    return cheapest && { ...cheapest, seconds: median(repeats.map((trial) => trial.seconds)) };
  }

  settingsFor({ rung, steps }: Setting): Record<string, unknown> {
    return { method: this.method, "grid.intervals": intervalsOn(this.contest.base.problem, rung), "time.steps": steps };
  }

  /** Runs the next trial of the search. One that takes over `seconds` ends the search. */
  async tryNext(seconds: number): Promise<void> {
    const began = performance.now();
    const trial = this.next && (await this.run(this.next, seconds));
    this.secondsSpent += secondsSince(began);
    if (trial) this.trials.push(trial);
    this.next = (trial && this.search.next(trial).value) ?? undefined;
    this.isFinished = trial !== undefined && !this.next;
    if (!this.next) this.previous = undefined;
  }

  private pointsOn(rung: number): number {
    return intervalsOn(this.contest.base.problem, rung).reduce((points, intervals) => points * intervals);
  }

  private async run({ rung, steps }: Setting, maxTime: number): Promise<Trial | undefined> {
    const { base, threads, errorOf, holdsInitialField } = this.contest;
    const failed: Trial = { rung, steps, points: this.pointsOn(rung), error: Infinity, seconds: 0 };
    const { previous } = this;
    this.previous = undefined;
    try {
      const runFile = withSettings(base.runFile, this.settingsFor({ rung, steps }));
      const prepared = await prepare(runFile, { threads, backend: base.backend.name });
      const solution = await solvePrepared(prepared, { maxTime });
      if (solution.summary.status !== "completed") return undefined;
      if (!holdsInitialField(solution)) return { ...failed, failure: "grid" };
      this.previous = { rung, solution };
      const change = previous?.rung === rung ? distance(solution, previous.solution) : undefined;
      return { ...failed, error: errorOf(solution), seconds: solution.summary.seconds.stepping, change };
    } catch (error) {
      if (!(error instanceof PsigridError) || error.kind === "system") throw error;
      if (error.kind === "numerical") return { ...failed, failure: "step" };
      // A coarse grid may be too short for a wide stencil. A fine one that is refused is too large.
      if (intervalsOn(base.problem, rung)[0] < base.problem.axes[0].intervals) return { ...failed, failure: "grid" };
      this.refusal = error.message;
      return undefined;
    }
  }
}
