import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { type Strip, stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { type Field, pointAddress, REAL_BYTES } from "../field.js";
import { type BlockHooks, cellsOf, endOf, type LineAxis } from "./cells.js";
import { columnsOf, type Layout } from "./layout.js";
import { checkPivots, LineSystem } from "./line-system.js";
import type { LineOperator, Stencil } from "./stencil.js";

export type ColumnMatrix =
  | { kind: "shared"; stencil(): Stencil }
  | { kind: "per-column"; stencil(column: number): Stencil }
  | { kind: "potential"; operator: LineOperator; re: Field; im?: Field };

/** Its methods are collective. */
export interface ColumnSolver {
  /** Call it before the first solve, and after each change of the matrix. A potential is read during the next solve. */
  update(): void;
  /** The two fields have equal strides and may be one. Dirichlet wall rows of `solution` hold the known values. */
  solve(solution: Field, rightSide: Field, hooks?: BlockHooks): void;
}

/** Joints are shared out in whole cache lines. */
const JOINT_GRANULE = 8;

/** A block of rows should stay in the second-level cache, and a small grid should still have a block for each thread. */
function rowsPerCell(rows: number): number {
  return rows >= 256 ? 32 : 16;
}

/** The indices below `count`, with each member's strip turned round. */
function reversedStrips(count: number, members: number): number[] {
  const strips = Array.from({ length: members }, (_, rank) => stripOf(count, rank, members));
  return strips.flatMap(({ from, to }) => Array.from({ length: to - from }, (_, step) => to - 1 - step));
}

/**
 * Solves along the given columns. The columns are cut into blocks of rows, so each thread works on the same rows as in
 * any other pass, and only the rows of joints travel between cores. A thread that is done early helps the others.
 */
export function createColumnSolver(team: Team, axis: LineAxis, columns: Strip, matrix: ColumnMatrix): ColumnSolver {
  const count = columns.to - columns.from;
  const cells = cellsOf(axis, rowsPerCell(axis.intervals));
  const variation = ({ shared: "none", "per-column": "by line", potential: "by point" } as const)[matrix.kind];
  const shape = {
    direction: "columns",
    cells,
    lines: count,
    variation,
    scalesVary: matrix.kind === "potential",
  } as const;
  const system = new LineSystem(team, (bytes) => team.allocate(bytes), shape);
  const forEachCell = createBalancedLoop(team);
  const backwards = reversedStrips(cells.count, team.size);
  const myLines = team.strip(count, JOINT_GRANULE);
  const realColumns = (field: Field): Layout => ({
    address: pointAddress(field, 0, columns.from),
    line: REAL_BYTES,
    point: field.stride,
  });
  let stale = false;

  return {
    update() {
      if (matrix.kind === "potential") {
        stale = true;
        return;
      }
      const strip = matrix.kind === "shared" ? { from: 0, to: team.leads ? 1 : 0 } : myLines;
      const stencilAt = (line: number): Stencil =>
        matrix.kind === "shared" ? matrix.stencil() : matrix.stencil(columns.from + line);
      checkPivots(team.max(system.setStencils(strip, stencilAt)));
    },

    solve(solutionField, rightSideField, hooks) {
      const solution = columnsOf(solutionField, columns.from);
      const rightSide = columnsOf(rightSideField, columns.from);
      let squaredPivots = 0;
      forEachCell(cells.count, (cell) => {
        hooks?.before?.(cell * cells.span, endOf(cells, cell));
        if (stale && matrix.kind === "potential") {
          squaredPivots += system.setPotential(
            { cell, count },
            matrix.operator,
            realColumns(matrix.re),
            matrix.im && realColumns(matrix.im),
          );
        }
        system.condense({ cell, count }, rightSide);
      });

      if (stale) squaredPivots += system.factorJoints(myLines);
      system.join(myLines, rightSide, system.endsOf(solution));
      checkPivots(team.max(squaredPivots));
      stale = false;

      // Backwards, to meet first the rows that are still in the cache.
      forEachCell(cells.count, (index) => {
        const cell = backwards[index];
        system.expand({ cell, count }, { solution, rightSide });
        hooks?.after?.(cell * cells.span, endOf(cells, cell));
      });
    },
  };
}
