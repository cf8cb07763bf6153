import { type Address, CACHE_LINE, roundUp } from "../../backend/memory.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import { COMPLEX_BYTES, type Field } from "../field.js";
import { PANEL_COLUMNS, type PanelTransform } from "./fft.js";
import { createTile } from "./tile.js";

/**
 * Called with a contiguous copy of a line. `column` counts complex values, or pairs of real ones; `slab` is the line's
 * index along the remaining axis, which is 0 in 2D; `part` is the same for the lines of one tile.
 */
type LineVisitor = (line: Address, column: number, slab: number, part: number) => void;

/** Visits the lines of a field along y or z, sharing them out among the team. The methods are collective. */
export interface ColumnSweep {
  /** The number of tiles, which does not depend on the team. */
  parts: number;
  /** Stores what `visit` leaves in each line, if there is a target. */
  run(target: Field | undefined, source: Field, visit: LineVisitor): void;
  /** For fields of one stride. */
  runPanels(target: Field, source: Field, transform: PanelTransform): void;
}

/** `counts` has the points along each axis, the first in units of 16 bytes. */
export function createColumnSweep(team: Team, counts: readonly number[], axis: number): ColumnSweep {
  const [width, height, depth = 1] = counts;
  const tile = createTile(team, counts[axis]);
  const tilesPerSlab = Math.ceil(width / tile.width);
  const slabs = axis === 1 ? depth : height;
  const parts = tilesPerSlab * slabs;
  const rowsPerPoint = axis === 1 ? 1 : height;
  const rowsPerSlab = axis === 1 ? height : 1;
  // Columns do not mix, so where the panels are cut has no effect on the result.
  const panelsPerSlab = roundUp(width / PANEL_COLUMNS, slabs === 1 ? team.size : 1);
  const share = createBalancedLoop(team);
  const corner = (field: Field, slab: number, column: number): Address =>
    field.address + slab * rowsPerSlab * field.stride + column * COMPLEX_BYTES;

  return {
    parts,
    run(target, source, visit) {
      share(parts, (part) => {
        const slab = Math.floor(part / tilesPerSlab);
        const first = (part % tilesPerSlab) * tile.width;
        const columns = Math.min(tile.width, width - first);
        tile.gather(corner(source, slab, first), rowsPerPoint * source.stride, columns);
        for (let column = 0; column < columns; column++) visit(tile.line(column), first + column, slab, part);
        if (target) tile.scatter(corner(target, slab, first), rowsPerPoint * target.stride, columns);
      });
    },
    runPanels(target, source, transform) {
      share(slabs * panelsPerSlab, (panel) => {
        const slab = Math.floor(panel / panelsPerSlab);
        const { from, to } = stripOf(width, panel % panelsPerSlab, panelsPerSlab, CACHE_LINE / COMPLEX_BYTES);
        if (to === from) return;
        const stride = rowsPerPoint * source.stride;
        transform(corner(target, slab, from), corner(source, slab, from), stride, (to - from) * COMPLEX_BYTES);
      });
    },
  };
}
