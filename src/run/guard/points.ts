// A few points that stand for the whole field.
import { type Level, pointAddress } from "../../fields/field.js";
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

const POINTS = 48;
const MOST_PIECES = 16;

/** Drawn by the modulus, so that a node of the field, where its phase is wild, has little weight. */
export function drawPoints(team: Team, u: Level, pieces: readonly Piece[], offset: number): Point[] {
  const every = Math.ceil(pieces.length / MOST_PIECES);
  const chosen = pieces.filter((_, index) => index % every === 0);
  const moduli = chosen.map((piece) => moduliOf(team, u, piece));
  const stride = moduli.reduce((total, { sum }, index) => total + chosen[index].weight * sum, 0) / POINTS;
  const points: Point[] = [];
  let ahead = offset * stride;
  for (const [index, { row, start, weight }] of chosen.entries()) {
    const { values } = moduli[index];
    for (let at = 0; at < values.length; at++) {
      ahead -= weight * values[at];
      if (!(ahead < 0)) continue;
      const hits = Math.ceil(-ahead / stride);
      ahead += hits * stride;
      points.push({ row, column: start + at, modulus: values[at], scale: Math.sqrt((hits * stride) / values[at]) });
    }
  }
  return points;
}

function moduliOf(team: Team, u: Level, { row, start, count }: Piece): { values: Float64Array; sum: number } {
  const values = new Float64Array(count);
  for (const field of u) {
    const parts = team.doubles(pointAddress(field, row, start), 2 * count);
    for (let at = 0; at < count; at++)
      values[at] += parts[2 * at] * parts[2 * at] + parts[2 * at + 1] * parts[2 * at + 1];
  }
  let sum = 0;
  for (let at = 0; at < count; at++) sum += values[at] = Math.sqrt(values[at]);
  return { values, sum };
}

/** Scaled and interleaved, point by point and then component by component. */
export function valuesAt(team: Team, u: Level, points: readonly Point[]): number[] {
  const memory = new DataView(team.buffer);
  const values: number[] = [];
  for (const { row, column, scale } of points) {
    for (const field of u) {
      const address = pointAddress(field, row, column);
      values.push(scale * memory.getFloat64(address, true), scale * memory.getFloat64(address + 8, true));
    }
  }
  return values;
}

export function placeOf(mesh: Mesh, { row, column }: Point): Place {
  return Object.fromEntries(
    mesh.axes.map(({ name, coordinate }, axis) => [
      name,
      coordinate(axis === 0 ? column : indexOfRow(mesh, row, axis)),
    ]),
  );
}
