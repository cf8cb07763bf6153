import type { Address } from "../parallel/memory.js";
import { createSums } from "../parallel/sums.js";
import type { Team } from "../parallel/team.js";
import type { Axis } from "../problem/problem.js";
import { COMPLEX_BYTES, complexField, type Field, segmentAddress } from "./field.js";
import { createColumnSolver } from "./lines/columns.js";
import { createDirectSolver } from "./lines/direct.js";
import { rowsOf } from "./lines/layout.js";
import { createRowSolver, ROW_GROUP } from "./lines/rows.js";
import { lineOperator, stencilOf } from "./lines/stencil.js";
import { forEachSegment, gridMesh, type Mesh, rowWeight, type Segment, segmentCount } from "./mesh.js";
import { type Run, runsOf } from "./neighbours.js";

export interface DifferenceInvariants {
  /** The integral of |grad u|^2 in the form that the schemes conserve: <-M^-1 A u, u> if the walls are zero. */
  gradient: number;
  /** The integral of Im(conj(u) du/dx), for each axis. */
  momentum: number[];
}

type Visit = (segment: Segment, part: number) => void;

const ZERO = { re: 0, im: 0 };

/** For each axis, a collective pass that fills `work`, applies the inverse of [1 10 1]/12 along the axis, and reads it. */
function createCompactPasses(
  team: Team,
  axes: readonly Axis[],
  mesh: Mesh,
  work: Field,
): ((fill: Visit, read: Visit) => void)[] {
  if (axes.length === 1) {
    const potential = { kind: "constant", ...ZERO } as const;
    const solver = createDirectSolver(team, { axes, space: "compact", kinetic: 0, weight: 0, potential, tolerance: 0 });
    team.setUp(() => solver.update());
    return [
      (fill, read) => {
        forEachSegment(team, mesh, fill);
        team.barrier();
        solver.solve(work, work);
        forEachSegment(team, mesh, read);
      },
    ];
  }
  const stencil = stencilOf(lineOperator("compact", 0, 0, 1), ZERO);
  const solveRows = createRowSolver(team, axes[0], stencil);
  const columns = createColumnSolver(
    team,
    axes[1],
    { from: 0, to: mesh.width },
    { kind: "shared", stencil: () => stencil },
  );
  team.setUp(() => columns.update());
  const onRows = (visit: Visit) => (from: number, to: number) => {
    for (let row = from; row < to; row++) visit({ row, start: 0, count: mesh.width }, row);
  };
  return [
    (fill, read) => {
      const strip = team.strip(mesh.rows, ROW_GROUP);
      for (let from = strip.from; from < strip.to; from += ROW_GROUP) {
        const to = Math.min(from + ROW_GROUP, strip.to);
        onRows(fill)(from, to);
        solveRows({ solution: rowsOf(work, from), rightSide: rowsOf(work, from) }, to - from);
        onRows(read)(from, to);
      }
    },
    (fill, read) => columns.solve(work, work, { before: onRows(fill), after: onRows(read) }),
  ];
}

/**
 * The kinetic energy and momentum of difference schemes in 1D and 2D, summed over components. The function is collective.
 * With the second difference d along an axis, the compact form adds <L^-1 d, d>/12 to the sum of squared first differences.
 */
export function createDifferenceInvariants(
  team: Team,
  axes: readonly Axis[],
  space: "central" | "compact",
): (components: readonly Field[]) => DifferenceInvariants {
  const mesh = gridMesh(axes);
  const { addEdges, secondDifferences, addCorrections } = team.kernels("difference-sums");
  const { clear } = team.kernels("vector");
  const edgeSums = createSums(team, segmentCount(mesh), 2);
  const correctionSums = createSums(team, axes.length === 1 ? segmentCount(mesh) : mesh.rows, 2);
  const work = space === "compact" ? complexField(team, mesh) : undefined;
  const compactPasses = work && createCompactPasses(team, axes, mesh, work);

  /** Sums `add` over the runs of a segment, with the trapezoid weights across the axis. */
  function sumRuns(
    totals: Address,
    u: Field,
    segment: Segment,
    axis: Axis,
    add: (run: Run, here: Address, weight: number) => void,
  ): void {
    clear(totals, COMPLEX_BYTES);
    for (const run of runsOf(u, segment, axis)) {
      if (axis.name === "x") add(run, segmentAddress(u, run), rowWeight(mesh, run.row));
      else {
        for (const piece of runsOf(u, run, axes[0])) {
          add(
            { ...run, start: piece.start, count: piece.count },
            segmentAddress(u, piece),
            mesh.axes[0].weight(piece.start),
          );
        }
      }
    }
  }

  function edges(u: Field, axis: Axis): number[] {
    forEachSegment(team, mesh, (segment, part) => {
      const totals = edgeSums.slot(part);
      sumRuns(totals, u, segment, axis, (run, here, weight) => {
        // The closing wall, which looks back, opens no interval.
        if (!run.onWall || run.after > 0) addEdges(totals, here, here + run.after, run.count, weight);
      });
    });
    return edgeSums.total();
  }

  function corrections(u: Field, axis: Axis, index: number): number[] {
    if (!work || !compactPasses) return [0, 0];
    const fill: Visit = (segment) => {
      for (const run of runsOf(u, segment, axis)) {
        const here = segmentAddress(u, run);
        const target = segmentAddress(work, run);
        if (run.onWall && axis.boundary === "dirichlet") clear(target, run.count * COMPLEX_BYTES);
        else secondDifferences(target, here + run.before, here, here + run.after, run.count);
      }
    };
    const read: Visit = (segment, part) => {
      const totals = correctionSums.slot(part);
      sumRuns(totals, u, segment, axis, (run, here, weight) => {
        if (run.onWall && axis.boundary === "dirichlet") return;
        addCorrections(
          totals,
          segmentAddress(work, run),
          here + run.before,
          here,
          here + run.after,
          run.count,
          run.onWall ? weight / 2 : weight,
        );
      });
    };
    compactPasses[index](fill, read);
    return correctionSums.total();
  }

  return (components) => {
    let gradient = 0;
    const momentum = axes.map(() => 0);
    for (const u of components) {
      for (const [index, axis] of axes.entries()) {
        const [squares, flux] = edges(u, axis);
        const [moreSquares, moreFlux] = corrections(u, axis, index);
        gradient += (squares + moreSquares) / axis.spacing;
        momentum[index] += flux + moreFlux;
      }
    }
    return { gradient, momentum };
  };
}
