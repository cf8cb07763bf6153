// V is not stored, so pictures evaluate it again, with the kernels that the run used.
import { WASM } from "../../backend/backend.js";
import { realField, rowValues } from "../../fields/field.js";
import { lower } from "../../fields/formulas/lower.js";
import { gridMesh, type Mesh, meshOf } from "../../fields/mesh.js";
import { assign, compilePass } from "../../fields/pass.js";
import { startAlone } from "../../parallel/team.js";
import type { Expression } from "../../problem/formula/expression.js";
import type { FieldSource, Problem } from "../../problem/problem.js";
import type { ResultAxis } from "../../storage/read-result.js";
import type { Subject } from "./subject.js";

export type Part = "re" | "im";

/** Of a potential that has values only on the whole grid. */
const MOST_GRID_POINTS = 2 ** 27;
const OWN_VARIABLES = ["x", "y", "z", "t"];

function hasGridValues(tree: Expression, seen = new Set<Expression>()): boolean {
  if (seen.has(tree)) return false;
  seen.add(tree);
  if (tree.kind === "call") return tree.args.some((argument) => hasGridValues(argument, seen));
  return tree.kind !== "number" && tree.kind !== "variable";
}

const needsGrid = (source: FieldSource): boolean => source.kind === "array" || hasGridValues(source.tree);

/** That of a component, or for a real field the one that all share. */
export function potentialOf({ problem }: Subject, field: string): FieldSource | undefined {
  if (!problem) return undefined;
  const { components, byComponent, potential } = problem.equation;
  const source = components.includes(field) ? byComponent[components.indexOf(field)].potential : potential;
  const points = problem.axes.reduce((product, axis) => product * axis.points, 1);
  return source && needsGrid(source) && points > MOST_GRID_POINTS ? undefined : source;
}

/** Gives the rows of V at a time. Fields and noises count as 0 in it: what is left is the external potential. */
function compile(
  { equation }: Problem,
  source: FieldSource,
  part: Part,
  mesh: Mesh,
): (t: number) => (row: number) => Float64Array {
  const others = source.kind === "formula" ? source.variables.filter((name) => !OWN_VARIABLES.includes(name)) : [];
  const zeros = Object.fromEntries(others.map((name) => [name, 0]));
  const { team, field, fill } = startAlone(WASM, (team) => {
    const field = realField(team, mesh);
    const fill = compilePass({ team, mesh }, (t) => assign(field, lower(source, { ...zeros, t })[part]), {
      once: true,
    });
    return { field, fill };
  });
  const isStatic = source.kind === "array" || !source.variables.includes("t");
  let filledAt: number | undefined;
  return (t) => {
    if (filledAt === undefined || (!isStatic && t !== filledAt)) fill(t);
    filledAt = t;
    return (row) => rowValues(team, field, row).map((value) => value * (equation.hbar ?? 1));
  };
}

export type PotentialReader = (source: FieldSource, part: Part, axes: readonly ResultAxis[], t: number) => Float64Array;

/** Gives V on some points of a result, in the units of H and ordered as a snapshot is. */
export function createPotentialReader(problem: Problem): PotentialReader {
  const programs = new Map<string, ReturnType<typeof compile>>();
  return (source, part, axes, t) => {
    const isWhole = needsGrid(source);
    const mesh = isWhole
      ? gridMesh(problem.axes)
      : meshOf(
          axes.map(({ name, coordinates }) => ({
            name,
            count: coordinates.length,
            coordinate: (index) => coordinates[index],
            weight: () => 1,
          })),
        );
    const points = isWhole
      ? []
      : axes.map(({ coordinates }) => [coordinates.length, coordinates[0], coordinates.at(-1)]);
    const key = JSON.stringify([source.key, part, points]);
    const program = programs.get(key) ?? compile(problem, source, part, mesh);
    programs.set(key, program);
    const rowAt = program(t);
    const [columns, rows = [0], planes = [0]] = axes.map(({ coordinates }, axis) => {
      const { from, spacing, points } = problem.axes[axis];
      return Array.from(coordinates, (at, index) =>
        isWhole ? Math.min(points - 1, Math.round((at - from) / spacing)) : index,
      );
    });
    const values = new Float64Array(columns.length * rows.length * planes.length);
    let next = 0;
    for (const plane of planes) {
      for (const row of rows) {
        const line = rowAt(plane * (mesh.axes[1]?.count ?? 1) + row);
        for (const column of columns) values[next++] = line[column];
      }
    }
    return values;
  };
}
