import { COLUMN_STATE, ELEMENT, POINT_RECORD } from "../../../workers/kernels/tridiagonal/line-layout.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { type Cells, longestSpan, spanOf } from "./cells.js";
import { endsOf, Joints } from "./joints.js";
import { addressIn, createTable, type Layout } from "./layout.js";
import type { LineOperator } from "./stencil.js";
import { TILE_COLUMNS } from "./sweeps.js";

/** The three stages of a solve for x. If the matrix is `stale`, the first two factor it and return sums of |pivot|^2. */
export interface ColumnSystem {
  /** Present if the matrix is factored ahead of a solve, and so is never stale. */
  factor?(strip: Strip): number;
  condense(cell: number, b: Layout, stale: boolean): number;
  join(strip: Strip, x: Layout, b: Layout, stale: boolean): number;
  expand(cell: number, x: Layout, b: Layout): void;
}

/** W is real at `re` and `im`, which have equal strides. */
export interface ColumnPotential {
  operator: LineOperator;
  re: Field;
  im?: Field;
}

/** Columns whose matrix varies from point to point. Only the joints keep factors: the sweeps read W in every solve. */
export function createPotentialColumns(
  team: Team,
  cells: Cells,
  columns: Strip,
  { operator: { s, m, r }, re, im }: ColumnPotential,
): ColumnSystem {
  const { condense, expand } = team.kernels("potential-sweeps");
  const { normalForm } = team.kernels("line-factors");
  const { expandJoints } = team.kernels("line-joints");
  const lines = columns.to - columns.from;
  const allocate = (bytes: number) => team.allocate(bytes);
  const joints = new Joints(team, allocate, cells, lines, lines);
  const { loads } = joints;
  const elements = createTable(allocate, lines, cells.count, ELEMENT);
  const [q, scales] = [0, 1].map(() => createTable(allocate, lines, cells.count + 1, COMPLEX_BYTES));
  const [qEnds, scaleEnds] = [q, scales].map((table) => ({ ...table, point: cells.count * table.point }));
  const work = team.scratch(TILE_COLUMNS * COLUMN_STATE);
  const record = team.scratch(TILE_COLUMNS * longestSpan(cells) * POINT_RECORD);
  const rowOf = (joint: number): number => (joint < cells.count ? joint * cells.span : cells.intervals);
  const wAt = (part: Field | undefined, line: number, joint: number): number =>
    part ? pointAddress(part, rowOf(joint), columns.from + line) : 0;

  function setJoint(joint: number): void {
    normalForm(
      addressIn(q, 0, joint),
      addressIn(scales, 0, joint),
      wAt(re, 0, joint),
      wAt(im, 0, joint),
      lines,
      s,
      m,
      r,
    );
  }

  return {
    condense(cell, b, stale) {
      if (stale) setJoint(cell);
      if (stale && cell === cells.count - 1 && cells.boundary !== "periodic") setJoint(cells.count);
      let squaredPivots = 0;
      for (let first = 0; first < lines; first += TILE_COLUMNS) {
        const opening = addressIn(loads, first, cell);
        squaredPivots += condense(
          opening,
          opening + loads.point / 2,
          stale ? addressIn(elements, first, cell) : 0,
          addressIn(q, first, cell),
          addressIn(b, first, rowOf(cell)),
          b.point,
          wAt(re, first, cell),
          wAt(im, first, cell),
          re.stride,
          work,
          Math.min(TILE_COLUMNS, lines - first),
          spanOf(cells, cell),
          s,
          m,
          r,
        );
      }
      return squaredPivots;
    },

    join(strip, x, b, stale) {
      const last = { ...elements, address: addressIn(elements, 0, cells.count - 1) };
      const squaredPivots = stale ? joints.factor(strip, elements, last, qEnds) : 0;
      joints.solve(strip, endsOf(cells, cells.boundary === "dirichlet" ? x : b), scaleEnds);
      return squaredPivots;
    },

    expand(cell, x, b) {
      const row = rowOf(cell);
      for (let first = 0; first < lines; first += TILE_COLUMNS) {
        expand(
          addressIn(x, first, row),
          addressIn(b, first, row),
          b.point,
          addressIn(loads, first, cell),
          addressIn(loads, first, cell + 1),
          wAt(re, first, cell),
          wAt(im, first, cell),
          re.stride,
          work,
          record,
          Math.min(TILE_COLUMNS, lines - first),
          spanOf(cells, cell),
          s,
          m,
          r,
        );
      }
      const expandJoint = (joint: number): void =>
        expandJoints(
          addressIn(x, 0, rowOf(joint)),
          0,
          x.line,
          addressIn(loads, 0, joint),
          loads.line,
          addressIn(scales, 0, joint),
          scales.line,
          0,
          lines,
        );
      if (cell > 0 || cells.boundary !== "dirichlet") expandJoint(cell);
      if (cell === cells.count - 1 && cells.boundary === "neumann") expandJoint(cells.count);
    },
  };
}
