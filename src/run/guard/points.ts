// A few points that stand for the whole field.
import type { Complex } from "../../complex.js";
import { COMPLEX_BYTES, type Field, type Level, pointAddress, REAL_BYTES } from "../../fields/field.js";
import { indexOfRow, type Mesh } from "../../fields/mesh.js";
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
  const blocks: (Piece & { share: number })[] = [];
  let total = 0;
  for (let index = 0; index < pieces.length; index += every) {
    const { row, start: first, count: length, weight } = pieces[index];
    for (let start = first; start < first + length; start += BLOCK_POINTS) {
      const count = Math.min(BLOCK_POINTS, first + length - start);
      const share = weight * Math.sqrt(count * massOf(row, start, count));
      blocks.push({ row, start, count, weight, share });
      total += share;
    }
  }
  const stride = total / POINTS;
  const points: Point[] = [];
  let ahead = offset * stride;
  for (const { row, start, count, weight, share } of blocks) {
    for (; ahead < share && stride > 0; ahead += stride) {
      const column = start + Math.floor((count * ahead) / share);
      const scale = Math.sqrt((weight * count * stride) / share);
      points.push({ row, column, modulus: Math.sqrt(massOf(row, column, 1)), scale });
    }
    ahead -= share;
  }
  return points;
}

/** Gives a function that reads one value of a real or a complex field. */
export function readerOf(team: Team): (field: Field, row: number, column: number, scale?: number) => Complex {
  const memory = new DataView(team.buffer);
  return (field, row, column, scale = 1) => {
    const address = pointAddress(field, row, column);
    const im = field.pointBytes === COMPLEX_BYTES ? memory.getFloat64(address + REAL_BYTES, true) : 0;
    return { re: scale * memory.getFloat64(address, true), im: scale * im };
  };
}

/** Scaled and interleaved, point by point and then field by field. */
export function valuesAt(team: Team, fields: readonly Field[], points: readonly Point[]): number[] {
  const read = readerOf(team);
  const values: number[] = [];
  for (const { row, column, scale } of points) {
    for (const field of fields) {
      const { re, im } = read(field, row, column, scale);
      values.push(re, im);
    }
  }
  return values;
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
