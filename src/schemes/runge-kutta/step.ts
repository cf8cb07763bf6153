import type { Context } from "../../equation/context.js";
import { createDelayed } from "../../equation/raman.js";
import { createSteepening } from "../../equation/steepening.js";
import { density, MINUS_I, overlap, plus, times } from "../../fields/algebra.js";
import { assign, compilePass } from "../../fields/pass.js";
import { createWalls } from "../../fields/walls.js";
import { endsOf } from "../../operators/differences/window.js";
import { constantOf } from "../../problem/components.js";
import type { Problem } from "../../problem/problem.js";
import { durationOf } from "../../problem/time.js";
import { rungeKuttaTurn } from "../../stepping/accuracy.js";
import { createRungeKutta, type SlopeFactory } from "../../stepping/runge-kutta.js";
import {
  createLargestDensity,
  createPotentialRange,
  type StepLimit,
  warnIfUnstable,
} from "../../stepping/stability.js";
import type { Advance, Stepper } from "../../stepping/stepper.js";
import { ERROR_ORDER, type Tableau } from "../../stepping/tableaux.js";
import { createUnknowns } from "../../stepping/unknowns.js";
import type { Discretisation } from "./spaces.js";

export interface Setup {
  space: Discretisation;
  tableau: Tableau;
  /** The long wave, if any, is one more unknown of the stages. */
  isCoupled: boolean;
}

/** Steepening carries the field along at a speed proportional to `density`, the largest rho. */
export function limitOf({ time, equation }: Problem, { space, tableau }: Setup, density = 0): StepLimit {
  const [s1, s2] = equation.steepening?.map(constantOf) ?? [0, 0];
  const transport = Math.max(Math.abs(s1), Math.abs(s1 + 2 * s2)) * density * space.wavenumber;
  return {
    name: "runge-kutta",
    safeStep: ({ size }) => tableau.safeStep(Math.max(space.frequency, transport) + size, durationOf(time)),
  };
}

/**
 * The method of lines (RK5 of Chang, Wong and Lin 2008; Čiegis et al. 2013, (26) and (36); Panmei and Thoudam 2024):
 *   du/dt = -i (a k^2 + D(k)) u - i (W u + f) + s1 rho u_x + s2 rho_x u,   with rho_x = 2 Re(conj(u) u_x).
 * A staggered long wave moves first and is then frozen for the step. A coupled one follows dL/dt = c rho_x in the stages.
 */
export function createMethodOfLines(context: Context, setup: Setup): Stepper {
  const { team, problem, terms } = context;
  const { steepening, longWave } = problem.equation;
  const unknowns = createUnknowns(context, { isStaggered: !setup.isCoupled });
  const { staggered } = unknowns;
  const derivatives = setup.space.create(context);
  // Undriven walls stay zero by themselves.
  const clearWalls = endsOf(problem) === "extrapolated" ? createWalls(team, problem.axes, undefined) : undefined;

  const createSlope: SlopeFactory = (slopes, { u, longWave: wave = staggered?.field }) => {
    const free = derivatives.free(u, slopes.u);
    const gradient = steepening || setup.isCoupled ? derivatives.gradient(u) : undefined;
    const delayed = createDelayed(context, density(u));
    const q = gradient && steepening && createSteepening(context, u, gradient.values);
    const setSlopes = compilePass(context, (t) => {
      const w = terms.potential({ t, rho: delayed.rho, longWave: wave });
      return [
        assign(slopes.u, plus(free.values, times(MINUS_I, plus(times(w, u), terms.source(t))), q?.values ?? 0)),
        slopes.longWave &&
          gradient &&
          assign(slopes.longWave, times(2 * (longWave?.drive ?? 0), overlap(u, gradient.values))),
      ];
    });
    const inputs = [gradient, delayed, free, q].filter((input) => input !== undefined);
    return (t) => {
      team.phase("slopes");
      if (clearWalls) unknowns.setWalls(u, t);
      for (const input of inputs) input.update();
      setSlopes(t);
      if (clearWalls) for (const slope of slopes.u) clearWalls(slope, t);
      team.phase("sums of slopes");
    };
  };
  const { u } = unknowns;
  const method = createRungeKutta(context, setup.isCoupled ? unknowns : { u }, setup.tableau, createSlope);

  const fixed: Advance = {
    kind: "fixed",
    step(t, dt) {
      staggered?.advance();
      method.step(t, dt);
      if (clearWalls) unknowns.setWalls(u, t + dt);
    },
  };

  let attemptedTime = 0;
  const adaptive: Advance = {
    kind: "adaptive",
    errorOrder: ERROR_ORDER,
    attempt(t, dt) {
      attemptedTime = t + dt;
      return method.attempt(t, dt);
    },
    accept() {
      method.accept();
      if (clearWalls) unknowns.setWalls(u, attemptedTime);
    },
  };

  const [largestDensity, potentialRange] = [createLargestDensity(context, u), createPotentialRange(context, unknowns)];
  return {
    state: { fields: unknowns.state },
    outputs: unknowns.outputs,
    start(t) {
      unknowns.start(t);
      warnIfUnstable(context, limitOf(problem, setup, largestDensity()), potentialRange());
    },
    advance: problem.time.kind === "adaptive" ? adaptive : fixed,
    accuracy: { u, exactTurn: rungeKuttaTurn(setup.tableau) },
    observe: unknowns.observer(derivatives.invariants(u), { gradient: steepening && derivatives.gradient(u, true) }),
  };
}
