// A few points that stand for the whole field. Under MPI the leaders of all ranks follow the same points, and call all this together.
import { type Field, type Level, pointAddress, REAL_BYTES } from "../../fields/field.js";
import { indexOfRow, type Mesh } from "../../fields/mesh.js";
import { type Shape, slabOf } from "../../fields/slab.js";
import { holds } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Place } from "../scatter.js";
import type { Piece } from "./survey.js";

/** Plain data, kept in checkpoints. */
export interface Point {
  row: number;
  column: number;
  /** When it was drawn. */
  modulus: number;
  /** The squares of the values at the points, each times the square of this, add up to about those of the whole grid. */
  scale: number;
}

const POINTS = 32;
const MOST_PIECES = 8;
const BLOCK_POINTS = 16;

/** So many numbers for each item, from the rank that holds its row. */
function fromHolders<Item extends { row: number }>(
  team: Team,
  shape: Shape,
  items: readonly Item[],
  length: number,
  read: (item: Item, at: number) => number,
): Float64Array {
  const slab = slabOf(team, shape);
  const numbers = new Float64Array(items.length * length);
  for (const [index, item] of items.entries()) {
    if (holds(slab, item.row)) for (let at = 0; at < length; at++) numbers[index * length + at] = read(item, at);
  }
  team.ranks.pool(numbers);
  return numbers;
}

/** Short blocks are drawn by their amplitude, and the points spread evenly within those. */
export function drawPoints(team: Team, u: Level, pieces: readonly Piece[], offset: number): Point[] {
  const { dot } = team.kernels("vector");
  function massOf(row: number, start: number, count: number): number {
    let mass = 0;
    for (let m = 0; m < u.length; m++) {
      const first = pointAddress(u[m], row, start);
      mass += dot(first, first, 2 * count);
    }
    return mass;
  }
  const every = Math.ceil(pieces.length / MOST_PIECES);
  const blocks: Piece[] = [];
  for (let index = 0; index < pieces.length; index += every) {
    const { row, start: first, count: length, weight } = pieces[index];
    for (let start = first; start < first + length; start += BLOCK_POINTS)
      blocks.push({ row, start, count: Math.min(BLOCK_POINTS, first + length - start), weight });
  }
  const shares = fromHolders(
    team,
    u[0],
    blocks,
    1,
    ({ row, start, count, weight }) => weight * Math.sqrt(count * massOf(row, start, count)),
  );
  const stride = shares.reduce((total, share) => total + share, 0) / POINTS;
  const points: Omit<Point, "modulus">[] = [];
  let ahead = offset * stride;
  for (const [index, { row, start, count, weight }] of blocks.entries()) {
    const share = shares[index];
    for (; ahead < share && stride > 0; ahead += stride) {
      const column = start + Math.floor((count * ahead) / share);
      points.push({ row, column, scale: Math.sqrt((weight * count * stride) / share) });
    }
    ahead -= share;
  }
  const moduli = fromHolders(team, u[0], points, 1, ({ row, column }) => Math.sqrt(massOf(row, column, 1)));
  return points.map((point, index) => ({ ...point, modulus: moduli[index] }));
}

/** Of real or complex fields. Scaled and interleaved, point by point and then field by field. */
export function valuesAt(team: Team, fields: readonly Field[], points: readonly Omit<Point, "modulus">[]): number[] {
  const memory = new DataView(team.buffer);
  const values = fromHolders(team, fields[0], points, 2 * fields.length, ({ row, column, scale }, at) => {
    const [field, offset] = [fields[at >> 1], (at & 1) * REAL_BYTES];
    return offset < field.pointBytes ? scale * memory.getFloat64(pointAddress(field, row, column) + offset, true) : 0;
  });
  return Array.from(values);
}

/** The next row along y or z, unless the grid ends there. */
export function rowAfter(mesh: Mesh, row: number, axis: number): number | undefined {
  if (indexOfRow(mesh, row, axis) + 1 === mesh.axes[axis].count) return undefined;
  return row + (axis === 1 ? 1 : mesh.axes[1].count);
}

export function placeOf(mesh: Mesh, { row, column }: Point): Place {
  return Object.fromEntries(
    mesh.axes.map(({ name, coordinate }, axis) => [
      name,
      coordinate(axis === 0 ? column : indexOfRow(mesh, row, axis)),
    ]),
  );
}
