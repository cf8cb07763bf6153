import { copyField, type Field } from "../../fields/field.js";
import type { Context } from "../../schemes/scheme.js";
import { systemOf } from "../../solvers/linear-step.js";
import { createLineStep } from "../../solvers/tridiagonal/line-step.js";
import type { StaggeredWave } from "../long-wave.js";
import { createImplicitStep } from "./implicit-step.js";
import type { TreatmentName } from "./treatments.js";

/** Collective. Fills `next`, walls included, and leaves `current` alone. */
export type FirstStep = (next: readonly Field[], current: readonly Field[], t: number, dt: number) => void;

/** A step of central Crank-Nicolson in 1D, to start a scheme of three levels. The caller advances the long wave first. */
export function createFirstStep(
  context: Context,
  nonlinear: TreatmentName = "mean-density",
  wave?: StaggeredWave,
): FirstStep {
  const { team, problem } = context;
  const implicit = createImplicitStep(context, {
    nonlinear,
    wave,
    createLinearStep: (potential) => createLineStep(team, systemOf(problem, "central", potential)),
  });
  return (v, u, t, dt) => {
    for (const [m, field] of u.entries()) copyField(team, v[m], field);
    implicit.advance({ u, v, t, dt, index: 0 });
  };
}
