// The long wave L_t = c rho_x, which enters the short waves' potential as b L. 1D only.

import type { Address } from "../backend/memory.js";
import { inputError } from "../errors.js";
import { createDensity } from "../fields/density.js";
import { type Field, realField, segmentAddress } from "../fields/field.js";
import { multiply, rowInput } from "../fields/formulas/graph.js";
import { compile } from "../fields/formulas/program.js";
import { createIntegral } from "../fields/integral.js";
import { forEachSegment, type Segment } from "../fields/mesh.js";
import { createWindow, endsOf } from "../operators/differences/window.js";
import type { Problem } from "../problem/problem.js";
import type { Context, OptionSpec } from "../schemes/scheme.js";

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

/** Its methods are collective. `components` are the short waves at a whole step n. */
export interface StaggeredWave {
  /** b */
  coupling: number;
  /** L^(n-1/2), which is state; L^(n+1/2) after `advance`. */
  field: Field;
  /** L^n after `centre`. */
  output: Field;
  /** Turns the initial data in `field` into L^(-1/2). Leaving them as they are would cost an order. */
  start(components: readonly Field[]): void;
  /** Opens a step:  L^(n+1/2) = L^(n-1/2) + dt c (rho[j+1] - rho[j-1])/(2 h). */
  advance(components: readonly Field[]): void;
  /** Fills `output` with L^n, half such a step on from `field`, which it leaves alone. */
  centre(components: readonly Field[]): void;
}

/** The long wave on half steps (Chang, Wong and Lin 2008; Borluk et al. 2007): order 2 in time and space. */
export function createStaggeredWave({ team, problem, mesh }: Context): StaggeredWave | undefined {
  const { longWave } = problem.equation;
  if (!longWave) return undefined;
  if (problem.time.kind !== "fixed") throw new Error("a staggered long wave needs a fixed step");
  const { addDensityDifference } = team.kernels("centred");
  const window = createWindow(team, endsOf(problem), 1);
  const field = realField(team, mesh);
  const output = realField(team, mesh);
  const perStep = (problem.time.dt * longWave.drive) / (2 * problem.axes[0].spacing);

  function move(target: Field, steps: number, components: readonly Field[]): void {
    forEachSegment(team, mesh, (segment) => {
      const to = segmentAddress(target, segment);
      for (let m = 0; m < components.length; m++) {
        const from = m === 0 ? segmentAddress(field, segment) : to;
        addDensityDifference(to, from, steps * perStep, window(components[m], segment), segment.count);
      }
    });
    team.barrier();
  }

  return {
    coupling: longWave.coupling,
    field,
    output,
    start: (components) => move(field, -1 / 2, components),
    advance: (components) => move(field, 1, components),
    centre: (components) => move(output, 1 / 2, components),
  };
}

type Invariants = Record<string, number>;

/**
 * Returns a collective function that completes the short waves' invariants, given L at their time: it adds the integral of
 * b L rho to `energy` and of -b L^2/(2 c) to `momentum_x`, and that of L as `long_wave_mass`. The sum of rho times its
 * central difference is zero, so this energy is also the staggered one, with L^(n-1/2).
 */
export function createLongWaveInvariants({
  team,
  problem,
  mesh,
}: Context): (shortWave: Invariants, wave: Field, components: readonly Field[]) => Invariants {
  const { coupling, drive } = problem.equation.longWave ?? { coupling: 0, drive: 0 };
  const integrate = createIntegral(team, mesh);
  const density = createDensity(team);
  const product = compile(team, mesh, [multiply(rowInput(0), rowInput(1))]);

  return (shortWave, wave, components) => {
    const integrateTimes = (factor: (segment: Segment) => Address): number =>
      integrate((segment) => {
        product.rows[0] = segmentAddress(wave, segment);
        product.rows[1] = factor(segment);
        return product.run(segment, 0)[0];
      });
    const values = (segment: Segment): Address => segmentAddress(wave, segment);
    const all: Invariants = { ...shortWave, long_wave_mass: integrate(values) };
    if ("energy" in all) all.energy += coupling * integrateTimes((segment) => density(components, segment));
    if ("momentum_x" in all && drive !== 0) all.momentum_x -= (coupling / (2 * drive)) * integrateTimes(values);
    return all;
  };
}
