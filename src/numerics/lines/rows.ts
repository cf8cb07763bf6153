import type { Team } from "../../parallel/team.js";
import { cellsOf, type LineAxis } from "./cells.js";
import type { Ends } from "./joints.js";
import { checkPivots, LineSystem, type Operands } from "./line-system.js";
import type { Stencil } from "./stencil.js";

/** The most rows in one solve, which is what the kernels advance together. */
export const ROW_GROUP = 4;

/** Solves up to `ROW_GROUP` rows. `walls` holds the solution on Dirichlet walls, if not zero; those points are not written. */
export type RowSolver = (operands: Operands, rows: number, walls?: Ends) => void;

/** Solves along rows that share one constant matrix. It is not collective: each member has its own pivots. */
export function createRowSolver(team: Team, axis: LineAxis, stencil: Stencil): RowSolver {
  const system = new LineSystem(team, (bytes) => team.scratch(bytes), cellsOf(axis, axis.intervals), ROW_GROUP, "none");
  team.setUp(() => checkPivots(system.setStencils({ from: 0, to: 1 }, () => stencil)));

  return (operands, rows, walls) => {
    const batch = { cell: 0, count: rows };
    system.condense(batch, operands.rightSide);
    system.join({ from: 0, to: rows }, operands.rightSide, walls);
    system.expand(batch, operands);
  };
}
