import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES, segmentAddress } from "../../fields/field.js";
import { forEachSegment, gridMesh, type Segment } from "../../fields/mesh.js";
import { realTable } from "../../fields/tables.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { type Strip, stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import type { PanelTransform } from "./fft.js";
import { createSharedTransform, wavenumber } from "./line.js";
import { panelsOf } from "./panels.js";
import { createRealColumns, createRealRows } from "./real-lines.js";
import { hasPlanesToShare, rowTaskCount, rowVisitor } from "./rows.js";

/** Pointwise work that rides on the first and the last pass, while a row is in cache. Any thread may get any segment. */
export interface RealHook {
  /** Comes before the segment of the source is read. */
  before?(segment: Segment): void;
  /** Comes when the segment of the target is complete. */
  after?(segment: Segment): void;
}

/**
 * An operator on real fields whose symbol is a sum of one eigenvalue per axis, such as minus the Laplacian. Both
 * methods are collective, and the target may be the source. Dirichlet walls are ignored, and come out as zero.
 */
interface RealSymbol {
  multiply(target: Field, source: Field, hook?: RealHook): void;
  /** Inverts the operator plus `shift`. A mode for which that is zero is dropped. */
  solve(target: Field, source: Field, shift?: number, hook?: RealHook): void;
}

/** Must be even in k. */
type Eigenvalue = (axis: number, k: number) => number;

type Apply = (target: Field, source: Field, shift: number, divide: boolean, hook: RealHook) => void;

function createForLine(team: Team, axis: Axis, eigenvalue: Eigenvalue): Apply {
  const { applyEigenvalues } = team.kernels("transform");
  const { separate } = team.kernels("real-lines");
  const { interleave } = team.kernels("vector");
  const mesh = gridMesh([axis]);
  const line = createSharedTransform(team, axis);
  const eigenvalues = realTable(team, axis.points, (at) => eigenvalue(0, wavenumber(line, axis.spacing, at)));
  const work = team.allocate(axis.points * COMPLEX_BYTES);
  const { from, to } = team.strip(axis.points);
  const own = work + from * COMPLEX_BYTES;
  return (target, source, shift, divide, { before, after }) => {
    forEachSegment(team, mesh, (segment) => {
      before?.(segment);
      interleave(work + segment.start * COMPLEX_BYTES, segmentAddress(source, segment), 0, segment.count);
    });
    team.barrier();
    line.forward(work, work);
    applyEigenvalues(own, eigenvalues + from * REAL_BYTES, shift, shift, 1 / line.period, divide, to - from);
    team.barrier();
    line.inverse(work, work);
    forEachSegment(team, mesh, (segment) => {
      separate(segmentAddress(target, segment), 0, work + segment.start * COMPLEX_BYTES, segment.count);
      after?.(segment);
    });
    team.barrier();
  };
}

interface RowWork {
  /** `isPair` tells whether the next row goes with this one. */
  onPair(row: number, isPair: boolean): void;
  onWall(row: number): void;
}

const isWall = (axis: Axis | undefined, index: number): boolean =>
  axis?.boundary === "dirichlet" && index % axis.intervals === 0;

/** Three passes over the memory: forward within the planes, there and back along the last axis, and back within the planes. */
function createForGrid(team: Team, axes: readonly Axis[], eigenvalue: Eigenvalue): Apply {
  const { applyEigenvaluesToPanel } = team.kernels("transform");
  const { clear } = team.kernels("vector");
  const [x, y, z] = axes;
  const last = axes.length - 1;
  const planes = z?.points ?? 1;
  const rows = createRealRows(team, x);
  const columns = axes.slice(1).map((axis) => createRealColumns(team, axis, rows));
  const scale = 1 / columns.reduce((product, { gain }) => product * gain, rows.gain);
  const sines = axes.slice(1).filter(({ boundary }) => boundary === "dirichlet").length;
  // Each sine transform down the columns exchanges the two numbers of a point.
  const ofColumns = realTable(team, 2 * rows.columns, (at) => eigenvalue(0, rows.wavenumber(at ^ (sines % 2))));
  const ofRows = realTable(team, axes[last].points, (at) => eigenvalue(last, columns[last - 1].wavenumber(at)));
  const share = createBalancedLoop(team);
  const panels = columns.map((_, index) => panelsOf([rows.columns, y.points, planes], index + 1, team.size));
  const visitRow = rowVisitor(x.points);

  // A wall row stays out of the pairs: its partner's rounding errors would leak into it, and its values into those.
  // So between Dirichlet walls a plane's first pair is its rows -1 and 0.
  const firstRow = y.boundary === "dirichlet" ? -1 : 0;
  const pairsPerPlane = Math.ceil((y.points - firstRow) / 2);
  const pairs = planes * pairsPerPlane;
  const rowTasks = rowTaskCount(pairs, 2 * x.points, team.size);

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
    const { perSlab, apply } = panels[0];
    const down: PanelTransform = (panel, _, stride, width) => columns[0][direction](panel, stride, width);
    const alongY = (plane: number, panel: number): void => {
      if (!isWall(z, plane)) apply(down, field, field, plane, panel);
    };
    if (hasPlanesToShare(axes, team.size)) {
      share(planes, (plane) => {
        if (direction === "forward") visitPairs(stripOf(pairs, plane, planes), work);
        for (let panel = 0; panel < perSlab; panel++) alongY(plane, panel);
        if (direction === "inverse") visitPairs(stripOf(pairs, plane, planes), work);
      });
      return;
    }
    const alongX = (): void => share(rowTasks, (task) => visitPairs(stripOf(pairs, task, rowTasks), work));
    if (direction === "forward") alongX();
    if (z) share(planes * perSlab, (task) => alongY(Math.floor(task / perSlab), task % perSlab));
    if (direction === "inverse") alongX();
  }

  function passLast(field: Field, shift: number, divide: boolean): void {
    const { points } = axes[last];
    const { forward, inverse } = columns[last - 1];
    const { slabs, perSlab, apply } = panels[last - 1];
    share(slabs * perSlab, (task) => {
      const slab = Math.floor(task / perSlab);
      const offset = z ? shift + eigenvalue(1, columns[0].wavenumber(slab)) : shift;
      const filter: PanelTransform = (panel, _, stride, width) => {
        const across = ofColumns + (panel - pointAddress(field, slab));
        forward(panel, stride, width);
        applyEigenvaluesToPanel(panel, stride, width, points, ofRows, across, offset, scale, divide);
        inverse(panel, stride, width);
      };
      apply(filter, field, field, slab, task % perSlab);
    });
  }

  const partner = (field: Field, row: number, isPair: boolean): Address => (isPair ? pointAddress(field, row + 1) : 0);

  return (target, source, shift, divide, { before, after }) => {
    passPlanes(target, "forward", {
      onPair(row, isPair) {
        visitRow(row, before);
        if (isPair) visitRow(row + 1, before);
        const [first, second] = [pointAddress(target, row), partner(target, row, isPair)];
        rows.forward(first, second, pointAddress(source, row), partner(source, row, isPair));
      },
      onWall: (row) => visitRow(row, before),
    });
    passLast(target, shift, divide);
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
  };
}

/** A factory. The axes need not have the grid's boundaries, only its points. */
export function createRealSymbol(team: Team, axes: readonly Axis[], eigenvalue: Eigenvalue): RealSymbol {
  const apply = axes.length === 1 ? createForLine(team, axes[0], eigenvalue) : createForGrid(team, axes, eigenvalue);
  return {
    multiply: (target, source, hook = {}) => apply(target, source, 0, false, hook),
    solve: (target, source, shift = 0, hook = {}) => apply(target, source, shift, true, hook),
  };
}
