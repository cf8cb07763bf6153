import type { Context } from "../../equation/context.js";
import { density, times } from "../../fields/algebra.js";
import { bind, type Level, standInsFor } from "../../fields/field.js";
import { compilePass, maxModulus } from "../../fields/pass.js";
import type { LinearStepFactory } from "../../solvers/linear-step.js";
import { createFrozenTerms } from "../../stepping/implicit/frozen-terms.js";
import { responsesOf } from "../../stepping/implicit/response.js";
import { type StepLimit, warnIfUnstable } from "../../stepping/stability.js";
import type { Unknowns } from "../../stepping/unknowns.js";

/** The implicit step over 2 dt. Its methods are collective. */
export interface Leap {
  needsGuess: boolean;
  /** N(u) u + f, as frozen last. */
  source: Level | undefined;
  /** Takes V and the source at a level and its time. */
  freeze(level: Level, t: number): void;
  /** After `freeze`: warns if N is too strong to be taken explicitly. */
  checkStability(t: number): void;
  /** Fills `next`, the level at time t, with what was frozen last. */
  advance(next: Level, previous: Level, t: number): void;
  setWalls(level: Level, t: number): void;
}

/** Frozen, N would be stable up to dt |N| = 1. Its feedback lowers that: at 0.6 Zhang's problem loses 8% of its mass. */
const SAFE_PRODUCT = 0.25;
const LIMIT: StepLimit = { name: "semi-implicit", isNonlinearOnly: true, safeStep: ({ size }) => SAFE_PRODUCT / size };

export function createLeap(context: Context, unknowns: Unknowns, createLinearStep: LinearStepFactory): Leap {
  const { team, problem, iterations } = context;
  const u = standInsFor(unknowns.u);
  const response =
    context.terms.nonlinear.list.length > 0 ? responsesOf(context, unknowns.poisson)(density(u)) : undefined;
  const frozen = createFrozenTerms(context, response && "source", 0);
  const freeze = frozen.freezer(response && { response, terms: (t) => ({ source: times(response.at(t), u) }) }, u);
  const sizeOfN = compilePass(context, (t) => maxModulus(response?.at(t) ?? 0), { once: true });
  const linear = createLinearStep(frozen.potential, frozen.sources !== undefined);
  const setWalls = Object.keys(problem.walls).length > 0 ? unknowns.setWalls : () => {};
  let isUpToDate = false;

  return {
    needsGuess: linear.iterates,
    source: frozen.sources,
    setWalls,
    freeze(level, t) {
      bind(u, level);
      freeze(t);
      if (frozen.potentialMoves) isUpToDate = false;
    },
    checkStability(t) {
      const [size] = response ? sizeOfN(t) : [];
      if (Number.isFinite(size)) warnIfUnstable(context, LIMIT, { least: -size, most: size, size });
    },
    advance(next, previous, t) {
      team.phase("linear solves");
      if (!isUpToDate) linear.update();
      isUpToDate = true;
      setWalls(next, t);
      for (const [m, field] of next.entries()) {
        iterations.linear += linear.advance(field, previous[m], frozen.sources?.[m], problem.method.tolerance);
      }
    },
  };
}
