import { type Address, CACHE_LINE, roundUp } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field } from "../../fields/field.js";
import type { Segment } from "../../fields/mesh.js";
import { type Strip, stripOf } from "../../parallel/strips.js";
import { PANEL_COLUMNS, type PanelTransform } from "./fft.js";

/** A transform of a panel that is told the index of its first column too, which is at the start of a cache line. */
export type PlacedTransform = (...args: [...Parameters<PanelTransform>, column: number]) => void;

/**
 * The lines of a field along y or z, in panels of neighbouring columns. A slab holds the lines that share their index on
 * the remaining axis. Columns do not mix, so where the panels are cut has no effect on the result.
 */
export interface Panels {
  slabs: number;
  perSlab: number;
  /** For fields of one stride. */
  apply(transform: PlacedTransform, target: Field, source: Field, slab: number, panel: number): void;
  /** Visits the rows of a panel, as segments. The segment is reused. */
  forEachRow(slab: number, panel: number, visit: (segment: Segment) => void): void;
}

/** `counts` has the points along each axis, the first in units of 16 bytes. */
export function panelsOf(counts: readonly number[], axis: number, threads: number): Panels {
  const [width, height, depth = 1] = counts;
  const [slabs, rowsPerSlab, rowsPerPoint] = axis === 1 ? [depth, height, 1] : [height, 1, height];
  const perSlab = roundUp(width / PANEL_COLUMNS, slabs === 1 ? threads : 1);
  const columnsOf = (panel: number): Strip => stripOf(width, panel, perSlab, CACHE_LINE / COMPLEX_BYTES);
  const segment: Segment = { row: 0, start: 0, count: 0 };
  return {
    slabs,
    perSlab,
    apply(transform, target, source, slab, panel) {
      const { from, to } = columnsOf(panel);
      const corner: Address = slab * rowsPerSlab * source.stride + from * COMPLEX_BYTES;
      const stride = rowsPerPoint * source.stride;
      if (to > from)
        transform(target.address + corner, source.address + corner, stride, (to - from) * COMPLEX_BYTES, from);
    },
    forEachRow(slab, panel, visit) {
      const { from, to } = columnsOf(panel);
      segment.start = from;
      segment.count = to - from;
      for (let point = 0; to > from && point < counts[axis]; point++) {
        segment.row = slab * rowsPerSlab + point * rowsPerPoint;
        visit(segment);
      }
    },
  };
}
