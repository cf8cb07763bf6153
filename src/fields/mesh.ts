import { roundUp } from "../backend/memory.js";
import type { Team } from "../parallel/team.js";
import { coordinatesAlong } from "../problem/coordinates.js";
import type { Axis, AxisName } from "../problem/problem.js";
import { gridShape, type Shape, slabOf } from "./slab.js";

export type { Shape };

/** The points along one axis, with their quadrature weights. */
export interface Nodes {
  name: AxisName;
  count: number;
  coordinate(index: number): number;
  weight(index: number): number;
}

/** Rows run along the first axis. In 3D, row `j + k * axes[1].count` holds the points (., j, k). */
export interface Mesh extends Shape {
  axes: readonly Nodes[];
}

/** Consecutive points of one row: the unit of pointwise work. */
export interface Segment {
  row: number;
  start: number;
  count: number;
}

/** The longest segment. Scratch for a few of them stays in the fastest caches. */
export const SEGMENT_POINTS = 1280;

/** Equal spacing, with trapezoid weights between walls. */
export function uniformNodes(axis: Axis): Nodes {
  const { name, intervals, points, spacing, boundary } = axis;
  const coordinate = coordinatesAlong(axis);
  const isWall = (index: number): boolean => boundary !== "periodic" && (index === 0 || index === intervals);
  return {
    name,
    count: points,
    coordinate: (index) => coordinate(index),
    weight: (index) => (isWall(index) ? spacing / 2 : spacing),
  };
}

/** One that ranks divide as they do the grid. */
export function dividedMesh(axes: readonly Nodes[]): Mesh {
  return { axes, ...gridShape(axes.map(({ count }) => count)) };
}

/** One that every rank has whole, as for a table. */
export function meshOf(axes: readonly Nodes[]): Mesh {
  return { ...dividedMesh(axes), rowsTogether: 0 };
}

export function gridMesh(axes: readonly Axis[]): Mesh {
  return dividedMesh(axes.map(uniformNodes));
}

/** The index along `axes[axis]`, for axis 1 or 2, that the points of a row share. */
export function indexOfRow({ axes }: Mesh, row: number, axis: number): number {
  return axis === 1 ? row % axes[1].count : Math.floor(row / axes[1].count);
}

/** The product of the weights across the row's direction. */
export function rowWeight(mesh: Mesh, row: number): number {
  let weight = 1;
  for (let axis = 1; axis < mesh.axes.length; axis++) weight *= mesh.axes[axis].weight(indexOfRow(mesh, row, axis));
  return weight;
}

export function segmentLength(width: number): number {
  return roundUp(width / Math.ceil(width / SEGMENT_POINTS), 8);
}

export function segmentCount({ width, rows }: Shape): number {
  return rows * Math.ceil(width / segmentLength(width));
}

/**
 * Visits this thread's segments: those of its strip of the slab's rows or, in 1D, its strip of the one row. The cuts depend on the
 * width alone, so `index` can name a part of an ordered sum. No barrier follows, and `segment` is reused.
 */
export function forEachSegment(team: Team, shape: Shape, visit: (segment: Segment, index: number) => void): void {
  const length = segmentLength(shape.width);
  const perRow = Math.ceil(shape.width / length);
  const slab = slabOf(team, shape);
  const skipped = slab.from * perRow;
  const { from, to } = team.strip(slab.to * perRow - skipped, shape.rows > 1 ? perRow : 1);
  const segment: Segment = { row: 0, start: 0, count: 0 };
  for (let index = skipped + from; index < skipped + to; index++) {
    segment.row = Math.floor(index / perRow);
    segment.start = (index % perRow) * length;
    segment.count = Math.min(length, shape.width - segment.start);
    visit(segment, index);
  }
}
