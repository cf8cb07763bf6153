import type { Team } from "../parallel/team.js";
import type { Problem } from "../problem/problem.js";
import type { Field } from "./field.js";
import { lower } from "./formulas/lower.js";
import type { Mesh } from "./mesh.js";
import { assign, compilePass } from "./pass.js";
import { createWalls } from "./walls.js";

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
      const fill = compilePass({ team, mesh }, (t) => assign(field, lower(initial[name], { t })), { once: true });
      const data = Object.hasOwn(walls, name) ? walls[name] : undefined;
      const setWalls = isGrid && equation.components.includes(name) ? createWalls(team, axes, data) : undefined;
      return (t: number): void => {
        fill(t);
        setWalls?.(field, t);
      };
    });
  return (t) => {
    for (const load of loaders) load(t);
  };
}
