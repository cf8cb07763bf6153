import type { Axis } from "../../problem/problem.js";

export type LineAxis = Pick<Axis, "intervals" | "boundary">;

/**
 * Wang's (1981) partition of a line. Cell k owns its opening joint, point `k * span`, and the inner points up to the next
 * joint. It depends on the line alone, never on the team, so that results do not either.
 */
export interface Cells extends LineAxis {
  count: number;
  span: number;
  /** The intervals of the last cell: between half a span and one and a half. */
  lastSpan: number;
  /** The points of the line: the closing joint is a wall, or point 0 again. */
  points: number;
}

export function cellsOf({ intervals, boundary }: LineAxis, span: number): Cells {
  const count = Math.max(1, Math.round(intervals / span));
  const points = boundary === "periodic" ? intervals : intervals + 1;
  return { intervals, boundary, count, span, lastSpan: intervals - (count - 1) * span, points };
}

export function spanOf(cells: Cells, cell: number): number {
  return cell === cells.count - 1 ? cells.lastSpan : cells.span;
}

export function longestSpan(cells: Cells): number {
  return cells.count > 1 ? Math.max(cells.span, cells.lastSpan) : cells.lastSpan;
}

/** The first point after those of a cell. The last cell owns the closing wall. */
export function endOf(cells: Cells, cell: number): number {
  return cell === cells.count - 1 ? cells.points : (cell + 1) * cells.span;
}

/**
 * Work on the points `from` to `to` of the lines, walls included, while they are in the cache. For columns these are rows.
 * The ranges do not depend on the team, but any member may get any of them, and a different one in each hook.
 */
export interface BlockHooks {
  /** May fill this part of the right side, of the potential, and of the solution on a Dirichlet wall. */
  before?(from: number, to: number): void;
  /** Sees this part of the solution, and may change it. Every `before` has finished by then. */
  after?(from: number, to: number): void;
}
