// The iteration of Zhang (2013):  v <- v + P^-1 (b - K v),  where P is K with the middle of W's range in place of W.
// After a change d the error is K^-1 (P - K) d, which is at most s max|W - middle| times d, whatever the mesh.

import type { Complex } from "../../complex.js";
import { type Field, pointAddress } from "../../fields/field.js";
import { gridMesh } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import type { ImplicitSystem } from "../implicit-system.js";
import { createPeaks, ratioOf } from "../peaks.js";
import type { Form } from "../plane/form.js";
import type { Iteration, IterationTools } from "../plane/iteration.js";
import { gainOf, type PotentialBounds } from "../plane/potential-range.js";
import { createTransformInverse, type RowHooks } from "./transform-inverse.js";

/** Above this contraction the Krylov method is faster. */
const SLOW = 0.25;

/** Gain stays out of the shift, so that P is never singular. */
function shiftOf({ weight }: ImplicitSystem, { re, im }: PotentialBounds): Complex {
  const middle = (im.least + im.most) / 2;
  return { re: (re.least + re.most) / 2, im: weight * middle < 0 ? middle : 0 };
}

/** s max|W - shift|: a bound on the contraction of a sweep. */
export function spreadOf(system: ImplicitSystem, range: PotentialBounds): number {
  const { re, im } = shiftOf(system, range);
  return Math.abs(system.weight) * Math.hypot(range.re.most - re, Math.max(range.im.most - im, im - range.im.least));
}

/** A factory. */
export function createShiftedIteration(team: Team, system: ImplicitSystem, tools: IterationTools): Iteration {
  const { addScaled } = team.kernels("vector");
  const { matrix, negated, spare: change } = tools;
  const mesh = gridMesh(system.axes);
  const inverse = createTransformInverse(team, system);
  const peaks = createPeaks(team);
  let spread = 0;
  let errorPerChange = 0;

  /** target = P^-1 (base + form u) */
  function precondition(target: Field, form: Form, u: Field, base?: Field, after?: RowHooks["after"]): void {
    inverse.solve(target, target, { before: (from, to) => form.rows(target, u, from, to, { base }), after });
  }

  /** Returns the change, relative to the solution. */
  function sweep(solution: Field, rightSide: Field): number {
    precondition(change, negated, solution, rightSide, (row) => {
      const [values, step] = [pointAddress(solution, row), pointAddress(change, row)];
      addScaled(values, values, 1, 0, step, mesh.width);
      peaks.raise(step, values, mesh.width);
    });
    return ratioOf(peaks.take());
  }

  return {
    update(range) {
      inverse.setPotential(shiftOf(system, range));
      spread = spreadOf(system, range);
      // A peak is of one part, and a modulus can be larger by the root of 2.
      errorPerChange = (Math.SQRT2 * spread) / (1 - gainOf(system, range));
    },

    solve(solution, rightSide, tolerance) {
      let sweeps = 0;
      let last = Number.POSITIVE_INFINITY;
      while (spread < 1) {
        const moved = sweep(solution, rightSide);
        sweeps++;
        if (moved * errorPerChange <= tolerance || moved <= Number.EPSILON) return sweeps;
        if (!(moved < SLOW * last)) {
          // If the bound promises better than that, rounding is all that is left.
          if (spread < SLOW && moved <= tools.roundingLevel()) return sweeps;
          break;
        }
        last = moved;
      }
      const equations = {
        residual: (target: Field, guess: Field) => precondition(target, negated, guess, rightSide),
        apply: (target: Field, source: Field) => precondition(target, matrix, source),
      };
      return sweeps + tools.accelerate(solution, equations, tolerance / (Math.SQRT2 + errorPerChange));
    },
  };
}
