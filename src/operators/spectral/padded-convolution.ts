// The convolution of a real field that is zero outside its grid, in 2D or 3D, with a kernel that is even along each axis.
// The grid is padded to twice its length (Hockney), one axis at a time, so that lines of zeros are never transformed.
import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES, type RealField, realField } from "../../fields/field.js";
import { type Mesh, meshOf } from "../../fields/mesh.js";
import { indexTable } from "../../fields/tables.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { createColumnPass } from "./column-pass.js";
import type { PanelTransform } from "./fft.js";
import { fastLength, isSmooth } from "./mixed-radix.js";
import { wavenumberNodes } from "./modes.js";
import { type PlacedTransform, panelsOf } from "./panels.js";
import { createPlanePass } from "./planes.js";
import type { RealConvolution } from "./real-convolution.js";
import { createRealColumns, createRealRows } from "./real-lines.js";
import type { RealHook } from "./real-passes.js";
import { rowVisitor } from "./rows.js";
import { pitchOf, tileColumns } from "./tile.js";

/** A periodic axis on which no two points of the given one are nearer the other way round. */
export function padded(axis: Axis): Axis {
  const points = 2 * (isSmooth(axis.intervals) ? axis.intervals : fastLength(axis.intervals));
  return { ...axis, to: axis.from + points * axis.spacing, intervals: points, points, boundary: "periodic" };
}

export interface PaddedConvolution {
  /** The wave vectors of the padded grid that have no negative component. */
  modes: Mesh;
  /** For the caller to fill, with the kernel's transform on `modes`, over `gain`. */
  table: RealField;
  gain: number;
  apply: RealConvolution;
}

/** More than the kernel reads ahead in a table of indices. */
const SPARE_INDICES = 8;

/** A factory. */
export function createPaddedConvolution(team: Team, axes: readonly Axis[]): PaddedConvolution {
  const { clear, copy } = team.kernels("vector");
  const { copyRows } = team.kernels("moves");
  const { scalePanel } = team.kernels("symbols");
  const [x, y, z] = axes;
  const long = axes.map(padded);
  const last = axes.length - 1;
  const rows = createRealRows(team, long[0]);
  const columns = long.slice(1).map((axis) => createRealColumns(team, axis, rows));
  const unitOf = ({ points, spacing }: Axis): number => (2 * Math.PI) / (points * spacing);
  const modeAt = (axis: number, position: number): number =>
    Math.round(Math.abs(columns[axis - 1].wavenumber(position)) / unitOf(long[axis]));
  const modes = meshOf(
    long.map((axis, index) =>
      wavenumberNodes(axis, axis.points / 2 + 1, (at) =>
        index === 0 ? Math.abs(rows.wavenumber(2 * at)) : at * unitOf(axis),
      ),
    ),
  );
  const table = realField(team, modes);
  const length = long[last].points;
  const tableRows = indexTable(team, length + SPARE_INDICES, (at) => modeAt(last, at % length));

  // The last axis is padded only in the cache.
  const [height, planes] = z ? [long[1].points, z.points] : [y.points, 1];
  const work = realField(team, { width: long[0].points, rows: height * planes });
  const panels = columns.map((_, index) =>
    panelsOf(team, [rows.columns, ...(z ? [height, planes] : [height])], index + 1),
  );
  const tileWidth = tileColumns(length) * COMPLEX_BYTES;
  const pitch = pitchOf(tileWidth);
  const tile = team.scratch(length * pitch);
  const alongLast = createColumnPass(team, panels[last - 1]);
  const visitRow = rowVisitor(x.points);
  const pairsPerPlane = Math.ceil(y.points / 2);
  const pairs = { from: 0, to: planes * pairsPerPlane, perPlane: pairsPerPlane, points: 2 * long[0].points };
  const visitPlanes = createPlanePass(team, pairs, panels[0]);

  function passRows({ from, to }: Strip, field: Field, isForward: boolean, hook: RealHook): void {
    for (let pair = from; pair < to; pair++) {
      const [plane, j] = [Math.floor(pair / pairsPerPlane), 2 * (pair % pairsPerPlane)];
      const first = pointAddress(work, plane * height + j);
      const second = j + 1 < y.points ? first + work.stride : 0;
      if (!isForward) rows.inverse(first, second);
      for (let at = 0; at < (second ? 2 : 1); at++) {
        const [row, line] = [plane * y.points + j + at, first + at * work.stride];
        if (isForward) {
          visitRow(row, hook.before);
          copy(line, pointAddress(field, row), x.points * REAL_BYTES);
          clear(line + x.points * REAL_BYTES, (long[0].points - x.points) * REAL_BYTES);
        } else {
          copy(pointAddress(field, row), line, x.points * REAL_BYTES);
          visitRow(row, hook.after);
        }
      }
      if (isForward) rows.forward(first, second, first, second);
    }
  }

  /** Along y, in 3D. */
  function passPanel(plane: number, panel: number, isForward: boolean): void {
    const transform: PanelTransform = (corner, _, stride, width) => {
      for (let j = y.points; isForward && j < height; j++) clear(corner + j * stride, width);
      columns[0][isForward ? "forward" : "inverse"](corner, stride, width);
    };
    panels[0].apply(transform, work, work, plane, panel);
  }

  function passPlanes(field: Field, isForward: boolean, hook: RealHook): void {
    visitPlanes(
      isForward,
      (pairs) => passRows(pairs, field, isForward, hook),
      (plane, panel) => passPanel(plane, panel, isForward),
    );
  }

  function filterColumns(corner: Address, stride: number, width: number, factors: Address): void {
    const { points } = axes[last];
    const { forward, inverse } = columns[last - 1];
    copyRows(tile, pitch, corner, stride, width, points);
    clear(tile + points * pitch, (length - points) * pitch);
    forward(tile, pitch, width);
    scalePanel(tile, pitch, width, length, factors, table.stride * (z ? modes.axes[1].count : 1), tableRows);
    inverse(tile, pitch, width);
    copyRows(corner, stride, tile, pitch, width, points);
  }

  const inTiles: PlacedTransform = (corner, _, stride, width, column, sheet) => {
    const factors = pointAddress(table, z ? modeAt(1, sheet) : 0, column);
    for (let at = 0; at < width; at += tileWidth)
      filterColumns(corner + at, stride, Math.min(tileWidth, width - at), factors + at / 2);
  };

  return {
    modes,
    table,
    gain: columns.reduce((product, { gain }) => product * gain, rows.gain),
    apply(field, hook = {}) {
      passPlanes(field, true, hook);
      alongLast(inTiles, work, work);
      passPlanes(field, false, hook);
    },
  };
}
