import { type Address, CACHE_LINE, roundUp } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field } from "../../fields/field.js";
import type { Segment } from "../../fields/mesh.js";
import { type Strip, stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { PANEL_COLUMNS, type PanelTransform } from "./fft.js";

/** A transform of a panel that is told its place too. Its first column is at the start of a cache line. */
export type PlacedTransform = (...args: [...Parameters<PanelTransform>, column: number, sheet: number]) => void;

/**
 * The lines of a field along y or z, in panels of neighbouring columns. A sheet holds the lines that share their index on
 * the remaining axis. Columns do not mix, so where the panels are cut has no effect on the result.
 */
export interface Panels {
  counts: readonly number[];
  axis: number;
  sheets: number;
  perSheet: number;
  columnsOf(panel: number): Strip;
  /** For fields of one stride. */
  apply(transform: PlacedTransform, target: Field, source: Field, sheet: number, panel: number): void;
  /** Visits the rows of a panel, as segments. The segment is reused. */
  forEachRow(sheet: number, panel: number, visit: (segment: Segment) => void): void;
}

/** `counts` has the points along each axis, the first in units of 16 bytes. With `columns`, all panels but the last are so wide. */
export function panelsOf(team: Team, counts: readonly number[], axis: number, columns?: number): Panels {
  const [width, height, depth = 1] = counts;
  const [sheets, rowsPerSheet, rowsPerPoint] = axis === 1 ? [depth, height, 1] : [height, 1, height];
  const perSheet = columns
    ? Math.ceil(width / columns)
    : roundUp(width / PANEL_COLUMNS, sheets === 1 ? team.size * team.ranks.count : 1);
  const columnsOf = (panel: number): Strip => stripOf(width, panel, perSheet, columns ?? CACHE_LINE / COMPLEX_BYTES);
  const segment: Segment = { row: 0, start: 0, count: 0 };
  return {
    counts,
    axis,
    sheets,
    perSheet,
    columnsOf,
    apply(transform, target, source, sheet, panel) {
      const { from, to } = columnsOf(panel);
      const corner: Address = sheet * rowsPerSheet * source.stride + from * COMPLEX_BYTES;
      const stride = rowsPerPoint * source.stride;
      if (to > from)
        transform(target.address + corner, source.address + corner, stride, (to - from) * COMPLEX_BYTES, from, sheet);
    },
    forEachRow(sheet, panel, visit) {
      const { from, to } = columnsOf(panel);
      segment.start = from;
      segment.count = to - from;
      for (let point = 0; to > from && point < counts[axis]; point++) {
        segment.row = sheet * rowsPerSheet + point * rowsPerPoint;
        visit(segment);
      }
    },
  };
}

/** Whether the lines run through the slabs of several ranks. */
export const crossesRanks = ({ ranks }: Team, { counts, axis }: Panels): boolean =>
  ranks.count > 1 && axis === counts.length - 1;

/** The panels that a rank transforms, counted through all sheets. Along y in 3D they are those of its own planes. */
export function shareOfPanels({ ranks }: Team, { sheets, perSheet }: Panels, rank?: number): Strip {
  return ranks.strip(sheets * perSheet, sheets > 1 ? perSheet : 1, rank);
}

/** The sheets and the columns of this rank's share. If that is empty they are the first ones, so that a table has some size. */
export function heldBy(team: Team, panels: Panels): { sheets: Strip; columns: Strip } {
  const { counts, sheets, perSheet, columnsOf } = panels;
  const { from, to } = shareOfPanels(team, panels);
  const orFirst = (strip: Strip): Strip => (to > from && strip.to > strip.from ? strip : { from: 0, to: 1 });
  if (sheets > 1)
    return { sheets: orFirst({ from: from / perSheet, to: to / perSheet }), columns: { from: 0, to: counts[0] } };
  return { sheets: { from: 0, to: 1 }, columns: orFirst({ from: columnsOf(from).from, to: columnsOf(to - 1).to }) };
}
