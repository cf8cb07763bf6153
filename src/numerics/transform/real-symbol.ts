import type { Address } from "../../backend/memory.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES } from "../field.js";
import { gridMesh, indexOfRow } from "../mesh.js";
import { createLineTransform, createSharedTransform, type LineTransform, wavenumber } from "./line.js";
import { createColumnSweep } from "./sweep.js";
import { complexTable, indexTable, positionsOf, realTable } from "./tables.js";

/**
 * An operator on real fields whose symbol is a sum of one eigenvalue per axis, such as minus the Laplacian. Both
 * methods are collective, and the target may be the source. Dirichlet walls are ignored, and come out as zero.
 */
interface RealSymbol {
  multiply(target: Field, source: Field): void;
  /** Inverts the operator plus `shift`. A mode for which that is zero is dropped. */
  solve(target: Field, source: Field, shift?: number): void;
}

/** Must be even in k. */
type Eigenvalue = (axis: number, k: number) => number;

type Apply = (target: Field, source: Field, shift: number, divide: boolean) => void;

/** Works in place on a line, and takes real values to real coefficients, so the two lanes can hold two real lines. */
interface PairTransform {
  forward(line: Address): void;
  inverse(line: Address): void;
}

/** Gives the position of the mode opposite to the one at a position. */
function mirrorsOf({ points, mode }: LineTransform): (position: number) => number {
  const positionOf = positionsOf(points, (position) => (points + mode(position)) % points);
  return (position) => positionOf((points - mode(position)) % points);
}

/** The cosine transform is real as it is, the sine transform times i, and the Fourier transform in Hartley's form. */
function createPairTransform(team: Team, line: LineTransform, { boundary, points }: Axis): PairTransform {
  if (boundary === "neumann") return { forward: (at) => line.forward(at, at), inverse: (at) => line.inverse(at, at) };
  const { hartley, multiply, multiplyConjugate } = team.kernels("transform");
  const isSine = boundary === "dirichlet";
  const table = isSine ? complexTable(team, points, () => [0, 1]) : indexTable(team, points, mirrorsOf(line));
  const work = team.scratch(points * COMPLEX_BYTES);
  return {
    forward(at) {
      line.forward(work, at);
      if (isSine) multiply(at, work, table, points);
      else hartley(at, work, table, 1, points);
    },
    inverse(at) {
      if (isSine) multiplyConjugate(work, at, table, points);
      else hartley(work, at, table, -1, points);
      line.inverse(at, work);
    },
  };
}

function createForLine(team: Team, axis: Axis, eigenvalue: Eigenvalue): Apply {
  const { applyEigenvalues, separate } = team.kernels("transform");
  const { interleave } = team.kernels("vector");
  const line = createSharedTransform(team, axis);
  const eigenvalues = realTable(team, axis.points, (at) => eigenvalue(0, wavenumber(line, axis.spacing, at)));
  const work = team.allocate(axis.points * COMPLEX_BYTES);
  const { from, to } = team.strip(axis.points, 2);
  const own = work + from * COMPLEX_BYTES;
  return (target, source, shift, divide) => {
    interleave(own, pointAddress(source, 0, from), 0, to - from);
    team.barrier();
    line.forward(work, work);
    applyEigenvalues(own, eigenvalues + from * REAL_BYTES, shift, shift, 1 / line.period, divide, to - from);
    team.barrier();
    line.inverse(work, work);
    separate(pointAddress(target, 0, from), 0, own, to - from);
    team.barrier();
  };
}

function createForGrid(team: Team, axes: readonly Axis[], eigenvalue: Eigenvalue): Apply {
  const { applyEigenvalues, separate } = team.kernels("transform");
  const { interleave, clear } = team.kernels("vector");
  const mesh = gridMesh(axes);
  const last = axes.length - 1;
  const lines = axes.map((axis) => createLineTransform(team, axis));
  const pairs = axes.map((axis, index) => createPairTransform(team, lines[index], axis));
  const counts = axes.map(({ points }, axis) => (axis === 0 ? Math.ceil(points / 2) : points));
  const sweeps = axes.slice(1).map((_, index) => createColumnSweep(team, counts, index + 1));
  const tables = axes.map(({ points, spacing }, axis) =>
    realTable(team, points, (at) => eigenvalue(axis, wavenumber(lines[axis], spacing, at))),
  );
  const scale = 1 / lines.reduce((product, { period }) => product * period, 1);
  const rowPair = team.scratch(mesh.width * COMPLEX_BYTES);
  const { from, to } = team.strip(mesh.rows, 2);

  const isWall = (row: number): boolean =>
    axes.some(
      ({ boundary, intervals }, axis) =>
        axis > 0 && boundary === "dirichlet" && indexOfRow(mesh, row, axis) % intervals === 0,
    );

  function transformRows(target: Field, source: Field, transform: PairTransform["forward"]): void {
    for (let row = from; row < to; row += 2) {
      // A wall row stays out of the pair: its partner's rounding errors would leak into it, and its values into those.
      const inner = [row, row + 1].filter((index) => index < to && !isWall(index));
      const address = (field: Field, lane: number): Address =>
        lane < inner.length ? pointAddress(field, inner[lane]) : 0;
      if (inner.length > 0) {
        interleave(rowPair, address(source, 0), address(source, 1), mesh.width);
        transform(rowPair);
        separate(address(target, 0), address(target, 1), rowPair, mesh.width);
      }
      for (let index = row; index < Math.min(row + 2, to); index++) {
        if (!inner.includes(index)) clear(pointAddress(target, index), mesh.width * REAL_BYTES);
      }
    }
    team.barrier();
  }

  function transformMiddle(field: Field, transform: PairTransform["forward"]): void {
    if (axes.length === 3) sweeps[0].run(field, field, transform);
  }

  return (target, source, shift, divide) => {
    const [alongX, alongY] = tables.map((table, axis) => team.doubles(table, axes[axis].points));
    transformRows(target, source, pairs[0].forward);
    transformMiddle(target, pairs[1].forward);
    sweeps[last - 1].run(target, target, (line, column, slab) => {
      const offset = last === 2 ? shift + alongY[slab] : shift;
      const low = offset + alongX[2 * column];
      const high = offset + alongX[Math.min(2 * column + 1, mesh.width - 1)];
      pairs[last].forward(line);
      applyEigenvalues(line, tables[last], low, high, scale, divide, counts[last]);
      pairs[last].inverse(line);
    });
    transformMiddle(target, pairs[1].inverse);
    transformRows(target, target, pairs[0].inverse);
  };
}

/** A factory. The axes need not have the grid's boundaries, only its points. */
export function createRealSymbol(team: Team, axes: readonly Axis[], eigenvalue: Eigenvalue): RealSymbol {
  const apply = axes.length === 1 ? createForLine(team, axes[0], eigenvalue) : createForGrid(team, axes, eigenvalue);
  return {
    multiply: (target, source) => apply(target, source, 0, false),
    solve: (target, source, shift = 0) => apply(target, source, shift, true),
  };
}
