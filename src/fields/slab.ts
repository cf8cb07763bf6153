// Under MPI a rank holds a slab of each field: some consecutive layers across the last axis. Rows keep their numbers in
// the whole grid, and a field's address is where row 0 would lie. So only a loop over all rows needs to know.
import type { Strip } from "../parallel/strips.js";
import type { Team } from "../parallel/team.js";

export interface Shape {
  width: number;
  rows: number;
  /** Slabs are cut at multiples of so many rows. Without it, every rank has all the rows. */
  rowsTogether?: number;
}

/** Of a grid with these counts of points. Real transforms take the rows of a 2D grid in pairs. */
export function gridShape([width, height = 1, depth]: readonly number[]): Shape {
  return { width, rows: height * (depth ?? 1), rowsTogether: depth === undefined ? (height > 1 ? 2 : 0) : height };
}

/** The rows that a rank holds, by default this one. */
export function slabOf({ ranks }: Team, { rows, rowsTogether }: Shape, rank?: number): Strip {
  return rowsTogether ? ranks.strip(rows, rowsTogether, rank) : { from: 0, to: rows };
}

/** All ranks allocate for the largest slab, so that one count of bytes serves them all. */
export function mostSlabRows({ ranks }: Team, { rows, rowsTogether }: Shape): number {
  return rowsTogether ? ranks.longestStrip(rows, rowsTogether) : rows;
}

/** A factory. Room for this rank's rows, and a margin before them. Gives the address of row 0. */
export function allocateRows(team: Team, shape: Shape, stride: number, margin = 0): number {
  return team.allocate(margin + mostSlabRows(team, shape) * stride) + margin - slabOf(team, shape).from * stride;
}
