import type { Axis } from "../../problem/problem.js";

export type LineAxis = Pick<Axis, "intervals" | "boundary">;

/**
 * Wang's (1981) partition of a line. Chunk k owns its opening separator, point `k * span`, and the inner points up to the next
 * separator. It depends on the line alone, never on the team, so that results do not either.
 */
export interface Chunks extends LineAxis {
  count: number;
  span: number;
  /** The intervals of the last chunk: between half a span and one and a half. */
  lastSpan: number;
  /** The points of the line: the closing separator is a wall, or point 0 again. */
  points: number;
}

export function chunksOf({ intervals, boundary }: LineAxis, span: number): Chunks {
  const count = Math.max(1, Math.round(intervals / span));
  const points = boundary === "periodic" ? intervals : intervals + 1;
  return { intervals, boundary, count, span, lastSpan: intervals - (count - 1) * span, points };
}

export function spanOf(chunks: Chunks, chunk: number): number {
  return chunk === chunks.count - 1 ? chunks.lastSpan : chunks.span;
}

export function longestSpan(chunks: Chunks): number {
  return chunks.count > 1 ? Math.max(chunks.span, chunks.lastSpan) : chunks.lastSpan;
}

/** The first point after those of a chunk. The last chunk owns the closing wall. */
export function endOf(chunks: Chunks, chunk: number): number {
  return chunk === chunks.count - 1 ? chunks.points : (chunk + 1) * chunks.span;
}

/**
 * Work on the points `from` to `to` of the lines, walls included, while they are in the cache. For columns these are rows.
 * The result must not depend on where the ranges are cut, or on which thread gets one.
 */
export interface BlockHooks {
  /** May fill this part of the right side, of the potential, and of the solution on a Dirichlet wall. */
  before?(from: number, to: number): void;
  /** Sees this part of the solution, and may change it. Every `before` has finished by then. */
  after?(from: number, to: number): void;
  /** For columns: a collective that takes the place of the last barrier. */
  finish?(): void;
}
