import { COMPLEX_BYTES, type Field, REAL_BYTES, segmentAddress } from "../../fields/field.js";
import { forEachSegment, gridMesh } from "../../fields/mesh.js";
import { realTable } from "../../fields/tables.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { createSharedTransform, wavenumber } from "./line.js";
import { createRealPasses, type PanelFactors, type RealHook } from "./real-passes.js";

export type { RealHook };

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

function createForGrid(team: Team, axes: readonly Axis[], eigenvalue: Eigenvalue): Apply {
  const { applyEigenvaluesToPanel } = team.kernels("transform");
  const { rows, columns, gain, filter } = createRealPasses(team, axes);
  const last = axes.length - 1;
  const { points } = axes[last];
  const sines = axes.slice(1).filter(({ boundary }) => boundary === "dirichlet").length;
  // Each sine transform down the columns exchanges the two numbers of a point.
  const ofColumns = realTable(team, 2 * rows.columns, (at) => eigenvalue(0, rows.wavenumber(at ^ (sines % 2))));
  const ofRows = realTable(team, points, (at) => eigenvalue(last, columns[last - 1].wavenumber(at)));
  return (target, source, shift, divide, hook) => {
    const multiply: PanelFactors = (panel, stride, width, sheet, at) => {
      const offset = last === 2 ? shift + eigenvalue(1, columns[0].wavenumber(sheet)) : shift;
      applyEigenvaluesToPanel(panel, stride, width, points, ofRows, ofColumns + at, offset, 1 / gain, divide);
    };
    filter(target, source, multiply, hook);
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
