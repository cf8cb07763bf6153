// Convolutions of real fields, by any symbol with K(-k) = conj(K(k)). Along an axis with walls the field is mirrored evenly.
import type { Complex } from "../../complex.js";
import { I, minus, over, plus, type Real, real, times } from "../../fields/algebra.js";
import {
  bind,
  COMPLEX_BYTES,
  complexField,
  type Field,
  pointAddress,
  REAL_BYTES,
  realField,
  standIn,
} from "../../fields/field.js";
import { abs, cos, equal, less, negate, select, sin } from "../../fields/formulas/graph.js";
import { gridMesh, type Mesh, meshOf } from "../../fields/mesh.js";
import { assign, compilePass, type Statements } from "../../fields/pass.js";
import { INDEX_BYTES, indexTable, positionsOf } from "../../fields/tables.js";
import { inTurn, sweep } from "../../fields/work.js";
import { lengthOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { createSharedTransform } from "./line.js";
import { createModes, wavenumberNodes, waveVector } from "./modes.js";
import { heldBy } from "./panels.js";
import { createRealPasses, type PanelFactors, type RealHook } from "./real-passes.js";
import { createSpectral } from "./spectral.js";

/** K, from the components of the wave vector. It must be even in those along walls. */
export type KernelSymbol = (k: readonly Real[]) => Complex<Real>;

/** Collective. Convolves a real field in place. */
export type RealConvolution = (field: Field, hook?: RealHook) => void;

/** Rounding cannot bring a wavenumber this near to another one. */
const NEAR = 1e-13;

/** A Nyquist mode stands for both signs of its k. The mean over them keeps a real field real. */
function onGrid(axes: readonly Axis[], symbol: KernelSymbol): Complex<Real> {
  const k = waveVector(axes);
  const aliases = axes.map(({ boundary, intervals, spacing }, axis) => {
    if (boundary !== "periodic" || intervals % 2 === 1) return k[axis];
    return select(less((Math.PI / spacing) * (1 - NEAR), abs(k[axis])), negate(k[axis]), k[axis]);
  });
  return times(1 / 2, plus(symbol(k), symbol(aliases)));
}

function tabulate(team: Team, mesh: Mesh, statements: Statements): void {
  team.setUp(compilePass({ team, mesh }, () => statements, { once: true }));
}

/**
 * A periodic line of even length n is read as n/2 complex numbers. With Z their transform, S and D half the sum and the
 * difference of K(k) and K(k - pi/h), the result's is (S - D sin(k h)) Z(k) + i D cos(k h) conj(Z(-k)).
 */
function createForLine(team: Team, axis: Axis, symbol: KernelSymbol): RealConvolution {
  const { mixMirrors } = team.kernels("symbols");
  const half = axis.intervals / 2;
  const line = createSharedTransform(team, { intervals: half, boundary: "periodic" });
  const frequency = (position: number): number => (half + line.mode(position)) % half;
  const positionOf = positionsOf(team, half, frequency);
  const mirrors = indexTable(team, half + team.lanes, (at) =>
    at < half ? positionOf((half - frequency(at)) % half) : 0,
  );
  const modes = meshOf([wavenumberNodes(axis, half, frequency)]);
  const [work, direct, crossed] = [0, 1, 2].map(() => complexField(team, modes));
  const [mode] = waveVector([axis]);
  const unit = Math.PI / (half * axis.spacing);
  const low = symbol([times(unit, mode)]);
  const { re, im } = symbol([times(unit, minus(mode, half))]);
  const high = { re, im: select(equal(mode, 0), 0, im) };
  const [angle, difference] = [times(Math.PI / half, mode), minus(low, high)];
  tabulate(team, modes, [
    assign(direct, over(minus(plus(low, high), times(sin(angle), difference)), axis.intervals)),
    assign(crossed, over(times(I, cos(angle), difference), axis.intervals)),
  ]);
  const domain = { team, mesh: gridMesh([axis]) };
  const { from, to } = team.strip(half);
  const [own, ownDirect, ownCrossed] = [work, direct, crossed].map((field) => pointAddress(field, 0, from));

  return ({ address }, { before, after } = {}) => {
    sweep(domain, before);
    line.forward(work.address, address);
    const target = address + from * COMPLEX_BYTES;
    mixMirrors(target, own, work.address, to - from, mirrors + from * INDEX_BYTES, ownDirect, ownCrossed);
    team.barrier();
    line.inverse(address, address);
    sweep(domain, after);
  };
}

/** For rows that are periodic, which keep half their spectrum, and for walls all round, where all coefficients are real. */
function createForGrid(team: Team, axes: readonly Axis[], symbol: KernelSymbol): RealConvolution {
  const { multiplyPanel, scalePanel } = team.kernels("symbols");
  const { rows, columns, panels, gain, filter } = createRealPasses(team, axes);
  const numbersPerMode = rows.isComplex ? 2 : 1;
  const held = heldBy(team, panels);
  // This rank needs the factors of the panels that it transforms, all along the last axis.
  const firsts = [(2 * held.columns.from) / numbersPerMode, held.sheets.from, 0];
  const counts = [
    (2 * lengthOf(held.columns)) / numbersPerMode,
    axes.length === 3 ? lengthOf(held.sheets) : axes[1].points,
    axes[2]?.points,
  ];
  const modes = meshOf(
    axes.map((axis, index) => {
      const k = index === 0 ? (at: number) => rows.wavenumber(numbersPerMode * at) : columns[index - 1].wavenumber;
      const own = (at: number): number => k(firsts[index] + at);
      return wavenumberNodes(axis, counts[index], axis.boundary === "periodic" ? own : (at) => Math.abs(own(at)));
    }),
  );
  const factors = over(onGrid(axes, symbol), gain);
  const isComplex = rows.isComplex && factors.im !== 0;
  const table = (isComplex ? complexField : realField)(team, modes);
  tabulate(team, modes, assign(table, factors));
  const { points } = axes[axes.length - 1];
  const tableStride = table.stride * (axes.length === 3 ? counts[1] : 1);
  const isScale = rows.isComplex && !isComplex;
  const multiply: PanelFactors = (panel, stride, width, sheet, offset) => {
    const skipped = offset - held.columns.from * COMPLEX_BYTES;
    const first = pointAddress(table, sheet - held.sheets.from) + (isScale ? skipped / 2 : skipped);
    if (isScale) scalePanel(panel, stride, width, points, first, tableStride, 0);
    else multiplyPanel(panel, stride, width, points, first, tableStride, isComplex);
  };

  return (field, hook = {}) => filter(field, field, multiply, hook);
}

/** For the grids that are left, by a complex transform whose imaginary part stays idle. */
function createComplex(team: Team, axes: readonly Axis[], symbol: KernelSymbol): RealConvolution {
  const domain = { team, mesh: gridMesh(axes) };
  const modes = createModes(createSpectral(team, axes));
  const values = standIn(domain.mesh, REAL_BYTES);
  const [work, table] = [0, 1].map(() => complexField(team, domain.mesh));
  tabulate(team, modes.mesh, assign(table, over(onGrid(axes, symbol), modes.gain)));
  const load = compilePass(domain, () => assign(work, values)).work();
  const multiply = compilePass({ team, mesh: modes.mesh }, () => assign(work, times(table, work))).work();
  const store = compilePass(domain, () => assign(values, real(work))).work();

  return (field, { before, after } = {}) => {
    bind([values], [field]);
    modes.filter({ before: inTurn(before, load), sources: [work], work: multiply, after: inTurn(store, after) });
  };
}

/** A factory. */
export function createRealConvolution(team: Team, grid: readonly Axis[], symbol: KernelSymbol): RealConvolution {
  const axes = grid.map((axis): Axis => (axis.boundary === "periodic" ? axis : { ...axis, boundary: "neumann" }));
  const isPeriodic = axes.map(({ boundary }) => boundary === "periodic");
  if (axes.length === 1 && isPeriodic[0] && axes[0].intervals % 2 === 0) return createForLine(team, axes[0], symbol);
  const hasRealForm = axes.length > 1 && (isPeriodic[0] || !isPeriodic.includes(true));
  return (hasRealForm ? createForGrid : createComplex)(team, axes, symbol);
}
