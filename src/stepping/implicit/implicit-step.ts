import type { Context } from "../../equation/context.js";
import { bind, type Level, standInsFor } from "../../fields/field.js";
import { fixedStepOf, type LinearStepFactory } from "../../solvers/linear-step.js";
import type { State } from "../stepper.js";
import type { Unknowns } from "../unknowns.js";
import { convergenceTests } from "./convergence.js";
import { createFrozenTerms, type Frozen } from "./frozen-terms.js";
import { isTreated } from "./options.js";
import { responsesOf } from "./response.js";
import { TREATMENTS, type TreatmentName } from "./treatments.js";

export interface ImplicitMethod {
  nonlinear: TreatmentName;
  createLinearStep: LinearStepFactory;
}

export interface ImplicitStep {
  state: State["fields"];
  /** Whether v may be u. */
  inPlace: boolean;
  /** Whether v must come with a guess, at this step. */
  needsGuess(index: number): boolean;
  /** Collective. Fills v, its walls included, from the unknowns at time t. A staggered wave is at the middle of the step. */
  advance(v: Level, t: number, index: number): void;
}

/** While the nonlinear term is still off by some residual, a linear solve needs to be only this much better. */
const FORCING = 1e-2;
const FIRST_RESIDUAL = 1e-3;

/** Freezes the terms, takes a linear step, and repeats both for as long as the terms depend on the result. */
export function createImplicitStep(
  context: Context,
  unknowns: Unknowns,
  { nonlinear, createLinearStep }: ImplicitMethod,
): ImplicitStep {
  const { team, problem, iterations } = context;
  const { tolerance } = problem.method;
  const { u } = unknowns;
  const v = standInsFor(u);
  const dt = fixedStepOf(problem);
  const kind = isTreated(problem, nonlinear) ? TREATMENTS[nonlinear] : undefined;
  const treatment = kind?.create({ u, v, dt, respondTo: responsesOf(context, unknowns.poisson) }, context);
  const frozen = createFrozenTerms(context, kind?.enters, dt / 2, unknowns.staggered?.field);
  const linear = createLinearStep(frozen.potential, frozen.sources !== undefined);
  const later = { ...treatment, freeze: frozen.freezer(treatment, v, linear.iterates) };
  const first = treatment?.first
    ? { ...treatment.first, freeze: frozen.freezer(treatment.first, v, linear.iterates) }
    : later;
  const newTest = convergenceTests(problem, kind?.conserves === true);
  const hasWallData = Object.keys(problem.walls).length > 0;
  let isUpToDate = false;
  let latest: Frozen;

  function solve(accuracy: number): void {
    team.phase("linear solves");
    if (!isUpToDate) linear.update(latest.range);
    isUpToDate = true;
    for (let m = 0; m < u.length; m++) iterations.linear += linear.advance(v[m], u[m], frozen.sources?.[m], accuracy);
  }

  function iterate(freeze: () => Frozen): void {
    const hasConverged = newTest();
    let residual = FIRST_RESIDUAL;
    let size: number | undefined;
    for (;;) {
      const accuracy = linear.iterates ? Math.max(tolerance, FORCING * Math.min(residual, FIRST_RESIDUAL)) : tolerance;
      solve(accuracy);
      iterations.nonlinear++;
      latest = freeze();
      size ??= latest.size;
      const change = Math.abs(dt) * latest.change;
      residual = change === 0 ? 0 : change / size;
      if (kind?.enters === "potential") isUpToDate = false;
      // After a rough solve, a small change proves nothing.
      if (hasConverged(accuracy > tolerance ? Math.max(residual, accuracy) : residual)) return;
    }
  }

  return {
    state: treatment?.state ?? {},
    inPlace: linear.inPlace && !kind,
    needsGuess: (index) => linear.iterates || (kind !== undefined && (later.iterates === true || index === 0)),
    advance(next, t, index) {
      const { open, freeze, iterates } = index === 0 ? first : later;
      bind(v, next);
      if (hasWallData) unknowns.setWalls(v, t + dt);
      open?.(t);
      latest = freeze(t);
      if (frozen.potentialMoves) isUpToDate = false;
      if (iterates) iterate(() => freeze(t));
      else solve(tolerance);
    },
  };
}
