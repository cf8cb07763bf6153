import type { Team } from "../../parallel/team.js";
import { chunksOf, type LineAxis } from "./chunks.js";
import { checkPivots, LineSystem } from "./line-system.js";
import type { LineEnds } from "./separators.js";
import { type Operands, ROW_GROUP } from "./sweeps.js";

export { ROW_GROUP };

import type { Stencil } from "./stencil.js";

/** Solves up to `ROW_GROUP` rows. `walls` holds the solution on Dirichlet walls, if not zero; those points are not written. */
export type RowSolver = (operands: Operands, rows: number, walls?: LineEnds) => void;

/**
 * Solves along rows that share one constant matrix. It is not collective: each thread has its own pivots.
 * A blend must have an imaginary scale and keep = 1.
 */
export function createRowSolver(team: Team, axis: LineAxis, stencil: Stencil): RowSolver {
  const shape = {
    direction: "rows",
    chunks: chunksOf(axis, axis.intervals),
    lines: ROW_GROUP,
    variation: "none",
  } as const;
  const system = new LineSystem(team, (bytes) => team.scratch(bytes), shape);
  team.setUp(() => checkPivots(system.setStencils({ from: 0, to: 1 }, () => stencil)));

  return (operands, rows, walls) => {
    const batch = { chunk: 0, count: rows };
    system.condense(batch, operands.rightSide);
    system.join({ from: 0, to: rows }, operands.rightSide, walls);
    system.expand(batch, operands);
  };
}
