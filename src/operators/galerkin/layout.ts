// Where the coefficients lie. A field has a *band* of degree + 1 rows for each row of cells, one per degree in y. Within a
// row, each degree in x has a run over all the cells. So work within cells is arithmetic on whole runs, along both axes.
import { COMPLEX_BYTES, complexField, type Field, pointAddress, realField } from "../../fields/field.js";
import { type Mesh, meshOf, type Nodes, SEGMENT_POINTS, type Segment } from "../../fields/mesh.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import type { Team } from "../../parallel/team.js";
import { coordinatesAlong } from "../../problem/coordinates.js";
import type { Axis } from "../../problem/problem.js";
import { gaussRule } from "./legendre.js";

export interface Cells {
  axes: readonly Axis[];
  degree: number;
  /** Coefficients per cell and axis. */
  size: number;
  /** The numbers of cells along x and y. */
  across: number;
  bands: number;
  /** Of one cell. An integral of a product is this times the sum over the coefficients. */
  area: number;
  /** The shape of a field of coefficients. */
  width: number;
  rows: number;
  /** Collective. Any thread may get any band. */
  forEachBand(visit: (band: number) => void): void;
}

export function createCells(team: Team, axes: readonly Axis[], degree: number): Cells {
  const size = degree + 1;
  const [across, bands] = axes.map((axis) => axis.intervals);
  const area = axes[0].spacing * axes[1].spacing;
  const loop = createBalancedLoop(team);
  const forEachBand: Cells["forEachBand"] = (visit) => loop(bands, visit);
  return { axes, degree, size, across, bands, area, width: across * size, rows: bands * size, forEachBand };
}

function rowsOf(field: Field, first: number, rows: number): Field {
  const { width, stride, pointBytes } = field;
  // A spread would be several times slower, and this runs for every band.
  return { address: pointAddress(field, first), width, rows, stride, pointBytes };
}

export function bandOf({ size }: Cells, field: Field, band: number): Field {
  return rowsOf(field, band * size, size);
}

/** A field that belongs to this thread alone. */
export function scratchField(team: Team, width: number, rows: number, pointBytes: number): Field {
  const create = pointBytes === COMPLEX_BYTES ? complexField : realField;
  return rowsOf(create(team, { width, rows: rows * team.size }), team.thread * rows, rows);
}

/** Cuts one row of a mesh into pieces that formulas can take. */
export function forEachPiece({ width }: Mesh, row: number, visit: (segment: Segment) => void): void {
  for (let start = 0; start < width; start += SEGMENT_POINTS) {
    visit({ row, start, count: Math.min(SEGMENT_POINTS, width - start) });
  }
}

function gaussNodes(axis: Axis, points: number, inRuns: boolean): Nodes {
  const { name, intervals, spacing } = axis;
  const coordinate = coordinatesAlong(axis);
  const rule = gaussRule(points);
  const cellOf = (index: number): number => (inRuns ? index % intervals : Math.floor(index / points));
  const pointOf = (index: number): number => (inRuns ? Math.floor(index / intervals) : index % points);
  return {
    name,
    count: intervals * points,
    coordinate: (index) => coordinate(cellOf(index) + 1 / 2, rule[pointOf(index)].place / 2),
    weight: (index) => rule[pointOf(index)].weight * spacing,
  };
}

/** `points` Gauss points per cell and axis. Along x they go in "runs", as the coefficients do, or "ascending". */
export function gaussMesh({ axes }: Cells, points: number, order: "runs" | "ascending"): Mesh {
  return meshOf([gaussNodes(axes[0], points, order === "runs"), gaussNodes(axes[1], points, false)]);
}
