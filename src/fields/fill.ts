import type { Team } from "../parallel/team.js";
import type { FieldSource, Problem } from "../problem/problem.js";
import { createCoefficient } from "./coefficient.js";
import { COMPLEX_BYTES, type Field, REAL_BYTES, segmentAddress } from "./field.js";
import { forEachSegment, type Mesh } from "./mesh.js";
import { createWalls } from "./walls.js";

/** Gives a collective that fills a field with the source's values at time t. A real field takes the real part. */
export function createFill(team: Team, mesh: Mesh, source: FieldSource): (field: Field, t: number) => void {
  const { copy, interleave } = team.kernels("vector");
  const coefficient = createCoefficient(team, mesh, source, { once: true });
  return (field, t) => {
    forEachSegment(team, mesh, (segment) => {
      const { re, im } = coefficient.values(segment, t);
      if (field.pointBytes === COMPLEX_BYTES) interleave(segmentAddress(field, segment), re, im, segment.count);
      else copy(segmentAddress(field, segment), re, segment.count * REAL_BYTES);
    });
    team.barrier();
  };
}

/**
 * Gives a collective that loads the initial data into the fields, by name. If the mesh is the problem's grid, the
 * components then get their Dirichlet values.
 */
export function createInitialLoader(
  team: Team,
  mesh: Mesh,
  problem: Problem,
  fields: Readonly<Record<string, Field>>,
): (t: number) => void {
  const { axes, initial, walls, equation } = problem;
  const isGrid = axes.every(
    ({ points, from }, axis) => mesh.axes[axis].count === points && mesh.axes[axis].coordinate(0) === from,
  );
  const loaders = Object.entries(fields)
    .filter(([name]) => Object.hasOwn(initial, name))
    .map(([name, field]) => {
      const fill = createFill(team, mesh, initial[name]);
      const data = Object.hasOwn(walls, name) ? walls[name] : undefined;
      const setWalls = isGrid && equation.components.includes(name) ? createWalls(team, axes, data) : undefined;
      return (t: number): void => {
        fill(field, t);
        setWalls?.(field, t);
      };
    });
  return (t) => {
    for (const load of loaders) load(t);
  };
}
