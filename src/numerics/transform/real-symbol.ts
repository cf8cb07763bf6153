import { type Address, CACHE_LINE, roundUp } from "../../backend/memory.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES, segmentAddress } from "../field.js";
import { forEachSegment, gridMesh, type Segment, segmentCount } from "../mesh.js";
import { createSharedTransform, wavenumber } from "./line.js";
import { createRealColumns, createRealRows } from "./real-lines.js";
import { realTable } from "./tables.js";

/** Pointwise work that rides on the first and the last pass, while a row is in cache. Any member may get any segment. */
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

/** The points in a task of the pass along x. */
const TASK_POINTS = 16384;
/** A panel goes forward, is multiplied and comes back, so it should stay in the second cache. */
const PANEL_BYTES = Number(process.env.PB ?? 512) * 1024;
const NARROWEST_PANEL = Number(process.env.NP ?? 32);
/** With this many planes for each member, they can be shared out whole. */
const PLANES_PER_MEMBER = 4;
const SEGMENT_GRANULE = 8;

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
  const alongX = realTable(team, 2 * rows.columns, (at) => eigenvalue(0, rows.wavenumber(at ^ (sines % 2))));
  const alongLast = realTable(team, axes[last].points, (at) => eigenvalue(last, columns[last - 1].wavenumber(at)));
  const share = createBalancedLoop(team);

  // A wall row stays out of the pairs: its partner's rounding errors would leak into it, and its values into those.
  // So between Dirichlet walls the first pair is the rows -1 and 0.
  const firstRow = y.boundary === "dirichlet" ? -1 : 0;
  const pairs = Math.ceil((y.points - firstRow) / 2);
  const pairsPerTask = Math.ceil(Math.min(TASK_POINTS / (2 * x.points), (planes * pairs) / (4 * team.size)));
  const tasksPerPlane = Math.ceil(pairs / pairsPerTask);
  const segmentsPerRow = segmentCount({ width: x.points, rows: 1 });

  function visitRow(row: number, visit: RealHook["before"]): void {
    for (let index = 0; visit && index < segmentsPerRow; index++) {
      const { from, to } = stripOf(x.points, index, segmentsPerRow, SEGMENT_GRANULE);
      visit({ row, start: from, count: to - from });
    }
  }

  /** Gives a visitor of a plane's pairs. `transform` gets a first row, and whether the next one is its partner. */
  const onPairs =
    (transform: (row: number, isPair: boolean) => void, onWall: (row: number) => void) =>
    (plane: number, from: number, to: number): void => {
      const end = Math.min(y.points, firstRow + 2 * to);
      for (let j = Math.max(0, firstRow + 2 * from); j < end; j++) {
        const row = plane * y.points + j;
        if (isWall(z, plane) || isWall(y, j)) onWall(row);
        else if ((j - firstRow) % 2 === 0) transform(row, j + 1 < end && !isWall(y, j + 1));
      }
    };

  function shareRows(visit: ReturnType<typeof onPairs>): void {
    share(planes * tasksPerPlane, (task) => {
      const from = (task % tasksPerPlane) * pairsPerTask;
      visit(Math.floor(task / tasksPerPlane), from, from + pairsPerTask);
    });
  }

  /** Columns do not mix, so where the panels are cut has no effect on the result. */
  function panelCount({ points }: Axis, slabs: number): number {
    const count = rows.columns / Math.max(NARROWEST_PANEL, PANEL_BYTES / (points * COMPLEX_BYTES));
    return roundUp(Math.max(1, Math.round(count)), slabs < team.size ? team.size : 1);
  }

  function onPanel(index: number, count: number, visit: (offset: number, width: number) => void): void {
    const { from, to } = stripOf(rows.columns, index, count, CACHE_LINE / COMPLEX_BYTES);
    if (to > from) visit(from * COMPLEX_BYTES, (to - from) * COMPLEX_BYTES);
  }

  function sharePanels(axis: Axis, slabs: number, visit: (slab: number, offset: number, width: number) => void): void {
    const count = panelCount(axis, slabs);
    share(slabs * count, (panel) =>
      onPanel(panel % count, count, (offset, width) => visit(Math.floor(panel / count), offset, width)),
    );
  }

  /** Along x and, in 3D, along y. */
  function passPlanes(field: Field, visitRows: ReturnType<typeof onPairs>, direction: "forward" | "inverse"): void {
    const alongY = (plane: number, offset: number, width: number): void => {
      if (!isWall(z, plane)) columns[0][direction](pointAddress(field, plane * y.points) + offset, field.stride, width);
    };
    if (planes < PLANES_PER_MEMBER * team.size) {
      if (direction === "forward") shareRows(visitRows);
      if (z) sharePanels(y, planes, alongY);
      if (direction === "inverse") shareRows(visitRows);
      return;
    }
    const count = panelCount(y, planes);
    share(planes, (plane) => {
      if (direction === "forward") visitRows(plane, 0, pairs);
      for (let panel = 0; panel < count; panel++)
        onPanel(panel, count, (offset, width) => alongY(plane, offset, width));
      if (direction === "inverse") visitRows(plane, 0, pairs);
    });
  }

  function passLast(field: Field, shift: number, divide: boolean): void {
    const { points } = axes[last];
    const { forward, inverse } = columns[last - 1];
    const stride = z ? y.points * field.stride : field.stride;
    sharePanels(axes[last], z ? y.points : 1, (slab, offset, width) => {
      const panel = pointAddress(field, slab) + offset;
      const rest = z ? shift + eigenvalue(1, columns[0].wavenumber(slab)) : shift;
      forward(panel, stride, width);
      applyEigenvaluesToPanel(panel, stride, width, points, alongLast, alongX + offset, rest, scale, divide);
      inverse(panel, stride, width);
    });
  }

  const partner = (field: Field, row: number, isPair: boolean): Address => (isPair ? pointAddress(field, row + 1) : 0);

  return (target, source, shift, divide, { before, after }) => {
    const forward = onPairs(
      (row, isPair) => {
        visitRow(row, before);
        if (isPair) visitRow(row + 1, before);
        const [first, second] = [pointAddress(target, row), partner(target, row, isPair)];
        rows.forward(first, second, pointAddress(source, row), partner(source, row, isPair));
      },
      (row) => visitRow(row, before),
    );
    const inverse = onPairs(
      (row, isPair) => {
        rows.inverse(pointAddress(target, row), partner(target, row, isPair));
        visitRow(row, after);
        if (isPair) visitRow(row + 1, after);
      },
      (row) => {
        clear(pointAddress(target, row), x.points * REAL_BYTES);
        visitRow(row, after);
      },
    );
    passPlanes(target, forward, "forward");
    passLast(target, shift, divide);
    passPlanes(target, inverse, "inverse");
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
