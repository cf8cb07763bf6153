import { segmentAddress } from "../../fields/field.js";
import { forEachSegment } from "../../fields/mesh.js";
import { createWalls, wallDataOf } from "../../fields/walls.js";
import type { Poisson } from "../../operators/poisson/poisson.js";
import type { Context, State } from "../../schemes/scheme.js";
import type { LinearStepFactory } from "../../solvers/linear-step.js";
import type { StaggeredWave } from "../long-wave.js";
import { convergenceTests } from "./convergence.js";
import { createFrozenTerms } from "./frozen-terms.js";
import { createLevels, type Levels, type Step } from "./levels.js";
import { isTreated } from "./options.js";
import { createResponse } from "./response.js";
import { type Term, TREATMENTS, type TreatmentName } from "./treatments.js";

export interface ImplicitMethod {
  nonlinear: TreatmentName;
  createLinearStep: LinearStepFactory;
  /** Already at the middle of the step when `advance` is called. */
  wave?: StaggeredWave;
  poisson?: Poisson;
}

export interface ImplicitStep {
  state: State["fields"];
  /** Whether v may be u. */
  inPlace: boolean;
  /** Whether v must come with a guess, at this step. */
  needsGuess(index: number): boolean;
  /** Collective. Fills v, its walls included. */
  advance(step: Step): void;
}

/** While the nonlinear term is still off by some residual, a linear solve needs to be only this much better. */
const FORCING = 1e-2;
const FIRST_RESIDUAL = 1e-3;

/** Freezes the terms, takes a linear step, and repeats both for as long as the terms depend on the result. */
export function createImplicitStep(
  context: Context,
  { nonlinear, createLinearStep, wave, poisson }: ImplicitMethod,
): ImplicitStep {
  const { team, mesh, problem, iterations } = context;
  const { maxSquared } = team.kernels("vector");
  const { tolerance } = problem.method;
  const kind = isTreated(problem, nonlinear) ? TREATMENTS[nonlinear] : undefined;
  const treatment = kind?.create(context, createResponse(context, poisson));
  const terms = createFrozenTerms(context, kind?.enters, wave);
  const linear = createLinearStep(terms.potential, terms.sources !== undefined);
  const levelsOf = createLevels(context);
  const newTest = convergenceTests(problem, kind?.conserves === true);
  const wallData = problem.equation.components.map((name) => wallDataOf(problem, name));
  const walls = wallData.map((data) => data && createWalls(team, problem.axes, data));
  let isUpToDate = false;

  function freeze(levels: Levels, term: Term | undefined): number {
    team.phase("potential and source");
    return terms.freeze(levels, term);
  }

  function solve({ u, v }: Step, accuracy: number): void {
    team.phase("linear solves");
    if (!isUpToDate) linear.update();
    isUpToDate = true;
    for (let m = 0; m < u.length; m++) iterations.linear += linear.advance(v[m], u[m], terms.sources?.[m], accuracy);
  }

  function sizeOf({ v }: Step): number {
    let largest = 0;
    forEachSegment(team, mesh, (segment) => {
      for (const field of v) largest = Math.max(largest, maxSquared(segmentAddress(field, segment), 0, segment.count));
    });
    return Math.sqrt(team.max(largest));
  }

  function iterate(levels: Levels, term: Term): void {
    const hasConverged = newTest();
    let residual = FIRST_RESIDUAL;
    let size: number | undefined;
    for (;;) {
      const accuracy = linear.iterates ? Math.max(tolerance, FORCING * Math.min(residual, FIRST_RESIDUAL)) : tolerance;
      solve(levels, accuracy);
      iterations.nonlinear++;
      size ??= sizeOf(levels);
      const change = Math.abs(levels.dt) * freeze(levels, term);
      residual = change === 0 ? 0 : change / size;
      if (kind?.enters === "potential") isUpToDate = false;
      // After a rough solve, a small change proves nothing.
      if (hasConverged(accuracy > tolerance ? Math.max(residual, accuracy) : residual)) return;
    }
  }

  return {
    state: treatment?.state ?? {},
    inPlace: linear.inPlace && !kind,
    needsGuess: (index) => linear.iterates || (kind !== undefined && (kind.iterates || index === 0)),
    advance(step) {
      const levels = levelsOf(step);
      for (const [m, setWalls] of walls.entries()) setWalls?.(step.v[m], step.t + step.dt);
      const term = treatment?.open(levels);
      freeze(levels, term);
      if (terms.potentialMoves) isUpToDate = false;
      if (term?.iterates) iterate(levels, term);
      else solve(step, tolerance);
    },
  };
}
