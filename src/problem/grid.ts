import { formatBytes } from "../units.js";
import type { Scope } from "./formula/scope.js";
import { LIMITS } from "./limits.js";
import type { Axis, AxisName, Boundary } from "./problem.js";
import type { Entry, Table } from "./table.js";

const AXIS_NAMES: readonly AxisName[] = ["x", "y", "z"];
const BOUNDARIES: readonly Boundary[] = ["periodic", "dirichlet", "neumann"];
const FEWEST_INTERVALS = 4;

export function perAxis(entry: Entry, count: number): Entry[] {
  if (!Array.isArray(entry.value)) return Array(count).fill(entry);
  return entry.list(`one value, or a list of ${count} (one per axis)`, count);
}

export function readBoundaries(entry: Entry, count: number): Boundary[] {
  return perAxis(entry, count).map((item) => item.choice(BOUNDARIES));
}

function readAxis(entry: Entry, name: AxisName, intervals: number, boundary: Boundary, scope: Scope): Axis {
  const [from, to] = entry.list("the two ends, as in [-10, 10]", 2).map((end) => end.number(scope));
  if (from > to) entry.fail(`the interval is reversed. Write [${to}, ${from}].`);
  if (from === to) entry.fail(`the interval is empty: both ends are ${from}.`);
  const spacing = (to - from) / intervals;
  const resolution = 16 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));
  if (spacing < resolution || spacing < 1e-100 || spacing > 1e100) {
    entry.fail(`a spacing of ${spacing} is beyond double precision on this interval. Shift or rescale ${name}.`);
  }
  return { name, from, to, intervals, points: boundary === "periodic" ? intervals : intervals + 1, spacing, boundary };
}

export function readAxes(grid: Table, scope: Scope): Axis[] {
  const count = grid.optional("z") ? 3 : grid.optional("y") ? 2 : 1;
  if (!grid.optional("x")) grid.at("x").expected("the two ends, as in x = [-10, 10]");
  const intervals = perAxis(grid.at("intervals"), count).map((item) => item.whole(scope, FEWEST_INTERVALS, Infinity));
  const points = intervals.reduce((product, factor) => product * factor);
  if (points > LIMITS.gridPoints) {
    const cause = `${intervals.join(" x ")} is too large for memory: one field would take ${formatBytes(16 * points)}`;
    grid.at("intervals").fail(`${cause}. Use fewer intervals.`);
  }
  const boundary = grid.optional("boundary");
  const boundaries = boundary && readBoundaries(boundary, count);
  return AXIS_NAMES.slice(0, count).map((name, axis) =>
    readAxis(grid.at(name), name, intervals[axis], boundaries?.[axis] ?? "periodic", scope),
  );
}
