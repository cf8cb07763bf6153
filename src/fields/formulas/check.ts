import { inputError } from "../../errors.js";
import type { Team } from "../../parallel/team.js";
import type { Formula, ZeroWall } from "../../problem/formula/expression.js";
import type { Axis, AxisName, FieldSource, Problem } from "../../problem/problem.js";
import { zeroWallsOf } from "../../problem/zero-walls.js";
import { formatNumber } from "../../units.js";
import { forEachSegment, indexOfRow, type Mesh, meshOf } from "../mesh.js";
import { dirichletWalls } from "../walls.js";
import { add, coordinate, type Real, square } from "./graph.js";
import { type Bindings, lower } from "./lower.js";
import { compile } from "./program.js";

const GENERAL_ADVICE =
  "Look for a division by zero, an overflow, or the root or logarithm of a negative number. " +
  '"condition ? a : b" can give such points another value.';

const DENSITY_ADVICE =
  "It must be finite for the initial density, also where that is 0. " +
  'Give a logarithm or a divisor a floor far below the density, as in "log(rho + 1e-30)".';

/** A value on one of the `walls` is that of the point beside it. */
function describePoint(mesh: Mesh, point: number, walls: readonly ZeroWall[]): string[] {
  const row = Math.floor(point / mesh.width);
  const coordinates = mesh.axes.map(({ name, coordinate }, axis) => {
    const index = axis === 0 ? point % mesh.width : indexOfRow(mesh, row, axis);
    const wall = walls.find((each) => each.name === name && each.at === coordinate(index));
    return `${name} = ${formatNumber(wall?.beside ?? coordinate(index), 10)}`;
  });
  return coordinates.sort();
}

/** At set-up, refuses a formula that is not finite somewhere on the mesh. */
function requireFinite(
  team: Team,
  mesh: Mesh,
  formula: Formula,
  times: readonly number[],
  bindings: Bindings = {},
): void {
  const { firstNonFinite } = team.kernels("formula");
  const { re, im } = lower(formula, bindings);
  const program = compile(team, mesh, im === 0 ? [re] : [re, im], { once: true });
  const walls = formula.zeroWalls ?? [];
  const isTimed = formula.variables.includes("t");

  function check(t: number): void {
    let first = Number.POSITIVE_INFINITY;
    forEachSegment(team, mesh, (segment) => {
      if (Number.isFinite(first)) return;
      for (const values of program.run(segment, t)) {
        const index = firstNonFinite(values, segment.count);
        if (index >= 0) first = Math.min(first, segment.row * mesh.width + segment.start + index);
      }
    });
    first = -team.max(-first);
    if (!Number.isFinite(first)) return;
    const place = [...describePoint(mesh, first, walls), ...(isTimed ? [`t = ${t}`] : [])].join(", ");
    const advice = formula.variables.includes("rho") ? DENSITY_ADVICE : GENERAL_ADVICE;
    throw inputError(formula.key, `"${formula.text}" is not finite at ${place}. ${advice}`);
  }

  team.setUp(() => {
    for (const t of isTimed ? times : times.slice(0, 1)) check(t);
  });
}

function densityOf(sources: readonly FieldSource[]): Real {
  return sources
    .map((source) => lower(source))
    .reduce<Real>((rho, { re, im }) => add(rho, add(square(re), square(im))), 0);
}

/** The wavenumbers of a transform along the axis, as a mesh whose coordinate is k. */
function wavenumberMesh({ intervals, spacing, boundary }: Axis): Mesh {
  const period = boundary === "periodic" ? intervals : 2 * intervals;
  const coordinate = (index: number): number => (2 * Math.PI * (index - Math.floor(period / 2))) / (period * spacing);
  return meshOf([{ name: "k" as AxisName, count: period, coordinate, weight: () => 1 }]);
}

/** A factory whose set-up throws an `inputError` for the first formula that is not finite where it will be used. */
export function checkFormulas(team: Team, mesh: Mesh, { axes, equation, initial, exact, walls, time }: Problem): void {
  const { start } = time;
  const end = time.kind === "ground-state" ? start : time.end;
  const wallMeshes = dirichletWalls(axes).map((wall) => wall.mesh);

  // The walls' own values replace those of the initial components.
  const zeroWalls = zeroWallsOf({ axes, walls: {} });
  const starts = Object.entries(initial).map(([name, source]) => {
    const isReplaced = source.kind === "formula" && equation.components.includes(name);
    return [name, isReplaced ? { ...source, zeroWalls } : source] as const;
  });
  for (const [, source] of starts) {
    if (source.kind === "formula") requireFinite(team, mesh, source, [start]);
  }
  for (const source of [equation.potential, equation.source]) {
    if (source?.kind === "formula") requireFinite(team, mesh, source, [start, end]);
  }
  if (equation.dispersion)
    requireFinite(team, wavenumberMesh(axes[0]), equation.dispersion, [start], { k: coordinate("k") });
  for (const formula of Object.values(exact)) requireFinite(team, mesh, formula, [end]);
  for (const formula of Object.values(walls)) {
    for (const wall of wallMeshes) requireFinite(team, wall, formula, [start, end]);
  }

  const { nonlinearity, components } = equation;
  if (!nonlinearity || !components.every((name) => Object.hasOwn(initial, name))) return;
  const rho = densityOf(starts.filter(([name]) => components.includes(name)).map(([, source]) => source));
  requireFinite(team, mesh, nonlinearity, [start], { rho });
  for (const wall of wallMeshes)
    requireFinite(team, wall, nonlinearity, [start], { rho: densityOf(Object.values(walls)) });
}
