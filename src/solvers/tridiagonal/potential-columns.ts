import { COLUMN_STATE, ELEMENT, POINT_RECORD } from "../../../workers/kernels/tridiagonal/line-layout.js";
import { COMPLEX_BYTES, type Field, pointAddress } from "../../fields/field.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { type Chunks, longestSpan, spanOf } from "./chunks.js";
import { addressIn, createTable, type Layout } from "./layout.js";
import { lineEndsOf, Separators } from "./separators.js";
import type { LineOperator } from "./stencil.js";
import { TILE_COLUMNS } from "./sweeps.js";

/** The three stages of a solve for x, on a strip of the lines. If the matrix is `stale`, the first two factor it and return sums of |pivot|^2. */
export interface ColumnSystem {
  /** Present if the matrix is factored ahead of a solve, and so is never stale. */
  factor?(strip: Strip): number;
  condense(strip: Strip, chunk: number, b: Layout, stale: boolean): number;
  join(strip: Strip, x: Layout, b: Layout, stale: boolean): number;
  expand(strip: Strip, chunk: number, x: Layout, b: Layout): void;
}

/** W is real at `re` and `im`, which have equal strides. */
export interface ColumnPotential {
  operator: LineOperator;
  re: Field;
  im?: Field;
}

/** Columns whose matrix varies from point to point. Only the separators keep factors: the sweeps read W in every solve. */
export function createPotentialColumns(
  team: Team,
  chunks: Chunks,
  columns: Strip,
  { operator: { s, m, r }, re, im }: ColumnPotential,
): ColumnSystem {
  const { condense, expand } = team.kernels("potential-sweeps");
  const { normalForm } = team.kernels("line-factors");
  const { expandSeparators } = team.kernels("line-separators");
  const lines = columns.to - columns.from;
  const allocate = (bytes: number) => team.allocate(bytes);
  const separators = new Separators(team, allocate, chunks, lines, lines);
  const { loads } = separators;
  const elements = createTable(allocate, lines, chunks.count, ELEMENT);
  const [q, scales] = [0, 1].map(() => createTable(allocate, lines, chunks.count + 1, COMPLEX_BYTES));
  const [qEnds, scaleEnds] = [q, scales].map((table) => ({ ...table, point: chunks.count * table.point }));
  const work = team.scratch(TILE_COLUMNS * COLUMN_STATE);
  const record = team.scratch(TILE_COLUMNS * longestSpan(chunks) * POINT_RECORD);
  const rowOf = (separator: number): number => (separator < chunks.count ? separator * chunks.span : chunks.intervals);
  const wAt = (part: Field | undefined, line: number, separator: number): number =>
    part ? pointAddress(part, rowOf(separator), columns.from + line) : 0;

  function setSeparator({ from, to }: Strip, separator: number): void {
    normalForm(
      addressIn(q, from, separator),
      addressIn(scales, from, separator),
      wAt(re, from, separator),
      wAt(im, from, separator),
      to - from,
      s,
      m,
      r,
    );
  }

  return {
    condense(strip, chunk, b, stale) {
      const { from, to } = strip;
      if (stale) setSeparator(strip, chunk);
      if (stale && chunk === chunks.count - 1 && chunks.boundary !== "periodic") setSeparator(strip, chunks.count);
      let squaredPivots = 0;
      for (let first = from; first < to; first += TILE_COLUMNS) {
        const opening = addressIn(loads, first, chunk);
        squaredPivots += condense(
          opening,
          opening + loads.point / 2,
          stale ? addressIn(elements, first, chunk) : 0,
          addressIn(q, first, chunk),
          addressIn(b, first, rowOf(chunk)),
          b.point,
          wAt(re, first, chunk),
          wAt(im, first, chunk),
          re.stride,
          work,
          Math.min(TILE_COLUMNS, to - first),
          spanOf(chunks, chunk),
          s,
          m,
          r,
        );
      }
      return squaredPivots;
    },

    join(strip, x, b, stale) {
      const last = { ...elements, address: addressIn(elements, 0, chunks.count - 1) };
      const squaredPivots = stale ? separators.factor(strip, elements, last, qEnds) : 0;
      separators.solve(strip, lineEndsOf(chunks, chunks.boundary === "dirichlet" ? x : b), scaleEnds);
      return squaredPivots;
    },

    expand({ from, to }, chunk, x, b) {
      const row = rowOf(chunk);
      for (let first = from; first < to; first += TILE_COLUMNS) {
        expand(
          addressIn(x, first, row),
          addressIn(b, first, row),
          b.point,
          addressIn(loads, first, chunk),
          addressIn(loads, first, chunk + 1),
          wAt(re, first, chunk),
          wAt(im, first, chunk),
          re.stride,
          work,
          record,
          Math.min(TILE_COLUMNS, to - first),
          spanOf(chunks, chunk),
          s,
          m,
          r,
        );
      }
      const expandSeparator = (separator: number): void =>
        expandSeparators(
          addressIn(x, from, rowOf(separator)),
          0,
          x.line,
          addressIn(loads, from, separator),
          loads.line,
          addressIn(scales, from, separator),
          scales.line,
          0,
          to - from,
        );
      if (chunk > 0 || chunks.boundary !== "dirichlet") expandSeparator(chunk);
      if (chunk === chunks.count - 1 && chunks.boundary === "neumann") expandSeparator(chunks.count);
    },
  };
}
