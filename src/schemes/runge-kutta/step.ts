import { createLocalTerms } from "../../equation/local-terms.js";
import { createRamanDensity } from "../../equation/raman.js";
import { createSteepening, createSteepeningInvariants } from "../../equation/steepening.js";
import { type Field, REAL_BYTES, segmentAddress } from "../../fields/field.js";
import type { Segment } from "../../fields/mesh.js";
import { createWalls } from "../../fields/walls.js";
import { endsOf } from "../../operators/differences/window.js";
import type { Problem } from "../../problem/problem.js";
import { createRungeKutta, type Slope } from "../../stepping/runge-kutta.js";
import { type StepLimit, warnIfUnstable } from "../../stepping/stability.js";
import { FEHLBERG_ERROR_ORDER, type Tableau } from "../../stepping/tableaux.js";
import { createWaves } from "../../stepping/unknowns.js";
import type { Advance, Context, Stepper } from "../scheme.js";
import type { Space } from "./spaces.js";

export interface Setup {
  space: Space;
  tableau: Tableau;
  /** The long wave, if any, is one more unknown of the stages. */
  isCoupled: boolean;
}

/** Steepening carries the field along at a speed proportional to `density`, the largest rho. */
export function limitOf({ time, equation }: Problem, { space, tableau }: Setup, density = 0): StepLimit {
  const [s1, s2] = equation.steepening ?? [0, 0];
  const transport = Math.max(Math.abs(s1), Math.abs(s1 + 2 * s2)) * density * space.wavenumber;
  const duration = time.kind === "ground-state" ? 0 : time.end - time.start;
  return {
    name: "runge-kutta",
    safeStep: ({ size }) => tableau.safeStep(Math.max(space.frequency, transport) + size, duration),
  };
}

/**
 * The method of lines (RK5 of Chang, Wong and Lin 2008; Čiegis et al. 2013, (26) and (36); Panmei and Thoudam 2024):
 *   du/dt = -i (a k^2 + D(k)) u - i (W u + f) + s1 rho u_x + s2 rho_x u,   with rho_x = 2 Re(conj(u) u_x).
 * A staggered long wave moves first and is then frozen for the step. A coupled one follows dL/dt = c rho_x in the stages.
 */
export function createMethodOfLines(context: Context, setup: Setup): Stepper {
  const { team, problem, mesh } = context;
  const { equation } = problem;
  const { addOverlap } = team.kernels("explicit");
  const { combine } = team.kernels("vector");
  const waves = createWaves(context, { staggered: !setup.isCoupled });
  const { components, staggered } = waves;
  const count = components.length;
  const unknowns = setup.isCoupled && waves.longWave ? [...components, waves.longWave] : components;
  const terms = createLocalTerms(context);
  const derivatives = setup.space.create(context);
  const needsGradient = equation.steepening !== undefined || setup.isCoupled;
  const gradients = needsGradient || !derivatives.spectral ? waves.createLevel("gradient").fields : [];
  const addSteepening = equation.steepening && createSteepening(team, mesh, equation, derivatives.spectral);
  const steepeningInvariants = equation.steepening && createSteepeningInvariants(team, mesh, equation);
  const delayedDensity =
    equation.raman && derivatives.spectral && createRamanDensity(derivatives.spectral, equation.raman);
  // Undriven walls stay zero by themselves.
  const clearWalls = endsOf(problem) === "extrapolated" ? createWalls(team, problem.axes, undefined) : undefined;

  function driveLongWave(slope: Field, u: readonly Field[], segment: Segment): void {
    const row = segmentAddress(slope, segment);
    for (let m = 0; m < count; m++) {
      addOverlap(row, segmentAddress(u[m], segment), segmentAddress(gradients[m], segment), segment.count, m > 0);
    }
    combine(row, 2 * (equation.longWave?.drive ?? 0), row, 0, row, segment.count * REAL_BYTES);
  }

  const slope: Slope = (allSlopes, values, t) => {
    const slopes = setup.isCoupled ? allSlopes.slice(0, count) : allSlopes;
    const u = setup.isCoupled ? values.slice(0, count) : values;
    const longWave = staggered?.field ?? values[count];
    team.phase("slopes");
    if (clearWalls) waves.setWalls(u, t);
    if (needsGradient) derivatives.gradient(gradients, u);
    const delayed = delayedDensity?.(u);
    derivatives.free(slopes, u, (segment) => {
      const rho = delayed ? segmentAddress(delayed, segment) : terms.density(u, segment);
      terms.addSlopes(slopes, u, segment, t, rho, longWave);
      if (setup.isCoupled) driveLongWave(allSlopes[count], u, segment);
    });
    addSteepening?.(slopes, u, gradients);
    if (clearWalls) for (const field of slopes) clearWalls(field, t);
    team.phase("sums of slopes");
  };
  const method = createRungeKutta(team, unknowns, setup.tableau, slope);

  const fixed: Advance = {
    kind: "fixed",
    step(t, dt) {
      staggered?.advance(components);
      method.step(unknowns, t, dt);
      if (clearWalls) waves.setWalls(components, t + dt);
    },
  };

  let attemptedTime = 0;
  const adaptive: Advance = {
    kind: "adaptive",
    errorOrder: FEHLBERG_ERROR_ORDER,
    attempt(t, dt) {
      attemptedTime = t + dt;
      return method.attempt(unknowns, t, dt);
    },
    accept() {
      method.accept(unknowns);
      if (clearWalls) waves.setWalls(components, attemptedTime);
    },
  };

  return {
    state: { fields: waves.state },
    outputs: waves.outputs,
    start(t) {
      waves.start(t);
      warnIfUnstable(context, limitOf(problem, setup, waves.largestDensity()), terms.range(components, waves.longWave));
    },
    advance: problem.time.kind === "adaptive" ? adaptive : fixed,
    observe(t) {
      const { energy, momentum, spectralTail } = derivatives.measure(components, gradients);
      const added = steepeningInvariants?.(components, gradients) ?? { energy: 0, momentum: 0 };
      return { invariants: waves.invariants(t, energy + added.energy, momentum[0] + added.momentum), spectralTail };
    },
  };
}
