import type { Field } from "../../fields/field.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { type Strip, stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { type BlockHooks, type Chunks, chunksOf, endOf, type LineAxis } from "./chunks.js";
import { columnsOf } from "./layout.js";
import { checkPivots, LineSystem } from "./line-system.js";
import { type ColumnPotential, type ColumnSystem, createPotentialColumns } from "./potential-columns.js";
import { lineEndsOf } from "./separators.js";
import type { Stencil } from "./stencil.js";

type ConstantMatrix = { kind: "shared"; stencil(): Stencil } | { kind: "per-column"; stencil(column: number): Stencil };

export type ColumnMatrix = ConstantMatrix | ({ kind: "potential" } & ColumnPotential);

/** Its methods are collective. */
export interface ColumnSolver {
  /** Call it before the first solve, and after each change of the matrix. A potential is read during every solve. */
  update(): void;
  /** The two fields have equal strides and may be one. Dirichlet wall rows of `solution` hold the known values. */
  solve(solution: Field, rightSide: Field, hooks?: BlockHooks): void;
}

/** Separators are shared out in whole cache lines. */
const SEPARATOR_GRANULE = 8;

/** A block of rows should stay in the second-level cache, and a small grid should still have a block for each thread. */
function rowsPerChunk(rows: number): number {
  return rows >= 256 ? 32 : 16;
}

/** The indices below `count`, with each thread's strip turned round. */
function reversedStrips(count: number, threads: number): number[] {
  const strips = Array.from({ length: threads }, (_, rank) => stripOf(count, rank, threads));
  return strips.flatMap(({ from, to }) => Array.from({ length: to - from }, (_, step) => to - 1 - step));
}

/** Columns whose matrices are constant along them. */
function createConstantColumns(team: Team, chunks: Chunks, columns: Strip, matrix: ConstantMatrix): ColumnSystem {
  const count = columns.to - columns.from;
  const shared = matrix.kind === "shared";
  const system = new LineSystem(team, (bytes) => team.allocate(bytes), {
    direction: "columns",
    chunks,
    lines: count,
    variation: shared ? "none" : "by line",
  });
  return {
    factor: (strip) =>
      system.setStencils(shared ? { from: 0, to: team.leads ? 1 : 0 } : strip, (line) =>
        shared ? matrix.stencil() : matrix.stencil(columns.from + line),
      ),
    condense(chunk, b) {
      system.condense({ chunk, count }, b);
      return 0;
    },
    join(strip, x, b) {
      system.join(strip, b, lineEndsOf(chunks, x));
      return 0;
    },
    expand: (chunk, solution, rightSide) => system.expand({ chunk, count }, { solution, rightSide }),
  };
}

/**
 * Solves along the given columns. The columns are cut into blocks of rows, so each thread works on the same rows as in
 * any other pass, and only the rows of separators travel between cores. A thread that is done early helps the others.
 */
export function createColumnSolver(team: Team, axis: LineAxis, columns: Strip, matrix: ColumnMatrix): ColumnSolver {
  const chunks = chunksOf(axis, rowsPerChunk(axis.intervals));
  const system =
    matrix.kind === "potential"
      ? createPotentialColumns(team, chunks, columns, matrix)
      : createConstantColumns(team, chunks, columns, matrix);
  const forEachChunk = createBalancedLoop(team);
  const backwards = reversedStrips(chunks.count, team.size);
  const myLines = team.strip(columns.to - columns.from, SEPARATOR_GRANULE);
  let stale = false;

  return {
    update() {
      if (system.factor) checkPivots(team.max(system.factor(myLines)));
      else stale = true;
    },

    solve(solutionField, rightSideField, hooks) {
      const solution = columnsOf(solutionField, columns.from);
      const rightSide = columnsOf(rightSideField, columns.from);
      let squaredPivots = 0;
      forEachChunk(chunks.count, (chunk) => {
        hooks?.before?.(chunk * chunks.span, endOf(chunks, chunk));
        squaredPivots += system.condense(chunk, rightSide, stale);
      });

      squaredPivots += system.join(myLines, solution, rightSide, stale);
      checkPivots(team.max(squaredPivots));
      stale = false;

      // Backwards, to meet first the rows that are still in the cache.
      forEachChunk(chunks.count, (index) => {
        const chunk = backwards[index];
        system.expand(chunk, solution, rightSide);
        hooks?.after?.(chunk * chunks.span, endOf(chunks, chunk));
      });
    },
  };
}
