import type { Team } from "../parallel/team.js";
import type { Problem } from "../problem/problem.js";
import { complexField, type Field, type Level } from "./field.js";
import type { Mesh } from "./mesh.js";

/** What fields, operators and solvers are built on. */
export interface Domain {
  team: Team;
  problem: Problem;
  mesh: Mesh;
}

/** A factory for a field for each component. */
export function createLevel({ team, mesh, problem }: Domain): Level {
  return problem.equation.components.map(() => complexField(team, mesh));
}

/** A level's fields by the names of the components, each in a form such as "u.other". */
export function byComponent(
  { problem }: Domain,
  level: Level,
  form = (name: string): string => name,
): Record<string, Field> {
  return Object.fromEntries(problem.equation.components.map((name, m) => [form(name), level[m]]));
}
