import type { Address } from "../../backend/memory.js";
import { abs, type Complex, scale, subtract } from "../../complex.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import { forEachSegment, gridMesh, type Segment } from "../../fields/mesh.js";
import { complexTable, realTable } from "../../fields/tables.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { type Strip, stripOf } from "../../parallel/strips.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import type { Filter, PanelTransform } from "./fft.js";
import { createLineTransform, createSharedTransform, type LineTransform, wavenumber } from "./line.js";
import { panelsOf } from "./panels.js";
import { hasPlanesToShare, rowTaskCount, rowVisitor } from "./rows.js";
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
  /** Collective. Transforms each source along the multiplier's axis, multiplies, and transforms back into its target. */
  pass(targets: Fields, sources: Fields, multiplier: Multiplier, hook?: PassHook): void;
  /** Collective. A pass in place along each axis in turn. */
  passAll(fields: Fields, multipliers: readonly Multiplier[], hook?: PassHook): void;
}

const PHASES = ["pass along x", "pass along y", "pass along z"];

export function createSpectral(team: Team, axes: readonly Axis[]): Spectral {
  const { fillPhases } = team.kernels("transform");
  const mesh = gridMesh(axes);
  const counts = axes.map(({ points }) => points);
  const lines = axes.map((axis) => (axes.length === 1 ? createSharedTransform : createLineTransform)(team, axis));
  const tiles: Tile[] = [];
  const share = createBalancedLoop(team);
  const panels = axes.slice(1).map((_, index) => panelsOf(counts, index + 1, team.size));
  const visitRow = rowVisitor(mesh.width);
  const rowTasks = rowTaskCount(mesh.rows, mesh.width, team.size);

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

  const omegaTables = axes.map(() => new Map<AxisSymbol<number>, Address>());

  function propagator(axis: number, omega: AxisSymbol<number>): Propagator {
    const { points, period, createFilter } = lines[axis];
    const omegas = omegaTables[axis].get(omega) ?? realTable(team, points, (at) => valueAt(axis, omega, at));
    omegaTables[axis].set(omega, omegas);
    const table = team.allocate((points + 1) * COMPLEX_BYTES);
    const { prepare, ...filter } = createFilter(table);
    const { from, to } = team.strip(points, 2);
    let lastTime: number | undefined;
    return {
      ...along(axis, filter),
      setTime(time) {
        if (time === lastTime) return;
        lastTime = time;
        fillPhases(table + from * COMPLEX_BYTES, omegas + from * REAL_BYTES, time, period, to - from);
        team.barrier();
        prepare(false);
      },
    };
  }

  function visitSegments(visit: PassHook["before"]): void {
    if (!visit) return;
    forEachSegment(team, mesh, visit);
    team.barrier();
  }

  function passLine(targets: Fields, sources: Fields, { apply }: Multiplier, hook?: PassHook): void {
    visitSegments(hook?.before);
    for (let index = 0; index < targets.length; index++) apply(targets[index].address, sources[index].address);
    visitSegments(hook?.after);
  }

  function applyToRows(
    targets: Fields,
    sources: Fields,
    { apply }: Multiplier,
    { from, to }: Strip,
    hook?: PassHook,
  ): void {
    for (let row = from; row < to; row++) {
      visitRow(row, hook?.before);
      for (let at = 0; at < targets.length; at++) apply(pointAddress(targets[at], row), pointAddress(sources[at], row));
      visitRow(row, hook?.after);
    }
  }

  function passRows(targets: Fields, sources: Fields, multiplier: Multiplier, hook?: PassHook): void {
    share(rowTasks, (task) => applyToRows(targets, sources, multiplier, stripOf(mesh.rows, task, rowTasks), hook));
  }

  function passColumns(targets: Fields, sources: Fields, { axis, applyToPanel }: Multiplier): void {
    const { slabs, perSlab, apply: onPanel } = panels[axis - 1];
    for (const [at, target] of targets.entries()) {
      share(slabs * perSlab, (task) =>
        onPanel(applyToPanel, target, sources[at], Math.floor(task / perSlab), task % perSlab),
      );
    }
  }

  /** The passes along x and y of a 3D grid, in one visit to each plane. */
  function passPlanes(fields: Fields, alongX: Multiplier, alongY: PanelTransform, hook?: PassHook): void {
    const { slabs, perSlab, apply } = panels[0];
    share(slabs, (plane) => {
      applyToRows(fields, fields, alongX, stripOf(mesh.rows, plane, slabs), hook);
      for (const field of fields)
        for (let panel = 0; panel < perSlab; panel++) apply(alongY, field, field, plane, panel);
    });
  }

  function pass(targets: Fields, sources: Fields, multiplier: Multiplier, hook?: PassHook): void {
    if (multiplier.axis > 0) passColumns(targets, sources, multiplier);
    else (axes.length === 1 ? passLine : passRows)(targets, hook?.before ? targets : sources, multiplier, hook);
  }

  function passAll(fields: Fields, multipliers: readonly Multiplier[], hook?: PassHook): void {
    const sharesPlanes = hasPlanesToShare(axes, team.size);
    if (sharesPlanes) {
      team.phase("passes along x and y");
      passPlanes(fields, multipliers[0], multipliers[1].applyToPanel, hook);
    }
    for (let axis = sharesPlanes ? 2 : 0; axis < axes.length; axis++) {
      team.phase(PHASES[axis]);
      pass(fields, fields, multipliers[axis], hook);
    }
  }

  return { team, axes, lines, multiplier, propagator, pass, passAll };
}
