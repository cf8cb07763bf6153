import type { Context } from "../../equation/context.js";
import { density, MINUS_I, minus, over, overlap, plus, times } from "../../fields/algebra.js";
import { byComponent, createLevel } from "../../fields/domain.js";
import { swapFields } from "../../fields/field.js";
import { assign, compilePass, integrate } from "../../fields/pass.js";
import { fixedStepOf } from "../../solvers/linear-step.js";
import { createPotentialRange, type StepLimit, warnIfUnstable } from "../../stepping/stability.js";
import type { Stepper } from "../../stepping/stepper.js";
import { createUnknowns } from "../../stepping/unknowns.js";
import { SPACES } from "./spaces.js";

/**
 * Leapfrog (Taha and Ablowitz 1984, (2.1) and (2.27); 3LE of Chang, Wong and Lin 2008). With w, u and v the levels n - 1,
 * n and n + 1, and W and f at level n,
 *   v = w - 2 i dt (-a u_xx + W u + f).
 * The imaginary part of W acts on (v + w)/2 instead: on u, any loss would make the scheme unstable.
 */
export function createLeapfrog(context: Context, spaceName: keyof typeof SPACES, limit: StepLimit): Stepper {
  const { team, problem, terms } = context;
  const dt = fixedStepOf(problem);
  const unknowns = createUnknowns(context);
  const { u, staggered, longWave } = unknowns;
  // The level before. Until the first step it holds the level after, so that `two_level_mass` exists from the start.
  const w = createLevel(context);
  const { free, firstStep, invariants, exactTurn } = SPACES[spaceName](context, unknowns, w);

  const leap = compilePass(context, (t) => {
    const potential = terms.potential({ t, rho: density(u), longWave });
    const slope = plus(free.values, times(MINUS_I, plus(times(potential.re, u), terms.source(t))));
    const gain = times(dt, potential.im);
    return assign(w, over(plus(times(plus(1, gain), w), times(2 * dt, slope)), minus(1, gain)));
  });

  function step(t: number, _dt: number, index: number): void {
    if (index > 0) {
      team.phase("leaps");
      staggered?.centre();
      free.update();
      leap(t);
    }
    unknowns.setWalls(w, t + dt);
    staggered?.advance();
    swapFields(u, w);
  }

  const potentialRange = createPotentialRange(context, unknowns);
  const observe = unknowns.observer(invariants);
  // The scheme keeps this exactly.
  const twoLevelMass = compilePass(context, () => integrate(overlap(w, u)));

  return {
    state: { fields: { ...unknowns.state, ...byComponent(context, w, (name) => `${name}.other`) } },
    outputs: unknowns.outputs,
    start(t) {
      unknowns.start(t);
      warnIfUnstable(context, limit, potentialRange());
      staggered?.advance();
      firstStep(t);
      // Takes the long wave back to where the first step expects it.
      if (staggered) unknowns.start(t);
    },
    advance: { kind: "fixed", step },
    accuracy: { u, exactTurn, alternates: true },
    observe(t) {
      const observed = observe(t);
      return { ...observed, invariants: { ...observed.invariants, two_level_mass: twoLevelMass()[0] } };
    },
  };
}
