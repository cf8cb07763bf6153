import { complexField, rowValues } from "../../src/fields/field.js";
import { lower } from "../../src/fields/formulas/lower.js";
import { meshOf } from "../../src/fields/mesh.js";
import { assign, compilePass } from "../../src/fields/pass.js";
import { Scope } from "../../src/problem/formula/scope.js";
import { testTeam } from "../support/team.js";

export const formula = (text) => new Scope({}).formula("key", text, ["x", "y", "z", "t", "rho"]);

/** A mesh with the given coordinates on each named axis, and unit weights. */
export function meshAt(coordinates) {
  const nodes = ([name, values]) => ({ name, count: values.length, coordinate: (i) => values[i], weight: () => 1 });
  return meshOf(Object.entries(coordinates).map(nodes));
}

export const spaced = (from, to, count) =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

/** The compiled source on the whole mesh, as [re, im] pairs in row order, for each time. */
export function compiledValues(source, mesh, times = [0], options = {}) {
  const team = testTeam();
  const field = complexField(team, mesh);
  const fill = compilePass({ team, mesh }, (t) => assign(field, lower(source, { t })), options);
  team.start();
  return times.map((t) => {
    fill(t);
    return Array.from({ length: mesh.rows }, (_, row) => rowValues(team, field, row)).flatMap((parts) =>
      Array.from({ length: mesh.width }, (_, i) => [parts[2 * i], parts[2 * i + 1]]),
    );
  });
}
