// The long wave L_t = c rho_x, which enters the short waves' potential as b L. 1D only.

import type { Context } from "../equation/context.js";
import { inputError } from "../errors.js";
import { plus, times } from "../fields/algebra.js";
import { type Level, type RealField, realField } from "../fields/field.js";
import { assign, compilePass, type Pass } from "../fields/pass.js";
import { neighbourDensities } from "../operators/differences/derivatives.js";
import { endsOf } from "../operators/differences/window.js";
import type { Problem } from "../problem/problem.js";
import { fixedStepOf } from "../solvers/linear-step.js";
import type { OptionSpec } from "./options.js";

/** `method.long_wave`, for a scheme that has the staggered form alone. */
export const STAGGERED_OPTION = {
  description: "the long wave lives on half steps, with a central difference of rho",
  choices: ["staggered"],
} as const satisfies OptionSpec;

/** `method.long_wave` of `split-step`. */
export const EXACT_OR_STAGGERED_OPTION = {
  description:
    "the long wave as an exact part of the nonlinear flow, or on half steps with a central difference of rho",
  choices: ["exact", "staggered"],
} as const satisfies OptionSpec;

/** `method.long_wave` of `runge-kutta`. */
export const STAGGERED_OR_COUPLED_OPTION = {
  description: "the long wave on half steps with a central difference of rho, or in the stages of the short waves",
  choices: ["staggered", "coupled"],
} as const satisfies OptionSpec;

/** The `long_wave` entry of a plan's options. There is none if the equation has no long wave. */
export function planLongWave<Form extends string>(
  { equation }: Problem,
  given: Form | undefined,
  standard: Form,
): { long_wave?: Form } {
  if (equation.longWave) return { long_wave: given ?? standard };
  if (given)
    throw inputError("method.long_wave", "the equation has no long wave. Remove it, or add equation.long_wave.");
  return {};
}

/** Its methods are collective, and take the short waves to be at a whole step n. */
export interface StaggeredWave {
  /** L^(n-1/2), which is state; L^(n+1/2) after `advance`. */
  field: RealField;
  /** L^n after `centre`. */
  centred: RealField;
  /** Turns the initial data in `field` into L^(-1/2). Leaving them as they are would cost an order. */
  start(): void;
  /** Opens a step:  L^(n+1/2) = L^(n-1/2) + dt c (rho[j+1] - rho[j-1])/(2 h). */
  advance(): void;
  /** Fills `centred`, half such a step on from `field`. */
  centre(): void;
}

/** The long wave on half steps (Chang, Wong and Lin 2008; Borluk et al. 2007): order 2 in time and space. */
export function createStaggeredWave(context: Context, u: Level): StaggeredWave | undefined {
  const { team, problem, mesh } = context;
  const { longWave } = problem.equation;
  if (!longWave) return undefined;
  const [field, centred] = [realField(team, mesh), realField(team, mesh)];
  const perStep = (fixedStepOf(problem) * longWave.drive) / (2 * problem.axes[0].spacing);
  const difference = neighbourDensities(u, -1, endsOf(problem));
  const move = (target: RealField, steps: number): Pass<[]> =>
    compilePass(context, () => assign(target, plus(field, times(steps * perStep, difference))));
  return { field, centred, start: move(field, -1 / 2), advance: move(field, 1), centre: move(centred, 1 / 2) };
}
