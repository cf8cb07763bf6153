import type { Field } from "../../fields/field.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { lengthOf, type Strip, stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { type BlockHooks, type Chunks, chunksOf, endOf, type LineAxis } from "./chunks.js";
import { columnsOf, type Layout } from "./layout.js";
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

/** With this many blocks to a thread, the last one to finish is not far behind. */
const BLOCKS_PER_THREAD = 4;
/** Rows that the widest kernels take side by side. */
const ROW_GRANULE = 4;

/** A block of rows should stay in the second-level cache, and a small grid should still have a block for each thread. */
function rowsPerChunk(rows: number): number {
  return rows >= 256 ? 32 : 16;
}

/** The indices below `count`, with each thread's strip turned round. */
function reversedStrips(count: number, threads: number): number[] {
  const strips = Array.from({ length: threads }, (_, thread) => stripOf(count, thread, threads));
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
    condense({ from, to }, chunk, b) {
      system.condense({ chunk, line: from, count: to - from }, b);
      return 0;
    },
    join(strip, x, b) {
      system.join(strip, b, lineEndsOf(chunks, x));
      return 0;
    },
    expand: ({ from, to }, chunk, solution, rightSide) =>
      system.expand({ chunk, line: from, count: to - from }, { solution, rightSide }),
  };
}

/** Collective, with three barriers. */
type Solve = (solution: Layout, rightSide: Layout, stale: boolean, hooks?: BlockHooks) => void;

/** Each thread works on the same rows as in any other pass, and only the rows of separators travel between cores. */
function byBlocks(team: Team, chunks: Chunks, system: ColumnSystem, all: Strip, own: Strip): Solve {
  const forEachChunk = createBalancedLoop(team);
  const backwards = reversedStrips(chunks.count, team.size);
  return (solution, rightSide, stale, hooks) => {
    let squaredPivots = 0;
    forEachChunk(chunks.count, (chunk) => {
      hooks?.before?.(chunk * chunks.span, endOf(chunks, chunk));
      squaredPivots += system.condense(all, chunk, rightSide, stale);
    });

    squaredPivots += system.join(own, solution, rightSide, stale);
    checkPivots(team.max(squaredPivots));

    function expand(index: number): void {
      // Backwards, to meet first the rows that are still in the cache.
      const chunk = backwards[index];
      system.expand(all, chunk, solution, rightSide);
      hooks?.after?.(chunk * chunks.span, endOf(chunks, chunk));
    }
    forEachChunk(chunks.count, expand, hooks?.finish);
  };
}

/** Each thread takes a strip of rows through the hooks, and a strip of whole columns through the same stages. */
function byColumns(team: Team, chunks: Chunks, system: ColumnSystem, own: Strip): Solve {
  const rows = team.strip(chunks.intervals, ROW_GRANULE);
  const end = rows.to === chunks.intervals ? chunks.points : rows.to;
  const [hasRows, ownChunks] = [lengthOf(rows) > 0, lengthOf(own) > 0 ? chunks.count : 0];
  return (solution, rightSide, stale, hooks) => {
    if (hasRows) hooks?.before?.(rows.from, end);
    team.barrier();

    let squaredPivots = 0;
    for (let chunk = 0; chunk < ownChunks; chunk++) squaredPivots += system.condense(own, chunk, rightSide, stale);
    squaredPivots += system.join(own, solution, rightSide, stale);
    for (let chunk = ownChunks - 1; chunk >= 0; chunk--) system.expand(own, chunk, solution, rightSide);
    checkPivots(team.max(squaredPivots));

    if (hasRows) hooks?.after?.(rows.from, end);
    if (hooks?.finish) hooks.finish();
    else team.barrier();
  };
}

/**
 * Solves along the given columns, which are cut into blocks of rows. The threads share out the blocks where those go round
 * evenly, and else the columns. The arithmetic is the same.
 */
export function createColumnSolver(team: Team, axis: LineAxis, columns: Strip, matrix: ColumnMatrix): ColumnSolver {
  const chunks = chunksOf(axis, rowsPerChunk(axis.intervals));
  const system =
    matrix.kind === "potential"
      ? createPotentialColumns(team, chunks, columns, matrix)
      : createConstantColumns(team, chunks, columns, matrix);
  const all = { from: 0, to: lengthOf(columns) };
  const own = team.strip(all.to, SEPARATOR_GRANULE);
  const goRound = chunks.count % team.size === 0 || chunks.count >= BLOCKS_PER_THREAD * team.size;
  const solve = goRound ? byBlocks(team, chunks, system, all, own) : byColumns(team, chunks, system, own);
  let stale = false;

  return {
    update() {
      if (system.factor) checkPivots(team.max(system.factor(own)));
      else stale = true;
    },

    solve(solution, rightSide, hooks) {
      solve(columnsOf(solution, columns.from), columnsOf(rightSide, columns.from), stale, hooks);
      stale = false;
    },
  };
}
