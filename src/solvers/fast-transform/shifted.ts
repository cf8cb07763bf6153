// The iteration of Zhang (2013):  v <- v + P^-1 (b - K v),  where P is K with the middle of W's range in place of W.
// After a change d the error is K^-1 (P - K) d, which is at most s max|W - middle| times d, whatever the mesh.

import type { Complex } from "../../complex.js";
import { type Field, pointAddress } from "../../fields/field.js";
import { gridMesh } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import type { ImplicitSystem, PotentialBounds } from "../implicit-system.js";
import { createPeaks, ratioOf } from "../peaks.js";
import type { Form } from "../plane/form.js";
import type { Fill, Iteration, IterationTools } from "../plane/iteration.js";
import { gainOf } from "../plane/potential-range.js";
import { createTransformInverse, type RowHooks } from "./transform-inverse.js";

/** Above this contraction the Krylov method is faster. */
const SLOW = 0.25;

/** A shift is rounded to about this share of the range. It is no round number, so that round inputs make no ties. */
const SHIFT_GRAIN = Math.LN2 / 32;

/** Rounded, so that P keeps its factors while W changes a little. Gain stays out of it, so that P is never singular. */
function shiftOf({ weight }: ImplicitSystem, { re, im }: PotentialBounds): Complex {
  const width = Math.abs(weight) * Math.hypot(re.most - re.least, im.most - im.least);
  const grain = (SHIFT_GRAIN * 2 ** Math.floor(Math.log2(width * Math.LN2))) / weight;
  const rounded = (value: number): number =>
    Number.isFinite(value / grain) ? grain * Math.round(value / grain) : value;
  const middle = rounded((im.least + im.most) / 2);
  return { re: rounded((re.least + re.most) / 2), im: weight * middle < 0 ? middle : 0 };
}

/** s max|W - shift|: a bound on the contraction of a sweep. */
export function spreadOf(system: ImplicitSystem, range: PotentialBounds): number {
  const { re, im } = shiftOf(system, range);
  const farthest = ({ least, most }: PotentialBounds["re"], from: number): number =>
    Math.max(most - from, from - least);
  return Math.abs(system.weight) * Math.hypot(farthest(range.re, re), farthest(range.im, im));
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
  function precondition(target: Field, form: Form, u: Field, base?: Field, hooks?: RowHooks): void {
    function before(from: number, to: number): void {
      hooks?.before?.(from, to);
      form.rows(target, u, from, to, { base });
    }
    inverse.solve(target, target, { ...hooks, before });
  }

  /** Returns the change, relative to the solution. */
  function sweep(solution: Field, rightSide: Field, fill?: Fill): number {
    let moved = 0;
    precondition(change, negated, solution, rightSide, {
      before: fill,
      after(row) {
        const [values, step] = [pointAddress(solution, row), pointAddress(change, row)];
        addScaled(values, values, 1, 0, step, mesh.width);
        peaks.raise(step, values, mesh.width);
      },
      finish() {
        moved = ratioOf(peaks.take());
      },
    });
    return moved;
  }

  return {
    update(range) {
      inverse.setPotential(shiftOf(system, range));
      spread = spreadOf(system, range);
      // A peak is of one part, and a modulus can be larger by the root of 2.
      errorPerChange = (Math.SQRT2 * spread) / (1 - gainOf(system, range));
    },

    solve(solution, rightSide, tolerance, fill) {
      let sweeps = 0;
      let last = Number.POSITIVE_INFINITY;
      while (spread < 1) {
        const moved = sweep(solution, rightSide, sweeps === 0 ? fill : undefined);
        sweeps++;
        if (moved * errorPerChange <= tolerance || moved <= Number.EPSILON) return sweeps;
        if (!(moved < SLOW * last)) {
          // If the bound promises better than that, rounding is all that is left.
          if (spread < SLOW && moved <= tools.roundingLevel()) return sweeps;
          break;
        }
        last = moved;
      }
      let unfilled = sweeps === 0 ? fill : undefined;
      const equations = {
        residual: (target: Field, guess: Field) => {
          precondition(target, negated, guess, rightSide, { before: unfilled });
          unfilled = undefined;
        },
        apply: (target: Field, source: Field) => precondition(target, matrix, source),
      };
      return sweeps + tools.accelerate(solution, equations, tolerance / (Math.SQRT2 + errorPerChange));
    },
  };
}
