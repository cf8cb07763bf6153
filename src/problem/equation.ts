import type { Formula, Variable } from "./formula/expression.js";
import { isZero } from "./formula/nodes.js";
import type { Scope } from "./formula/scope.js";
import { readBoundaries } from "./grid.js";
import { LIMITS } from "./limits.js";
import type { Axis, Equation } from "./problem.js";
import { type Entry, isTable, quote, type Table } from "./table.js";

const RESULT_OBJECTS = ["t", "x", "y", "z", "long_wave", "poisson_potential", "diagnostics"];
const ONE_DIMENSIONAL = ["dispersion", "steepening", "long_wave", "raman"];

export function spaceAndTime(axes: readonly Axis[]): Variable[] {
  return [...axes.map(({ name }) => name), "t"];
}

/** The formula of an entry, unless it is absent or identically zero. */
export function readTerm(entry: Entry | undefined, scope: Scope, variables: readonly Variable[]): Formula | undefined {
  const formula = entry && scope.formula(entry.key, entry.formulaSource(), variables);
  return formula && !isZero(formula.tree) ? formula : undefined;
}

function readRealTerm(entry: Entry | undefined, scope: Scope, variables: readonly Variable[]): Formula | undefined {
  const formula = readTerm(entry, scope, variables);
  if (formula?.tree.complex) entry?.fail("must be real. Put gain or loss in equation.potential, which may be complex.");
  return formula;
}

function readComponents(entry: Entry): string[] {
  const names = entry.list('a list of names, as in ["u1", "u2"]').map((item) => item.text());
  if (names.length === 0 || names.length > LIMITS.components) entry.expected(`1 to ${LIMITS.components} names`);
  for (const [index, name] of names.entries()) {
    if (!/^\p{L}[\p{L}\d_]{0,63}$/u.test(name)) {
      entry.fail(`${quote(name)} is no name. Use a letter followed by letters, digits or _, at most 64 in all.`);
    }
    if (RESULT_OBJECTS.includes(name))
      entry.fail(`"${name}" is another object of the result file. Choose another name.`);
    if (name in Object.prototype) entry.fail(`"${name}" is reserved. Choose another name.`);
    if (names.indexOf(name) < index) entry.fail(`"${name}" appears twice.`);
  }
  return names;
}

function readSteepening(entry: Entry, scope: Scope): Equation["steepening"] {
  const [s1, s2] = entry.list("the two coefficients [s1, s2]", 2).map((item) => item.number(scope));
  return s1 === 0 && s2 === 0 ? undefined : [s1, s2];
}

function readPoisson(entry: Entry, scope: Scope, axes: readonly Axis[]): Equation["poisson"] {
  const table = entry.table(["coupling", "background", "boundary"]);
  const boundary = table.optional("boundary");
  if (boundary && [boundary.value].flat().includes("free")) {
    boundary.fail('"free" is reserved, and not supported. Use walls or periodic axes, far from the density.');
  }
  return withoutAbsent({
    coupling: table.at("coupling").number(scope),
    background: table.optional("background")?.number(scope),
    boundary: boundary ? readBoundaries(boundary, axes.length) : axes.map((axis) => axis.boundary),
  });
}

function readLongWave(entry: Entry, scope: Scope): Equation["longWave"] {
  const table = entry.table(["coupling", "drive"]);
  return { coupling: table.at("coupling").number(scope), drive: table.at("drive").number(scope) };
}

function readRaman(entry: Entry, scope: Scope): Equation["raman"] {
  const table = entry.table(["fraction", "tau1", "tau2"]);
  const fraction = table.at("fraction").number(scope);
  if (fraction < 0 || fraction > 1) table.at("fraction").fail(`must lie between 0 and 1, but is ${fraction}.`);
  const raman = { fraction, tau1: table.at("tau1").positive(scope), tau2: table.at("tau2").positive(scope) };
  return fraction > 0 ? raman : undefined;
}

export function withoutAbsent<Shape extends object>(shape: Shape): Shape {
  return Object.fromEntries(Object.entries(shape).filter(([, value]) => value !== undefined)) as Shape;
}

/** A potential in a file is left out: files are read once everything else has been checked. */
export function readEquation(table: Table, scope: Scope, axes: readonly Axis[]): Equation {
  const read = <Value>(
    name: string,
    reader: (entry: Entry, scope: Scope, axes: readonly Axis[]) => Value,
  ): Value | undefined => {
    const entry = table.optional(name);
    return entry && reader(entry, scope, axes);
  };
  const components = read("components", readComponents) ?? ["u"];
  for (const name of ["kinetic", "potential", "nonlinearity"]) {
    const { value } = table.at(name);
    if (isTable(value) && !("file" in value) && components.some((component) => component in value)) {
      table.at(name).fail("a value per component is reserved, and not supported. Give one value for all components.");
    }
  }
  for (const name of axes.length > 1 ? ONE_DIMENSIONAL : []) {
    table.optional(name)?.fail(`this term is for 1D only, and the grid has ${axes.length} axes.`);
  }
  if (!table.optional("kinetic"))
    table.at("kinetic").expected('a in i hbar du/dt = -a Lap(u) + ..., such as 1, 0.5 or "hbar^2/(2*m)"');
  const variables = spaceAndTime(axes);
  return withoutAbsent({
    kinetic: table.at("kinetic").number(scope),
    components,
    potential: read("potential", (entry) => (isTable(entry.value) ? undefined : readTerm(entry, scope, variables))),
    nonlinearity: readRealTerm(table.optional("nonlinearity"), scope, ["rho", ...variables]),
    source: readTerm(table.optional("source"), scope, variables),
    dispersion: readRealTerm(table.optional("dispersion"), scope, ["k"]),
    steepening: read("steepening", readSteepening),
    poisson: read("poisson", readPoisson),
    longWave: read("long_wave", readLongWave),
    raman: read("raman", readRaman),
  });
}
