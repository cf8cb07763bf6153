import { PsigridError, toFailure } from "../errors.js";
import { tidyTime } from "./clocks/clock.js";
import type { ErrorNorms, Sample } from "./observer.js";
import type { Prepared } from "./prepare.js";
import type { RunRecord } from "./record.js";
import type { Summary } from "./types.js";

/** A failure after the result file was begun. What was finished is in the file. */
export class RunFailure extends PsigridError {
  constructor(
    cause: unknown,
    readonly summary: Summary,
  ) {
    const { kind, message } = toFailure(cause);
    super(kind, message);
  }
}

export interface Outcome {
  status: Summary["status"];
  /** The latest one: of a failed run, the last that was finite. */
  sample: Sample;
  errors?: ErrorNorms;
  seconds: Summary["seconds"];
}

export function summarise(
  { problem, scheme, plan, threads, ranks, backend }: Prepared,
  { standing, baseline, warnings }: RunRecord,
  { status, sample, errors = {}, seconds }: Outcome,
): Summary {
  const { time } = problem;
  const { position } = standing;
  const { energy, chemical_potential } = sample.invariants;
  // A run that an earlier release began may lack some.
  const invariants = Object.entries(baseline.sample.invariants).map(([name, initial]) => [
    name,
    { initial, final: sample.invariants[name] },
  ]);
  // A checkpoint keeps NaN as null.
  const observables = Object.entries(baseline.sample.observables ?? {}).map(([name, initial]) => [
    name,
    { initial: initial ?? Number.NaN, final: sample.observables?.[name] ?? Number.NaN },
  ]);
  return {
    status,
    output: problem.output.file,
    scheme: scheme.name,
    method: plan.options,
    threads,
    ranks: ranks?.count ?? 1,
    backend: backend.name,
    t: tidyTime(position.t),
    steps: position.step,
    ...(time.kind === "fixed" && { dt: Math.abs(time.dt) }),
    ...(time.kind === "adaptive" && { rejected_steps: position.rejected ?? 0 }),
    ...(time.kind === "ground-state" && {
      energy,
      chemical_potential,
      residual: position.residual,
      ...sample.findings,
    }),
    ...(Object.keys(errors).length > 0 && { error: errors }),
    max_abs: sample.maxAbs,
    invariants: Object.fromEntries(invariants),
    ...(observables.length > 0 && { observables: Object.fromEntries(observables) }),
    iterations: standing.iterations,
    seconds,
    warnings: Object.values(warnings),
  };
}
