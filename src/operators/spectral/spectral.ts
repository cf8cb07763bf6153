import type { Address } from "../../backend/memory.js";
import { abs, type Complex, scale, subtract } from "../../complex.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import { forEachSegment, gridMesh, type Segment } from "../../fields/mesh.js";
import { slabOf } from "../../fields/slab.js";
import { complexTable, realTable } from "../../fields/tables.js";
import type { Strip } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { createColumnPass } from "./column-pass.js";
import type { Filter, PanelTransform } from "./fft.js";
import { createLineTransform, createSharedTransform, type LineTransform, wavenumber } from "./line.js";
import { type PlacedTransform, panelsOf } from "./panels.js";
import { createPlanePass } from "./planes.js";
import { createRowLoop, rowVisitor } from "./rows.js";
import { createTile, type Tile } from "./tile.js";

type Fields = readonly Field[];

/** A function of the wavenumber k along one axis. `mode` counts the waves in a period, and has the sign of k. */
type AxisSymbol<Value> = (k: number, mode: number) => Value;

/** A function of the wavenumber along one axis, tabulated for `pass`. */
export interface Multiplier extends Pick<Filter, "apply"> {
  axis: number;
  /** For y and z. */
  applyToPanel: PanelTransform;
}

/** One that may vary from line to line, and so is told where it is. */
export interface PlacedMultiplier {
  axis: number;
  apply(target: Address, source: Address, row: number): void;
  applyToPanel: PlacedTransform;
}

/** One for all fields, or one for each. All are along the same axis. */
export type Multipliers = PlacedMultiplier | readonly PlacedMultiplier[];

const multiplierOf = (multipliers: Multipliers, index: number): PlacedMultiplier =>
  "axis" in multipliers ? multipliers : multipliers[index];

interface TableMultiplier extends Multiplier {
  /** Collective. Takes in the table's present values, which must be complete. */
  prepare(): void;
}

interface Propagator extends Multiplier {
  /** Collective. Makes the table exp(-i time omega(k)); it costs nothing if the time is the last one. */
  setTime(time: number): void;
}

/** Pointwise work that rides on a pass along x, while each row is in cache. Any thread may get any segment. */
export interface PassHook {
  /** Must leave the segment of every component in the targets: the pass then reads those, and not the sources. */
  before?(segment: Segment): void;
  after?(segment: Segment): void;
}

/** Fourier multipliers on the complex fields of a grid. */
export interface Spectral {
  team: Team;
  axes: readonly Axis[];
  /** By axis. In 1D the transform is collective. */
  lines: readonly LineTransform[];
  /** A factory. With walls the symbol must be even or odd; an odd one turns sines into cosines, and the reverse. */
  multiplier(axis: number, symbol: AxisSymbol<Complex>): Multiplier;
  /** A factory. With walls omega must be even. */
  propagator(axis: number, omega: AxisSymbol<number>): Propagator;
  /** A factory. `table` has a factor for each position, divided by the period. With walls it must be even. */
  filterBy(axis: number, table: Address): TableMultiplier;
  /** Collective. Transforms each source along the multiplier's axis, multiplies, and transforms back into its target. */
  pass(targets: Fields, sources: Fields, multipliers: Multipliers, hook?: PassHook): void;
  /** Collective. A pass in place along each axis in turn. On a grid, that along x may have only its hook to carry. */
  passAll(fields: Fields, byAxis: readonly (Multipliers | undefined)[], hook?: PassHook): void;
  /** Gives the pass along x of one row of a grid, in place, for a hook to carry. */
  rowPass(fields: Fields, multipliers: Multipliers): (row: number) => void;
}

const PHASES = ["pass along x", "pass along y", "pass along z"];

export function createSpectral(team: Team, axes: readonly Axis[]): Spectral {
  const { fillPhases } = team.kernels("transform");
  const mesh = gridMesh(axes);
  const counts = axes.map(({ points }) => points);
  const lines = axes.map((axis) => (axes.length === 1 ? createSharedTransform : createLineTransform)(team, axis));
  const tiles: Tile[] = [];
  const slab = slabOf(team, mesh);
  const panels = axes.slice(1).map((_, index) => panelsOf(team, counts, index + 1));
  const columnPasses = panels.map((each) => createColumnPass(team, each));
  const planePass =
    axes.length === 3 && createPlanePass(team, { ...slab, perPlane: counts[1], points: mesh.width }, panels[0]);
  const [visitRow, forEachRows] = [rowVisitor(mesh.width), createRowLoop(team, slab, mesh.width)];

  function valueAt<Value>(axis: number, symbol: AxisSymbol<Value>, position: number): Value {
    return symbol(wavenumber(lines[axis], axes[axis].spacing, position), lines[axis].mode(position));
  }

  function isOdd(axis: number, symbol: AxisSymbol<Complex>): boolean {
    if (axes[axis].boundary === "periodic") return false;
    const k = Math.PI / (axes[axis].intervals * axes[axis].spacing);
    const [positive, negative] = [symbol(k, 1), symbol(-k, -1)];
    const differs = (sign: number) => abs(subtract(positive, scale(negative, sign)));
    if (Math.min(differs(1), differs(-1)) > 1e-12 * abs(positive))
      throw new Error("a symbol on an axis with walls must be even or odd");
    return differs(-1) < differs(1);
  }

  function along(axis: number, { apply, applyToPanel }: Omit<Filter, "prepare">): Multiplier {
    if (applyToPanel) return { axis, apply, applyToPanel };
    // No pass along x takes panels, so its tile is empty.
    tiles[axis] ??= createTile(team, axis > 0 ? counts[axis] : 0);
    return { axis, apply, applyToPanel: tiles[axis](apply) };
  }

  function multiplier(axis: number, symbol: AxisSymbol<Complex>): Multiplier {
    const line = lines[axis];
    const table = complexTable(team, line.points, (position) => {
      const { re, im } = valueAt(axis, symbol, position);
      return { re: re / line.period, im: im / line.period };
    });
    const { prepare, ...filter } = line.createFilter(table);
    team.setUp(() => prepare(isOdd(axis, symbol)));
    return along(axis, filter);
  }

  function filterBy(axis: number, table: Address): TableMultiplier {
    const { prepare, ...filter } = lines[axis].createFilter(table);
    return { ...along(axis, filter), prepare: () => prepare(false) };
  }

  const omegaTables = axes.map(() => new Map<AxisSymbol<number>, Address>());

  function propagator(axis: number, omega: AxisSymbol<number>): Propagator {
    const { points, period } = lines[axis];
    const omegas = omegaTables[axis].get(omega) ?? realTable(team, points, (at) => valueAt(axis, omega, at));
    omegaTables[axis].set(omega, omegas);
    const table = team.allocate((points + 1) * COMPLEX_BYTES);
    const { prepare, ...filter } = filterBy(axis, table);
    const { from, to } = team.strip(points, 2);
    let lastTime: number | undefined;
    return {
      ...filter,
      setTime(time) {
        if (time === lastTime) return;
        lastTime = time;
        fillPhases(table + from * COMPLEX_BYTES, omegas + from * REAL_BYTES, time, period, to - from);
        team.barrier();
        prepare();
      },
    };
  }

  function visitSegments(visit: PassHook["before"]): void {
    if (!visit) return;
    forEachSegment(team, mesh, visit);
    team.barrier();
  }

  function applyToRow(targets: Fields, sources: Fields, multipliers: Multipliers, row: number): void {
    for (let at = 0; at < targets.length; at++)
      multiplierOf(multipliers, at).apply(pointAddress(targets[at], row), pointAddress(sources[at], row), row);
  }

  function passLine(targets: Fields, sources: Fields, multipliers: Multipliers, hook?: PassHook): void {
    visitSegments(hook?.before);
    applyToRow(targets, sources, multipliers, 0);
    visitSegments(hook?.after);
  }

  function applyToRows(
    targets: Fields,
    sources: Fields,
    multipliers: Multipliers | undefined,
    { from, to }: Strip,
    hook?: PassHook,
  ): void {
    for (let row = from; row < to; row++) {
      visitRow(row, hook?.before);
      if (multipliers) applyToRow(targets, sources, multipliers, row);
      visitRow(row, hook?.after);
    }
  }

  function passRows(targets: Fields, sources: Fields, multipliers: Multipliers | undefined, hook?: PassHook): void {
    forEachRows((rows) => applyToRows(targets, sources, multipliers, rows, hook));
  }

  function passColumns(targets: Fields, sources: Fields, multipliers: Multipliers): void {
    for (const [at, target] of targets.entries()) {
      const { axis, applyToPanel } = multiplierOf(multipliers, at);
      columnPasses[axis - 1](applyToPanel, target, sources[at]);
    }
  }

  function applyAlongY(fields: Fields, multipliers: Multipliers, plane: number, panel: number): void {
    for (const [at, field] of fields.entries())
      panels[0].apply(multiplierOf(multipliers, at).applyToPanel, field, field, plane, panel);
  }

  function pass(targets: Fields, sources: Fields, multipliers: Multipliers, hook?: PassHook): void {
    if (multiplierOf(multipliers, 0).axis > 0) passColumns(targets, sources, multipliers);
    else (axes.length === 1 ? passLine : passRows)(targets, hook?.before ? targets : sources, multipliers, hook);
  }

  function passAll(fields: Fields, byAxis: readonly (Multipliers | undefined)[], hook?: PassHook): void {
    if (planePass) {
      team.phase("passes along x and y");
      planePass(
        true,
        (rows) => applyToRows(fields, fields, byAxis[0], rows, hook),
        (plane, panel) => applyAlongY(fields, byAxis[1] as Multipliers, plane, panel),
      );
    }
    for (let axis = planePass ? 2 : 0; axis < axes.length; axis++) {
      team.phase(PHASES[axis]);
      const multipliers = byAxis[axis];
      if (multipliers) pass(fields, fields, multipliers, hook);
      else passRows(fields, fields, undefined, hook);
    }
  }

  const rowPass: Spectral["rowPass"] = (fields, multipliers) => (row) => applyToRow(fields, fields, multipliers, row);

  return { team, axes, lines, multiplier, propagator, filterBy, pass, passAll, rowPass };
}
