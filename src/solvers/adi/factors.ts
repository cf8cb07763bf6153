// The compact ADI step of Gaspar et al. (2014), (8)-(10), with s = dt/2:
//   X Y v = X' Y' u - i dt Lx Ly S,     X = Lx - i a s Dx,     Y = Ly (1 + i s W) - i a s Dy,
// where a prime reverses the sign of s. X is solved first, with Y v known on the walls across x.

import { type Complex, divide, multiply, subtract, ZERO } from "../../complex.js";
import type { Domain } from "../../fields/domain.js";
import type { Field } from "../../fields/field.js";
import type { Work } from "../../fields/pass.js";
import { rowVisitor } from "../../operators/spectral/rows.js";
import type { Axis } from "../../problem/problem.js";
import { unknownsOf } from "../implicit-system.js";
import { fixedStepOf } from "../linear-step.js";
import { createColumnSolver } from "../tridiagonal/columns.js";
import { rowsOf } from "../tridiagonal/layout.js";
import { createRowSolver, ROW_GROUP, type RowSolver } from "../tridiagonal/rows.js";
import { type LineOperator, lineOperator, normalForm, type Stencil, stencilOf } from "../tridiagonal/stencil.js";

/** X or Y. */
export function factorAlong({ problem }: Domain, axis: 0 | 1): LineOperator {
  return lineOperator("compact", problem.equation.kinetic, fixedStepOf(problem) / 2, problem.axes[axis].spacing);
}

export function primed({ s, m, r }: LineOperator): LineOperator {
  return { s: -s, m, r: -r };
}

/** Visits those rows from `from` to `to` that are not walls, a group at a time. */
export function forEachRowGroup(
  axis: Axis,
  from: number,
  to: number,
  visit: (row: number, count: number) => void,
): void {
  const unknowns = unknownsOf(axis);
  const end = Math.min(to, unknowns.to);
  for (let row = Math.max(from, unknowns.from); row < end; row += ROW_GROUP) visit(row, Math.min(ROW_GROUP, end - row));
}

/** X^-1 X' = turn (1 + i gamma T^-1), where X = side T, and the turn is a phase that can be applied anywhere else. */
export interface Reflection {
  turn: Complex;
  /** i gamma side */
  divisor: Complex;
  /** Gives base + i gamma T^-1 (right side). */
  solve: RowSolver;
}

export function createReflection(domain: Domain): Reflection {
  const stencil = stencilOf(factorAlong(domain, 0), ZERO);
  const { side } = stencil;
  const scale = { re: 0, im: -2 * normalForm(stencil).q.im };
  return {
    turn: divide({ re: side.re, im: -side.im }, side),
    divisor: multiply(scale, side),
    solve: createRowSolver(domain.team, domain.problem.axes[0], {
      ...stencil,
      blend: { scale, keep: { re: 1, im: 0 } },
    }),
  };
}

/** For a constant W, Y^-1 Y' is likewise a blend of 1 and Y^-1. This stencil's solves apply it, times `turn`. */
function blendOfY(domain: Domain, potential: Complex, turn: Complex): Stencil {
  const operator = factorAlong(domain, 1);
  const implicit = stencilOf(operator, potential);
  const explicit = stencilOf(primed(operator), potential);
  const { q, scale } = normalForm(implicit);
  const factor = multiply(turn, scale);
  const rest = subtract(explicit.centre, multiply(explicit.side, q));
  return { ...implicit, blend: { scale: multiply(factor, rest), keep: multiply(factor, explicit.side) } };
}

/** Collective; `next` may be `current`. The work is done on the rows of `current` before the step, and those of `next` after it. */
export type FreeStep = (next: Field, current: Field, work?: { before?: Work; after?: Work }) => void;

/** With a constant W, no source and no wall data, the factors commute and neither X' nor Y' has to be formed. */
export function createFreeStep(domain: Domain, potential: Complex): FreeStep {
  const { team, problem } = domain;
  const [x, y] = problem.axes;
  const reflection = createReflection(domain);
  const columns = createColumnSolver(team, y, unknownsOf(x), {
    kind: "shared",
    stencil: () => blendOfY(domain, potential, reflection.turn),
  });
  team.setUp(() => columns.update());

  const visitRow = rowVisitor(x.points);
  const onRows = (work: Work | undefined, from: number, to: number): void => {
    for (let row = from; work && row < to; row++) visitRow(row, work);
  };

  return (next, current, { before, after } = {}) => {
    function reflectRows(row: number, count: number): void {
      onRows(before, row, row + count);
      reflection.solve({ solution: rowsOf(next, row), rightSide: rowsOf(current, row) }, count);
    }
    columns.solve(next, next, {
      before: (from, to) => forEachRowGroup(y, from, to, reflectRows),
      after: after && ((from, to) => onRows(after, from, to)),
    });
  };
}
