// Filters of real fields on a 2D or 3D grid. The coefficients take the field's own memory.
import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import type { Segment } from "../../fields/mesh.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { createColumnPass } from "./column-pass.js";
import type { PanelTransform } from "./fft.js";
import { type Panels, type PlacedTransform, panelsOf } from "./panels.js";
import { createPlanePass } from "./planes.js";
import { createRealColumns, createRealRows, type RealColumns, type RealRows } from "./real-lines.js";
import { rowVisitor } from "./rows.js";

/** Pointwise work that rides on the first and the last pass, while a row is in cache. Any thread may get any segment. */
export interface RealHook {
  /** Comes before the segment of the source is read. */
  before?(segment: Segment): void;
  /** Comes when the segment of the target is complete. */
  after?(segment: Segment): void;
}

/** Changes the coefficients in a panel along the last axis. It starts `offset` bytes into the row `sheet`. */
export type PanelFactors = (panel: Address, stride: number, width: number, sheet: number, offset: number) => void;

export interface RealPasses {
  rows: RealRows;
  /** Along y and z. */
  columns: readonly RealColumns[];
  /** Along the last axis. */
  panels: Panels;
  /** What going forward and back multiplies by. */
  gain: number;
  /** Collective. The target may be the source. Dirichlet walls are ignored, and come out as zero. */
  filter(target: Field, source: Field, multiply: PanelFactors, hook: RealHook): void;
}

interface RowWork {
  /** `isPair` tells whether the next row goes with this one. */
  onPair(row: number, isPair: boolean): void;
  onWall(row: number): void;
}

const isWall = (axis: Axis | undefined, index: number): boolean =>
  axis?.boundary === "dirichlet" && index % axis.intervals === 0;

/** A factory. Three passes over the memory: forward within the planes, there and back along the last axis, and back within the planes. */
export function createRealPasses(team: Team, axes: readonly Axis[]): RealPasses {
  const { clear } = team.kernels("vector");
  const [x, y, z] = axes;
  const last = axes.length - 1;
  const planes = z?.points ?? 1;
  const rows = createRealRows(team, x);
  const columns = axes.slice(1).map((axis) => createRealColumns(team, axis, rows));
  const panels = columns.map((_, index) =>
    panelsOf(team, [rows.columns, ...axes.slice(1).map(({ points }) => points)], index + 1),
  );
  const alongLast = createColumnPass(team, panels[last - 1]);
  const visitRow = rowVisitor(x.points);

  // A wall row stays out of the pairs: its partner's rounding errors would leak into it, and its values into those.
  // So between Dirichlet walls a plane's first pair is its rows -1 and 0.
  const firstRow = y.boundary === "dirichlet" ? -1 : 0;
  const pairsPerPlane = Math.ceil((y.points - firstRow) / 2);
  const pairs = team.ranks.strip(planes * pairsPerPlane, z ? pairsPerPlane : 1);
  const visitPlanes = createPlanePass(team, { ...pairs, perPlane: pairsPerPlane, points: 2 * x.points }, panels[0]);

  function visitPairs({ from, to }: Strip, { onPair, onWall }: RowWork): void {
    for (let pair = from; pair < to; pair++) {
      const plane = Math.floor(pair / pairsPerPlane);
      const first = firstRow + 2 * (pair % pairsPerPlane);
      for (let j = Math.max(0, first); j < Math.min(first + 2, y.points); j++) {
        if (isWall(z, plane) || isWall(y, j)) onWall(plane * y.points + j);
        else if (j === first) onPair(plane * y.points + j, j + 1 < y.points && !isWall(y, j + 1));
      }
    }
  }

  /** Along x and, in 3D, along y. */
  function passPlanes(field: Field, direction: "forward" | "inverse", work: RowWork): void {
    const down: PanelTransform = (panel, _, stride, width) => columns[0][direction](panel, stride, width);
    const alongY = (plane: number, panel: number): void => {
      if (!isWall(z, plane)) panels[0].apply(down, field, field, plane, panel);
    };
    visitPlanes(direction === "forward", (pairs) => visitPairs(pairs, work), alongY);
  }

  function passLast(field: Field, multiply: PanelFactors): void {
    const { forward, inverse } = columns[last - 1];
    const thereAndBack: PlacedTransform = (panel, _, stride, width, column, sheet) => {
      forward(panel, stride, width);
      multiply(panel, stride, width, sheet, column * COMPLEX_BYTES);
      inverse(panel, stride, width);
    };
    alongLast(thereAndBack, field, field);
  }

  const partner = (field: Field, row: number, isPair: boolean): Address => (isPair ? pointAddress(field, row + 1) : 0);

  function filter(target: Field, source: Field, multiply: PanelFactors, { before, after }: RealHook): void {
    passPlanes(target, "forward", {
      onPair(row, isPair) {
        visitRow(row, before);
        if (isPair) visitRow(row + 1, before);
        const [first, second] = [pointAddress(target, row), partner(target, row, isPair)];
        rows.forward(first, second, pointAddress(source, row), partner(source, row, isPair));
      },
      onWall: (row) => visitRow(row, before),
    });
    passLast(target, multiply);
    passPlanes(target, "inverse", {
      onPair(row, isPair) {
        rows.inverse(pointAddress(target, row), partner(target, row, isPair));
        visitRow(row, after);
        if (isPair) visitRow(row + 1, after);
      },
      onWall(row) {
        clear(pointAddress(target, row), x.points * REAL_BYTES);
        visitRow(row, after);
      },
    });
  }

  return {
    rows,
    columns,
    panels: panels[last - 1],
    gain: columns.reduce((product, { gain }) => product * gain, rows.gain),
    filter,
  };
}
