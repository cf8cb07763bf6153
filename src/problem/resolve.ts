import { readEquation, readTerm, spaceAndTime, withoutAbsent } from "./equation.js";
import type { Formula } from "./formula/expression.js";
import { isZero } from "./formula/nodes.js";
import { atTime, type Scope } from "./formula/scope.js";
import { readAxes } from "./grid.js";
import { dividedByHbar, divideValues, readHbar } from "./hbar.js";
import type { Axis, FieldSource, InputArray, Method, OptionValue, Problem } from "./problem.js";
import { section, topLevel } from "./sections.js";
import { type Entry, isTable, type Table } from "./table.js";
import { readGroundState, readOutput, readTime, readTolerance } from "./time.js";
import { readTitle } from "./title.js";
import { situated, zeroWallTest } from "./zero-walls.js";

interface ResolveOptions {
  groundState?: boolean;
  /** For a resume, which reads no file: a potential file is replaced by this array, and `initial` stays empty unless `afresh`. */
  resumed?: { potential?: InputArray; afresh?: boolean };
}

interface Resolution {
  scope: Scope;
  axes: readonly Axis[];
  warnings: string[];
  /** The points at which a file's values do not count. */
  isUnused?: (point: number) => boolean;
}

const LONG_WAVE = "long_wave";
/** The options of schemes that are numbers, and so may be written as formulas. */
const NUMERIC_OPTION = /^(order|stencil|degree|.*penalty|.*_modes)$/;

function readParameters(table: Table): Record<string, string | number> {
  return Object.fromEntries(table.names.map((name) => [name, table.at(name).formulaSource()]));
}

function byField(entry: Entry, fields: readonly string[]): Table {
  if (entry.value !== undefined && !isTable(entry.value))
    entry.expected(`a table, as in [${entry.key}] ${fields[0]} = ...`);
  return entry.table(fields, (name) =>
    name === LONG_WAVE || name.length > 3 ? undefined : `The fields here are: ${fields.join(", ")}.`,
  );
}

function requireRealLongWave(name: string, entry: Entry, complex: boolean): void {
  if (name === LONG_WAVE && complex) entry.fail("the long wave must be real, but this is complex.");
}

function readFieldFormula(table: Table, name: string, { scope, axes }: Resolution): Formula {
  const entry = table.at(name);
  const formula = scope.formula(entry.key, entry.formulaSource(), spaceAndTime(axes));
  requireRealLongWave(name, entry, formula.tree.complex);
  return formula;
}

async function readFile(entry: Entry, name: string, context: Resolution, fields?: string[]): Promise<InputArray> {
  const table = entry.table(["file", "dataset"]);
  const [file, dataset] = [table.at("file").text(), table.optional("dataset")?.text()];
  const { axes, warnings, isUnused } = context;
  const request = { key: entry.key, name, file, dataset, fields, axes, warnings, isUnused };
  const { readInputArray } = await import("./input/input-array.js");
  const array = await readInputArray(request);
  requireRealLongWave(name, entry, array.complex);
  return array;
}

function readWalls(table: Table, exact: Problem["exact"], { scope, axes }: Resolution): Problem["walls"] {
  const walls: Record<string, Formula> = {};
  for (const name of table.names) {
    const entry = table.at(name);
    if (!axes.some(({ boundary }) => boundary === "dirichlet")) {
      entry.fail('wall values need a Dirichlet axis. Set grid.boundary = "dirichlet", or remove [walls].');
    }
    if (entry.isWord("exact") && !exact[name]) entry.fail(`"exact" needs exact.${name}. Add it, or give a formula.`);
    const formula = entry.isWord("exact") ? exact[name] : readTerm(entry, scope, spaceAndTime(axes));
    if (formula && !isZero(formula.tree)) walls[name] = formula;
  }
  return walls;
}

function readMethod(table: Table, scope: Scope): Method {
  const readOption = (name: string): OptionValue => {
    const entry = table.at(name);
    if (NUMERIC_OPTION.test(name)) return entry.number(scope);
    if (typeof entry.value === "string") return entry.word();
    return typeof entry.value === "number" ? entry.value : entry.expected("a word or a number");
  };
  const names = table.names.filter((name) => name !== "scheme" && name !== "tolerance");
  return withoutAbsent({
    scheme: table.optional("scheme")?.word(),
    tolerance: readTolerance(table.optional("tolerance"), scope),
    options: Object.fromEntries(names.map((name) => [name, readOption(name)])),
  });
}

async function readInitial(
  table: Table,
  fields: readonly string[],
  { exact, time }: Pick<Problem, "exact" | "time">,
  context: Resolution,
): Promise<Problem["initial"]> {
  const initial: Record<string, FieldSource> = {};
  for (const name of fields) {
    const entry = table.at(name);
    if (isTable(entry.value)) initial[name] = await readFile(entry, name, context, [...fields]);
    else if (entry.value !== undefined) initial[name] = atTime(readFieldFormula(table, name, context), time.start);
    else if (exact[name]) initial[name] = atTime(exact[name], time.start);
    else if (time.kind !== "ground-state") entry.expected(`a formula or a file under [initial], or exact.${name}`);
  }
  return initial;
}

/** Checks everything in a run file that does not depend on the scheme, and reads its input files. */
export async function resolveProblem(runFile: unknown, options: ResolveOptions = {}): Promise<Problem> {
  const top = topLevel(runFile);
  // Every table's keys are checked first: a misplaced key explains more than the gap that it leaves.
  const [grid, terms, steps, groundState, storing] = (
    ["grid", "equation", "time", "ground_state", "output"] as const
  ).map((name) => section(top, name));
  const parameters = readParameters(top.at("parameters").table());
  const warnings: string[] = [];
  const { hbar, scope } = readHbar(terms.optional("hbar"), parameters, warnings);
  const axes = readAxes(grid, scope);
  const context = { scope, axes, warnings };
  const equation = dividedByHbar(readEquation(terms, scope, axes), hbar);
  const fields = equation.longWave ? [...equation.components, LONG_WAVE] : equation.components;
  const solutions = byField(top.at("exact"), fields);
  const exact = Object.fromEntries(solutions.names.map((name) => [name, readFieldFormula(solutions, name, context)]));
  const walls = readWalls(byField(top.at("walls"), equation.components), exact, context);
  const time = options.groundState ? readGroundState(groundState, scope) : readTime(steps, scope, warnings);
  const method = readMethod(top.at("method").table(), scope);
  const output = readOutput(storing, scope, time);

  const title = readTitle(top.optional("title"), warnings);
  const starts = byField(top.at("initial"), fields);
  const initial =
    options.resumed && !options.resumed.afresh ? {} : await readInitial(starts, fields, { exact, time }, context);
  const potential = terms.at("potential");
  if (isTable(potential.value)) {
    equation.potential = options.resumed
      ? (options.resumed.potential ?? potential.fail("the checkpoint lacks the values of this file."))
      : await readFile(potential, "potential", { ...context, isUnused: zeroWallTest({ axes, walls }) });
    if (!options.resumed) divideValues(equation.potential, hbar);
  }
  return situated({ title, parameters, axes, equation, initial, exact, walls, time, method, output, warnings });
}
