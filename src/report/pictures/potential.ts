// V is not stored, so pictures evaluate it again, with the kernels that the run used.
import { WASM } from "../../backend/backend.js";
import { realField, rowValues } from "../../fields/field.js";
import { lower } from "../../fields/formulas/lower.js";
import { meshOf } from "../../fields/mesh.js";
import { assign, compilePass } from "../../fields/pass.js";
import { startAlone } from "../../parallel/team.js";
import type { Formula } from "../../problem/formula/expression.js";
import { partReader } from "../../problem/input/array-values.js";
import type { FieldSource, InputArray, Problem } from "../../problem/problem.js";
import type { ResultAxis } from "../../storage/read-result.js";
import type { Subject } from "./subject.js";

export type Part = "re" | "im";

/** Gives the values at a time, ordered as a snapshot is. */
type Evaluator = (t: number) => Float64Array;

const OWN_VARIABLES = ["x", "y", "z", "t"];
/** Slices that follow a packet would otherwise pile up. */
const MOST_EVALUATORS = 32;

export function potentialOf({ problem }: Subject, component: string): FieldSource | undefined {
  return problem?.equation.byComponent[problem.equation.components.indexOf(component)]?.potential;
}

/** Fields and noises count as 0: what is left is the external potential. */
function ofFormula(formula: Formula, part: Part, axes: readonly ResultAxis[]): Evaluator {
  const mesh = meshOf(
    axes.map(({ name, coordinates }) => ({
      name,
      count: coordinates.length,
      coordinate: (index) => coordinates[index],
      weight: () => 1,
    })),
  );
  const zeros = Object.fromEntries(
    formula.variables.filter((name) => !OWN_VARIABLES.includes(name)).map((name) => [name, 0]),
  );
  const { team, field, fill } = startAlone(WASM, (team) => {
    const field = realField(team, mesh);
    return {
      field,
      fill: compilePass({ team, mesh }, (t) => assign(field, lower(formula, { ...zeros, t })[part]), { once: true }),
    };
  });
  return (t) => {
    fill(t);
    const values = new Float64Array(mesh.width * mesh.rows);
    for (let row = 0; row < mesh.rows; row++) values.set(rowValues(team, field, row), row * mesh.width);
    return values;
  };
}

/** At the nearest points of the grid. */
function ofArray(array: InputArray, part: Part, axes: readonly ResultAxis[], grid: Problem["axes"]): Evaluator {
  const read = part === "im" && !array.complex ? () => 0 : partReader(array, part === "im" ? 1 : 0);
  const [columns, rows = [0], planes = [0]] = grid.map(({ from, spacing, points }, axis) =>
    Array.from(axes[axis].coordinates, (at) => Math.round((at - from) / spacing) % points),
  );
  const starts = planes.flatMap((plane) => rows.map((row) => (plane * (grid[1]?.points ?? 1) + row) * grid[0].points));
  return () =>
    new Float64Array(starts.length * columns.length).map((_, point) =>
      read(starts[Math.floor(point / columns.length)] + columns[point % columns.length]),
    );
}

export type PotentialReader = (source: FieldSource, part: Part, axes: readonly ResultAxis[], t: number) => Float64Array;

/** Gives V on some points of a result, in the units of H. */
export function createPotentialReader({ axes: grid, equation: { hbar = 1 } }: Problem): PotentialReader {
  const known = new Map<string, Evaluator>();
  return (source, part, axes, t) => {
    const key = JSON.stringify([
      source.key,
      part,
      axes.map(({ coordinates }) => [coordinates.length, coordinates[0], coordinates.at(-1)]),
    ]);
    const evaluate =
      known.get(key) ?? (source.kind === "array" ? ofArray(source, part, axes, grid) : ofFormula(source, part, axes));
    if (known.size >= MOST_EVALUATORS) known.clear();
    known.set(key, evaluate);
    return evaluate(t).map((value) => value * hbar);
  };
}
