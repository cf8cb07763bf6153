import { mapPotentials } from "./components.js";
import { readComponents, readDeclarations } from "./declarations.js";
import { readEquation } from "./equation.js";
import { readFibre } from "./fibre.js";
import {
  type FileReading,
  finishData,
  listsOf,
  readFile,
  readTables,
  type StoredArrays,
  storedArray,
} from "./files.js";
import type { Formula } from "./formula/expression.js";
import { isZero } from "./formula/nodes.js";
import { atTime, NORMALIZE, Scope } from "./formula/scope.js";
import { readAxes } from "./grid.js";
import { readGroundState } from "./ground-state.js";
import { dividedByHbar, divideValues, readHbar } from "./hbar.js";
import { checkLabels } from "./labels.js";
import { LIMITS } from "./limits.js";
import { refuseMismatches } from "./mismatches.js";
import { readObservables } from "./observables/read.js";
import type { FieldSource, InputArray, Method, OptionValue, Problem } from "./problem.js";
import { section, topLevel } from "./sections.js";
import { mentions } from "./settings.js";
import { type Entry, isTable, type Table, withoutAbsent } from "./table.js";
import { readTerm, spaceAndTime } from "./term.js";
import { readThinning } from "./thinning.js";
import { readOutput, readTime, readTolerance } from "./time.js";
import { readTitle } from "./title.js";
import { situated, zeroWallTest } from "./zero-walls.js";

interface ResolveOptions {
  groundState?: boolean;
  /** For a resume, which reads no file: each is replaced by the array of its key, and `initial` stays empty unless `afresh`. */
  resumed?: { arrays?: StoredArrays; afresh?: boolean };
  /** For `resample`. The transforms lie above this layer. */
  periodicInterpolator?: FileReading["periodicInterpolator"];
}

interface Resolution extends FileReading {
  realFields: readonly string[];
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

function requireRealField(name: string, entry: Entry, complex: boolean, { realFields }: Resolution): void {
  if (realFields.includes(name) && complex)
    entry.fail(`${name === LONG_WAVE ? "the long wave" : "this field"} must be real, but this is complex.`);
}

function readFieldFormula(table: Table, name: string, context: Resolution, more: string[] = []): Formula {
  const { scope, axes } = context;
  const entry = table.at(name);
  const formula = scope.formula(entry.key, entry.formulaSource(), [...spaceAndTime(axes), ...more]);
  requireRealField(name, entry, formula.tree.complex, context);
  return formula;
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
    if (isTable(entry.value)) {
      const array = await readFile(entry, { name, fields, isReal: context.realFields.includes(name) }, context);
      requireRealField(name, entry, array.complex, context);
      initial[name] = array;
    } else if (entry.value !== undefined)
      initial[name] = atTime(readFieldFormula(table, name, context, [NORMALIZE]), time.start);
    else if (exact[name]) initial[name] = atTime(exact[name], time.start);
    else if (time.kind !== "ground-state") entry.expected(`a formula or a file under [initial], or exact.${name}`);
  }
  return initial;
}

/** Checks everything in a run file that does not depend on the scheme, and reads its input files. */
export async function resolveProblem(runFile: unknown, options: ResolveOptions = {}): Promise<Problem> {
  const top = topLevel(runFile);
  // Every table's keys are checked first: a misplaced key explains more than the gap that it leaves.
  const [grid, terms, fibre, steps, groundState, storing] = (
    ["grid", "equation", "fibre", "time", "ground_state", "output"] as const
  ).map((name) => section(top, name));
  const parameters = readParameters(top.at("parameters").table());
  const warnings: string[] = [];
  const seed = top.optional("seed")?.whole(new Scope(), 0, LIMITS.seed) ?? 1;
  const components = readComponents(terms.optional("components"));
  const { names, noises } = readDeclarations(top, components);
  const stored = options.resumed && (options.resumed.arrays ?? {});
  const tables = await readTables(top, seed, warnings, stored);
  // The grid may use parameters, and parameters may use values on the grid. So they are read twice.
  const { scope: constants } = readHbar(terms.optional("hbar"), parameters, names, [], tables);
  const axes = readAxes(grid, constants);
  const reading = { scope: constants, axes, warnings, periodicInterpolator: options.periodicInterpolator };
  const data = await finishData(top, tables, reading, stored);
  const { hbar, scope } = readHbar(terms.optional("hbar"), parameters, names, warnings, data);
  const setting = { scope, axes, components, noises, fields: top.at("fields").table() };
  const ofFibre = top.optional(fibre.key) && readFibre(fibre, terms, scope, axes);
  const { equation: written, potentialFiles } = readEquation(terms, setting, ofFibre);
  const equation = dividedByHbar(written, hbar);
  for (const { name } of noises) {
    if (
      !mentions(
        ["parameters", "equation", "fields"].map((home) => top.at(home).value),
        name,
      )
    )
      warnings.push(
        `noise.${name} stands in no term, so it has no effect. Put it in one, as in source = "0.1*${name}".`,
      );
  }
  const realFields = [...(equation.longWave ? [LONG_WAVE] : []), ...(equation.rates ?? []).map(({ name }) => name)];
  const fields = [...components, ...realFields];
  const derived = (equation.kernels ?? []).map(({ name }) => name);
  const context = { ...reading, scope, realFields: [...realFields, ...derived] };
  const solutions = byField(top.at("exact"), [...fields, ...derived]);
  const exact = Object.fromEntries(solutions.names.map((name) => [name, readFieldFormula(solutions, name, context)]));
  const walls = readWalls(byField(top.at("walls"), equation.components), exact, context);
  const hasInitial = (name: string): boolean =>
    Object.hasOwn(exact, name) || byField(top.at("initial"), fields).optional(name) !== undefined;
  const time = options.groundState
    ? readGroundState(groundState, scope, components, hasInitial)
    : readTime(steps, scope, warnings, fibre.optional("length"));
  refuseMismatches(equation, time);
  const method = readMethod(top.at("method").table(), scope);
  const output = withoutAbsent({ ...readOutput(storing, scope, time), thinning: readThinning(storing, scope, axes) });
  const observables = readObservables(top.at("observables").table(), scope, { axes, equation, parameters });

  const title = readTitle(top.optional("title"), warnings);
  checkLabels(top, axes, [...fields, ...derived]);
  const starts = byField(top.at("initial"), fields);
  const initial =
    options.resumed && !options.resumed.afresh ? {} : await readInitial(starts, fields, { exact, time }, context);
  const arrays = new Map<Entry | undefined, InputArray>();
  for (const entry of new Set(potentialFiles)) {
    if (!entry) continue;
    const array = stored
      ? storedArray(entry, stored)
      : await readFile(entry, { name: "potential" }, { ...context, isUnused: zeroWallTest({ axes, walls }) });
    if (!options.resumed) divideValues(array, hbar);
    arrays.set(entry, array);
  }
  const whole = mapPotentials(equation, (potential, m) => arrays.get(potentialFiles[m]) ?? potential);
  return situated({
    title,
    seed,
    parameters,
    axes,
    equation: whole,
    initial,
    ...listsOf(data),
    exact,
    walls,
    time,
    method,
    output,
    ...(observables && { observables }),
    warnings,
  });
}
