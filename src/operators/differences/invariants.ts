import type { Address } from "../../backend/memory.js";
import { ZERO } from "../../complex.js";
import type { Domain } from "../../fields/domain.js";
import { COMPLEX_BYTES, complexField, type Field, REAL_BYTES, segmentAddress } from "../../fields/field.js";
import { forEachSegment, gridMesh, type Mesh, rowWeight, type Segment, segmentCount } from "../../fields/mesh.js";
import { realTable } from "../../fields/tables.js";
import { createSums } from "../../parallel/sums.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { createColumnSolver } from "../../solvers/tridiagonal/columns.js";
import { createDirectSolver } from "../../solvers/tridiagonal/direct.js";
import { rowsOf } from "../../solvers/tridiagonal/layout.js";
import { createRowSolver, ROW_GROUP } from "../../solvers/tridiagonal/rows.js";
import { lineOperator, stencilOf } from "../../solvers/tridiagonal/stencil.js";
import type { LinearInvariants } from "../linear.js";
import { type PointRun, runsOf } from "./neighbours.js";

/** Work on a segment, for one axis. `part` names the segment in a sum. */
type Visit = (segment: Segment, part: number, axis: number) => void;

/** Collective. For each axis: fills the work field, applies the inverse of L = [1 10 1]/12 along the axis, and reads it. */
type Passes = (fill: Visit, read: Visit) => void;

function passesOnLine(team: Team, axes: readonly Axis[], mesh: Mesh, work: Field): Passes {
  const potential = { kind: "constant", ...ZERO } as const;
  const solver = createDirectSolver(team, { axes, space: "compact", kinetic: 0, weight: 0, potential, tolerance: 0 });
  team.setUp(() => solver.update());
  return (fill, read) => {
    solver.solve(work, work, { before: (from, to) => fill({ row: 0, start: from, count: to - from }, 0, 0) });
    forEachSegment(team, mesh, (segment, part) => read(segment, part, 0));
  };
}

function passesOnPlane(team: Team, [x, y]: readonly Axis[], { width }: Mesh, work: Field): Passes {
  const stencil = stencilOf(lineOperator("compact", 0, 0, 1), ZERO);
  const solveRows = createRowSolver(team, x, stencil);
  const columns = createColumnSolver(team, y, { from: 0, to: width }, { kind: "shared", stencil: () => stencil });
  team.setUp(() => columns.update());

  function onRows(visit: Visit, axis: number, from: number, to: number): void {
    for (let row = from; row < to; row++) visit({ row, start: 0, count: width }, row, axis);
  }

  return (fill, read) => {
    function before(from: number, to: number): void {
      for (let first = from; first < to; first += ROW_GROUP) {
        const end = Math.min(first + ROW_GROUP, to);
        onRows(fill, 0, first, end);
        solveRows({ solution: rowsOf(work, first), rightSide: rowsOf(work, first) }, end - first);
        onRows(read, 0, first, end);
        onRows(fill, 1, first, end);
      }
    }
    columns.solve(work, work, { before, after: (from, to) => onRows(read, 1, from, to) });
  };
}

/** A factory. It adds the weighted sum of Im(conj(a) b) over a run, with each point's lever about the origin. */
function createLeveredSum(team: Team, { axes: [x, y], width }: Mesh) {
  const { addCurrent, addPanelCurrent } = team.kernels("moments");
  const levers = realTable(team, width, x.coordinate);
  return (sum: Address, weight: number, a: Address, b: Address, { row, start, count }: Segment, axis: number): void => {
    const bytes = count * COMPLEX_BYTES;
    if (axis === 0) addCurrent(sum, -y.coordinate(row) * weight, a, b, count);
    else addPanelCurrent(sum, weight, a, b, bytes, bytes, 1, levers + start * REAL_BYTES);
  };
}

/**
 * The kinetic energy and momentum of difference schemes in 1D and 2D, summed over components. The function is collective.
 * The energy has the form that the schemes conserve: a <-M^-1 A u, u> if the walls are zero.
 * With the second difference d along an axis, the compact form adds <L^-1 d, d>/12 to the sum of squared first differences.
 */
export function createDifferenceInvariants(
  { team, problem: { axes, equation } }: Pick<Domain, "team" | "problem">,
  space: "central" | "compact",
): (components: readonly Field[]) => LinearInvariants {
  const mesh = gridMesh(axes);
  const { addEdges, secondDifferences, addCorrections } = team.kernels("difference-sums");
  const { clear } = team.kernels("vector");
  const work = space === "compact" ? complexField(team, mesh) : undefined;
  const passes = work && (axes.length === 1 ? passesOnLine : passesOnPlane)(team, axes, mesh, work);
  const addLevered = axes.length === 2 ? createLeveredSum(team, mesh) : undefined;
  // For each axis, the squared differences and the momentum. Then each one's share of the angular momentum.
  const sums = createSums(team, work && axes.length === 2 ? mesh.rows : segmentCount(mesh), 3 * axes.length);
  const isKnown = (run: PointRun, axis: number): boolean => run.onWall && axes[axis].boundary === "dirichlet";

  /** The runs of a segment along an axis, each with one trapezoid weight across that axis. */
  function weightedRuns(u: Field, segment: Segment, axis: number): [run: PointRun, weight: number][] {
    const alongX = runsOf(u, segment, axes[0]);
    if (axis === 0) return alongX.map((run) => [run, rowWeight(mesh, run.row)]);
    return alongX.map((piece) => [runsOf(u, piece, axes[1])[0], mesh.axes[0].weight(piece.start)]);
  }

  function fill(target: Field, u: Field, segment: Segment, axis: number): void {
    for (const run of runsOf(u, segment, axes[axis])) {
      const here = segmentAddress(u, run);
      if (isKnown(run, axis)) clear(segmentAddress(target, run), run.count * COMPLEX_BYTES);
      else secondDifferences(segmentAddress(target, run), here + run.before, here, here + run.after, run.count);
    }
  }

  function read(u: Field, segment: Segment, part: number, axis: number): void {
    const totals = sums.slot(part) + axis * COMPLEX_BYTES;
    const angular = sums.slot(part) + (2 * axes.length + axis) * REAL_BYTES;
    clear(totals, COMPLEX_BYTES);
    sums.set(part, 2 * axes.length + axis, 0);
    for (const [run, weight] of weightedRuns(u, segment, axis)) {
      const { before, after, count, onWall } = run;
      const here = segmentAddress(u, run);
      // The closing wall, which looks back, opens no interval.
      if (!onWall || after > 0) {
        addEdges(totals, here, here + after, count, weight);
        addLevered?.(angular, weight, here, here + after, run, axis);
      }
      if (!work || isKnown(run, axis)) continue;
      const own = onWall ? weight / 2 : weight;
      addCorrections(totals, segmentAddress(work, run), here + before, here, here + after, count, own);
      // The same correction, multiplied out.
      addLevered?.(angular, own / 6, here + before, here, run, axis);
      addLevered?.(angular, own / 6, here, here + after, run, axis);
      addLevered?.(angular, own / 6, here + after, here + before, run, axis);
    }
  }

  function sumsOf(u: Field): number[] {
    if (work && passes) {
      passes(
        (segment, _, axis) => fill(work, u, segment, axis),
        (segment, part, axis) => read(u, segment, part, axis),
      );
    } else {
      forEachSegment(team, mesh, (segment, part) => {
        for (const axis of axes.keys()) read(u, segment, part, axis);
      });
    }
    return sums.total();
  }

  return (components) => {
    let [gradient, angularMomentum] = [0, 0];
    const momentum = axes.map(() => 0);
    for (const totals of components.map(sumsOf)) {
      for (const [axis, { spacing }] of axes.entries()) {
        gradient += totals[2 * axis] / spacing;
        momentum[axis] += totals[2 * axis + 1];
        angularMomentum += totals[2 * axes.length + axis];
      }
    }
    return { energy: equation.kinetic * gradient, momentum, ...(addLevered && { angularMomentum }) };
  };
}
