import { realField } from "../../fields/field.js";
import { gridMesh } from "../../fields/mesh.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import type { ImplicitSystem, PotentialBounds } from "../implicit-system.js";
import { depthOf, isDeep } from "../plane/potential-range.js";

/** A point smoother leaves the error rough along an axis whose spacing is much wider, so that axis waits. */
// Spacings are often as 3 to 2 exactly, and their rounding must not decide.
const WIDEST_SPACING = 1.5 * (1 + 1e-9);
const FEWEST_INTERVALS = 2;
/** A grid this small is solved directly. */
const FEWEST_CELLS = 64;
/** A level is not shared out up to so many cells, or up to this much of a thread's share of the grid. */
const MOST_LONE_CELLS = 64 ** 2;
const LONE_SHARE = 1 / 32;
/** The most radians per interval at which a level still gets the waves in a deep potential right. */
const RESOLVED_PHASE = 0.6;

function halve(axis: Axis): Axis {
  const intervals = Math.ceil(axis.intervals / 2);
  const points = axis.points - axis.intervals + intervals;
  return { ...axis, intervals, points, spacing: (axis.spacing * axis.intervals) / intervals };
}

function coarserAxes(axes: readonly Axis[]): Axis[] | undefined {
  const finest = Math.min(...axes.map(({ spacing }) => spacing));
  const coarser = axes.map((axis) => (axis.spacing <= WIDEST_SPACING * finest ? halve(axis) : axis));
  const isSmall = axes[0].intervals * axes[1].intervals <= FEWEST_CELLS;
  return isSmall || coarser.some(({ intervals }) => intervals < FEWEST_INTERVALS) ? undefined : coarser;
}

/** A factory. The system itself, then its coarse versions, which all have central differences. */
export function createLevels(team: Team, system: ImplicitSystem): ImplicitSystem[] {
  const { potential } = system;
  const levels = [system];
  for (let axes = coarserAxes(system.axes); axes; axes = coarserAxes(axes)) {
    const mesh = gridMesh(axes);
    const coarse =
      potential.kind === "constant"
        ? potential
        : { ...potential, re: realField(team, mesh), im: potential.im && realField(team, mesh) };
    levels.push({ ...system, axes, space: "central", potential: coarse });
  }
  return levels;
}

/** The index of the coarsest level that still helps. */
export function lastLevelOf(levels: readonly ImplicitSystem[], range: PotentialBounds): number {
  const [system] = levels;
  if (!isDeep(system, range)) return levels.length - 1;
  const depth = depthOf(system, range);
  const resolves = ({ spacing, intervals }: Axis, axis: number): boolean =>
    intervals === system.axes[axis].intervals || spacing ** 2 * depth <= RESOLVED_PHASE ** 2 * Math.abs(system.kinetic);
  return levels.findLastIndex(({ axes }) => axes.every(resolves));
}

/** The leader takes the levels from this index on by itself: their barriers would cost more than sharing them saves. */
export function firstLoneLevel(levels: readonly ImplicitSystem[], threads: number): number {
  const cells = levels.map(({ axes }) => axes[0].intervals * axes[1].intervals);
  const most = Math.max(MOST_LONE_CELLS, (LONE_SHARE * cells[0]) / threads);
  const first = cells.findIndex((count, index) => index > 0 && count <= most);
  return first < 0 ? levels.length : first;
}
