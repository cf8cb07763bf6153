import { createCoefficient } from "../../src/fields/coefficient.js";
import { REAL_BYTES } from "../../src/fields/field.js";
import { forEachSegment, meshOf } from "../../src/fields/mesh.js";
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
  const coefficient = createCoefficient(team, mesh, source, options);
  team.start();
  return times.map((t) => {
    const values = [];
    forEachSegment(team, mesh, (segment) => {
      const { re, im } = coefficient.values(segment, t);
      const imaginary = im ? team.doubles(im, segment.count) : undefined;
      for (const [i, value] of team.doubles(re, segment.count).entries()) values.push([value, imaginary?.[i] ?? 0]);
    });
    return values;
  });
}

/** Allocates a row that holds `values` once the team has started. */
export function rowOf(team, values) {
  const address = team.allocate((values.length + 2) * REAL_BYTES);
  team.setUp(() => team.doubles(address, values.length).set(values));
  return address;
}
