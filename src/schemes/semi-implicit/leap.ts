import { COMPLEX_BYTES, type Field, segmentAddress } from "../../fields/field.js";
import { forEachSegment } from "../../fields/mesh.js";
import { createWalls, wallDataOf } from "../../fields/walls.js";
import type { Poisson } from "../../operators/poisson/poisson.js";
import type { LinearStepFactory } from "../../solvers/linear-step.js";
import { createFrozenTerms } from "../../stepping/implicit/frozen-terms.js";
import { createLevels } from "../../stepping/implicit/levels.js";
import { createResponse } from "../../stepping/implicit/response.js";
import type { Term } from "../../stepping/implicit/treatments.js";
import { type StepLimit, warnIfUnstable } from "../../stepping/stability.js";
import type { Context } from "../scheme.js";

/** The implicit step over 2 dt. Its methods are collective, and a level has one field for each component. */
export interface Leap {
  needsGuess: boolean;
  /** Takes V at time t, and returns the source N(u) u + f of each component. */
  freeze(u: readonly Field[], t: number): readonly Field[] | undefined;
  /** After `freeze` with the same arguments: warns if N is too strong to be taken explicitly. */
  checkStability(u: readonly Field[], t: number): void;
  /** Fills `next`, the level at time t, with what was frozen last. */
  advance(next: readonly Field[], previous: readonly Field[], t: number): void;
  setWalls(level: readonly Field[], t: number): void;
}

/** Frozen, N would be stable up to dt |N| = 1. Its feedback lowers that: at 0.6 Zhang's problem loses 8% of its mass. */
const SAFE_PRODUCT = 0.25;
const LIMIT: StepLimit = { name: "semi-implicit", safeStep: ({ size }) => SAFE_PRODUCT / size };

export function createLeap(context: Context, createLinearStep: LinearStepFactory, poisson: Poisson | undefined): Leap {
  const { team, mesh, problem, iterations } = context;
  const { addProduct } = team.kernels("implicit-terms");
  const { widenRange } = team.kernels("cells");
  const response = problem.equation.nonlinearity || poisson ? createResponse(context, poisson) : undefined;
  const terms = createFrozenTerms(context, response && "source", undefined);
  const linear = createLinearStep(terms.potential, terms.sources !== undefined);
  const levelsOf = createLevels(context);
  const walls = problem.equation.components.map((name) => createWalls(team, problem.axes, wallDataOf(problem, name)));
  const range = team.scratch(COMPLEX_BYTES);
  const hasWallData = Object.keys(problem.walls).length > 0;
  let isUpToDate = false;

  const levelsAround = (u: readonly Field[], t: number) => levelsOf({ u, v: u, t, dt: 0, index: 0 });

  function setWalls(level: readonly Field[], t: number): void {
    if (hasWallData) for (const [m, field] of level.entries()) walls[m](field, t);
  }

  return {
    needsGuess: linear.iterates,
    setWalls,
    freeze(u, t) {
      team.phase("potential and source");
      const levels = levelsAround(u, t);
      const term: Term | undefined = response && {
        ...response.at(levels.oldDensity, t),
        iterates: false,
        addSource: (target, values, segment, m) =>
          addProduct(target, target, 1, values, 0, segmentAddress(u[m], segment), segment.count),
      };
      terms.freeze(levels, term);
      if (terms.potentialMoves) isUpToDate = false;
      return terms.sources;
    },
    checkStability(u, t) {
      if (!response) return;
      const { values } = response.at(levelsAround(u, t).oldDensity, t);
      const extremes = team.doubles(range, 2).fill(0);
      forEachSegment(team, mesh, (segment) => widenRange(range, values(segment), segment.count));
      const size = team.max(Math.max(...extremes));
      if (Number.isFinite(size)) warnIfUnstable(context, LIMIT, { least: -size, most: size, size });
    },
    advance(next, previous, t) {
      team.phase("linear solves");
      if (!isUpToDate) linear.update();
      isUpToDate = true;
      setWalls(next, t);
      for (const [m, field] of next.entries()) {
        iterations.linear += linear.advance(field, previous[m], terms.sources?.[m], problem.method.tolerance);
      }
    },
  };
}
