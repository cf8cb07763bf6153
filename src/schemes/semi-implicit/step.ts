// SICFD of Zhang (2013). With K the compact form of -Lap, N = g(rho) + b Phi and w = (u^(n+1) + u^(n-1))/2:
//
//   i (u^(n+1) - u^(n-1))/(2 dt) = (a K + V) w + N(u^n) u^n + f.
//
// That is a Crank-Nicolson step of length 2 dt, whose source comes from the level in its middle.

import type { Context } from "../../equation/context.js";
import { minus, overlap, plus, shared, times } from "../../fields/algebra.js";
import { byComponent, createLevel } from "../../fields/domain.js";
import { swapFields } from "../../fields/field.js";
import { assign, compilePass, integrate, maxModulus } from "../../fields/pass.js";
import { createDifferenceInvariants } from "../../operators/differences/invariants.js";
import { fixedStepOf, type LinearStepFactory } from "../../solvers/linear-step.js";
import type { Stepper } from "../../stepping/stepper.js";
import { createUnknowns } from "../../stepping/unknowns.js";
import { explicitStepsOf } from "./explicit-step.js";
import { createLeap } from "./leap.js";

/** The explicit start is trusted if its second-order term is at most this times the square of its first-order one. */
const SMOOTHNESS = 20;
const STEPS_BETWEEN_STABILITY_CHECKS = 16;

export function createSemiImplicitStepper(context: Context, createLinearStep: LinearStepFactory): Stepper {
  const { problem } = context;
  const dt = fixedStepOf(problem);
  const unknowns = createUnknowns(context, { space: "compact" });
  const { u } = unknowns;
  // `other` is the level before u. Until the first step it is the level after, so that `two_level_mass` always exists.
  const [other, next] = [createLevel(context), createLevel(context)];
  const leap = createLeap(context, unknowns, createLinearStep);
  const guess = compilePass(context, () => assign(next, minus(times(2, u), other)));

  function step(t: number, _dt: number, index: number): void {
    if (index > 0) {
      leap.freeze(u, t);
      if (index % STEPS_BETWEEN_STABILITY_CHECKS === 0) leap.checkStability(t);
      if (leap.needsGuess) guess();
      leap.advance(next, other, t + dt);
      swapFields(other, next);
    }
    swapFields(u, other);
  }

  const explicitSteps = explicitStepsOf(context, u);
  const [forcedStep, freeStep] = [explicitSteps(leap.source), explicitSteps()];
  const eulerStep = shared(minus(times(2, next), u));
  const sizes = compilePass(context, () => [u, minus(eulerStep, u), minus(other, eulerStep)].map(maxModulus));

  /** The paper's explicit midpoint rule. Returns false if the data are too rough for it: it would amplify their short waves. */
  function startExplicitly(t: number): boolean {
    forcedStep(next, u, dt / 2, u, t);
    leap.freeze(next, t + dt / 2);
    forcedStep(other, u, dt, next, t + dt / 2);
    const [size, change, correction] = sizes();
    const [firstOrder, secondOrder] = [change / size, (2 * correction) / size];
    return secondOrder <= Math.min(firstOrder, SMOOTHNESS * firstOrder ** 2);
  }

  const guessNoChange = compilePass(context, () => assign(next, u));
  const takeMiddle = compilePass(context, () => assign(other, times(1 / 2, plus(next, u))));

  /** The middle of a leap from u, which is a backward Euler step. One such step keeps the order. */
  function startImplicitly(t: number): void {
    guessNoChange();
    leap.freeze(u, t + dt);
    leap.advance(next, u, t + 2 * dt);
    takeMiddle();
    leap.setWalls(other, t + dt);
  }

  const overlaps = compilePass(context, () => [integrate(overlap(next, u)), integrate(overlap(next, other))]);

  /** Re <(1 + i dt (a K + V)) u^(n+1), u^n>, which the scheme keeps exactly. */
  function twoLevelMass(t: number): number {
    const later = t === problem.time.start ? other : u;
    freeStep(next, later, -dt, later, t);
    return overlaps()[later === other ? 0 : 1];
  }

  const hasWalls = problem.axes.some((axis) => axis.boundary === "dirichlet");
  const areWallsQuiet = Object.keys(problem.walls).length === 0 && !(problem.equation.source && hasWalls);
  const observe = unknowns.observer(createDifferenceInvariants(context, "compact"));
  return {
    state: { fields: { ...unknowns.state, ...byComponent(context, other, (name) => `${name}.other`) } },
    start(t) {
      unknowns.start(t);
      leap.freeze(u, t);
      leap.checkStability(t);
      if (!(areWallsQuiet && startExplicitly(t))) startImplicitly(t);
    },
    advance: { kind: "fixed", step },
    // A leap is a step of Crank-Nicolson of twice the length.
    accuracy: { u, exactTurn: (turn) => Math.tan(turn), alternates: true },
    outputs: unknowns.outputs,
    observe: (t) => ({ invariants: { ...observe(t).invariants, two_level_mass: twoLevelMass(t) } }),
  };
}
