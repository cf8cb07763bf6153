import { add, select, square } from "../fields/formulas/graph.js";
import { lower, onWalls } from "../fields/formulas/lower.js";
import { dividedMesh, gridMesh, type Mesh } from "../fields/mesh.js";
import { compilePass, integrate } from "../fields/pass.js";
import { PROJECTION_POINTS } from "../operators/galerkin/data.js";
import { gaussRule } from "../operators/galerkin/legendre.js";
import type { Team } from "../parallel/team.js";
import type { Formula } from "../problem/formula/expression.js";
import type { Axis, Problem } from "../problem/problem.js";
import { zeroWallsOf } from "../problem/zero-walls.js";

export interface MassRequest {
  formula: Formula;
  /** A component is 0 on the walls that have no data. */
  isComponent: boolean;
  /** For a scheme that has a polynomial in each cell, and takes its mass from that. */
  onCells: boolean;
}

export interface MassMeter {
  /** Collective. */
  mass(): number;
}

function cellMesh(axes: readonly Axis[]): Mesh {
  const rule = gaussRule(PROJECTION_POINTS);
  return dividedMesh(
    axes.map(({ name, from, spacing, intervals }) => ({
      name,
      count: intervals * rule.length,
      coordinate: (index) =>
        from + spacing * (Math.floor(index / rule.length) + (1 + rule[index % rule.length].place) / 2),
      weight: (index) => spacing * rule[index % rule.length].weight,
    })),
  );
}

/** A factory. */
export function createMassMeter(
  team: Team,
  problem: Problem,
  { formula, isComponent, onCells }: MassRequest,
): MassMeter {
  const mesh = onCells ? cellMesh(problem.axes) : gridMesh(problem.axes);
  const { re, im } = lower(formula);
  const walls = onWalls(isComponent ? zeroWallsOf(problem) : []);
  const density = add(square(re), square(im));
  const pass = compilePass({ team, mesh }, () => integrate(walls === 0 ? density : select(walls, 0, density)), {
    once: true,
  });
  return { mass: () => pass()[0] };
}
