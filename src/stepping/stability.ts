import type { Context } from "../equation/context.js";
import { dependsOnTime } from "../equation/features.js";
import type { Observed } from "../equation/invariants.js";
import { density, times } from "../fields/algebra.js";
import type { Level } from "../fields/field.js";
import { compilePass, max, maxModulus } from "../fields/pass.js";
import { listed, termsOfW } from "../problem/causes.js";
import type { Problem, Time } from "../problem/problem.js";
import { durationOf } from "../problem/time.js";
import { formatNumber } from "../units.js";

/** The values that W = V + g(rho) + b L takes. */
export interface PotentialRange {
  /** Of its real part. */
  least: number;
  most: number;
  /** The largest modulus. */
  size: number;
}

/** An explicit method's stability limit, with W taken as constant. */
export interface StepLimit {
  /** The method, as the warning names it. */
  name: string;
  /** Whether it takes V implicitly, so that only the terms which follow the density count. */
  isNonlinearOnly?: boolean;
  /** Infinity where there is no limit. */
  safeStep(potential: PotentialRange): number;
}

const NO_POTENTIAL: PotentialRange = { least: 0, most: 0, size: 0 };

/** Three digits, rounded down, so that the figure shown is itself safe. */
function formatStep(dt: number): string {
  const unit = 10 ** (Math.floor(Math.log10(dt)) - 2);
  return formatNumber(Math.floor(dt / unit + 1e-9) * unit, 3);
}

export const isPastLimit = (time: Time, safeStep = Infinity): boolean =>
  time.kind === "fixed" && Math.abs(time.dt) > safeStep * (1 + 1e-9);

function warningsFor({ time }: Problem, name: string, safeStep: number, condition: string): string[] {
  if (time.kind !== "fixed" || !isPastLimit(time, safeStep)) return [];
  const dt = formatNumber(Math.abs(time.dt), 6);
  const steps = Math.ceil(durationOf(time) / safeStep - 1e-9);
  return [
    `dt = ${dt} is past the stability limit of ${name}, so the run may blow up. ` +
      `The largest safe step is ${formatStep(safeStep)} (time.steps = ${steps})${condition}.`,
  ];
}

/** For a `Plan`: the limit of the linear part, and a warning if dt is past it. */
export function planStability(problem: Problem, limit: StepLimit): { stableStep?: number; warnings?: string[] } {
  const stableStep = limit.safeStep(NO_POTENTIAL);
  if (!Number.isFinite(stableStep)) return {};
  const terms = termsOfW(problem);
  const size = 1 / stableStep;
  const isLowered = terms.length > 0 && limit.safeStep({ least: -size, most: size, size }) < stableStep;
  const condition = isLowered ? ` for the linear part; a strong ${listed(terms, "or")} lowers it` : "";
  return { stableStep, warnings: warningsFor(problem, limit.name, stableStep, condition) };
}

const SAMPLED_TIMES = 9;

/** A factory for a collective that finds the values of W for the fields as they are, at times spread over the run. */
export function createPotentialRange(context: Context, { u, longWave }: Observed): () => PotentialRange {
  const { time, equation } = context.problem;
  const extremesAt = compilePass(
    context,
    (t) => {
      const w = context.terms.potential({ t, rho: density(u), longWave });
      return [max(times(-1, w.re)), max(w.re), maxModulus(w)];
    },
    { once: true },
  );
  const duration = time.kind === "ground-state" ? 0 : time.end - time.start;
  const length = dependsOnTime(equation.potential) || dependsOnTime(equation.nonlinearity) ? SAMPLED_TIMES : 1;
  return () => {
    const samples = Array.from({ length }, (_, sample) =>
      extremesAt(time.start + (duration * sample) / (SAMPLED_TIMES - 1)),
    );
    const [below, most, size] = [0, 1, 2].map((index) => Math.max(...samples.map((sample) => sample[index])));
    return { least: -below, most, size };
  };
}

/** A factory for a collective that gives the largest rho. */
export function createLargestDensity(context: Context, u: Level): () => number {
  const largest = compilePass(context, () => max(density(u)));
  return () => largest()[0];
}

function describeTerms(problem: Problem, { isNonlinearOnly }: StepLimit, { size }: PotentialRange): string {
  const terms = termsOfW(problem).filter((name) => !(isNonlinearOnly && name === "potential"));
  const reach = `the ${listed(terms, "and")} ${terms.length > 1 ? "reach" : "reaches"} ${formatNumber(size * (problem.equation.hbar ?? 1), 3)}`;
  const facts = [terms.length > 0 && reach, problem.equation.steepening && "steepening carries the field along"].filter(
    Boolean,
  );
  return facts.length > 0 ? `, given that ${facts.join(", and ")}` : "";
}

/** For `start`, once W is known. It is silent if the plan has warned already. */
export function warnIfUnstable({ problem, warn }: Context, limit: StepLimit, potential: PotentialRange): void {
  if (planStability(problem, limit).warnings?.length) return;
  const condition = describeTerms(problem, limit, potential);
  for (const warning of warningsFor(problem, limit.name, limit.safeStep(potential), condition)) {
    warn("stability", warning);
  }
}
