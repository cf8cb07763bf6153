// The keys of [equation] that take one value for all components, or a table with one for each.
import { partCoupling } from "./coupling.js";
import type { Addend, Fibre } from "./fibre.js";
import type { Formula, Variable } from "./formula/expression.js";
import type { Scope } from "./formula/scope.js";
import { densityOf } from "./formula/variables.js";
import type { Axis, ComponentTerms, Noise } from "./problem.js";
import { suggest } from "./suggest.js";
import { type Entry, isTable, type Table } from "./table.js";
import { asCoefficient, readRealFormula, spaceAndTime, unlessZero, wavenumbersOf, withOneWavenumber } from "./term.js";

/** What is known when the terms are read. */
export interface Setting {
  scope: Scope;
  axes: readonly Axis[];
  components: readonly string[];
  noises: readonly Noise[];
  fields: Table;
}

type Entries = readonly (Entry | undefined)[];

export const densitiesOf = (components: readonly string[]): Variable[] => ["rho", ...components.map(densityOf)];

/** The fields and the noises. */
export const computedIn = ({ fields, noises }: Setting): Variable[] => [
  ...fields.names,
  ...noises.map(({ name }) => name),
];

export const withComponents = (scope: Scope, components: readonly string[]): Scope =>
  scope.declaring(Object.fromEntries(components.map((name) => [name, { complex: true }])));

const isAboutFile = (key: string): boolean => /^(path|dataset|file\w*|f[ile]{2,3})$/i.test(key);

/** A table with a misspelt `file` counts, so that the message is about that. */
export function isInputFile(value: unknown, components: readonly string[]): boolean {
  if (!isTable(value)) return false;
  const names = Object.keys(value);
  if (!names.includes("file")) return names.every((name) => !components.includes(name) && isAboutFile(name));
  return (
    typeof value.file === "string" &&
    names.every((name) => ["file", "dataset"].includes(name) || !components.includes(name))
  );
}

/** One entry serves all components if it was written once. */
function entriesOf(table: Table, name: string, components: readonly string[]): Entries {
  const entry = table.optional(name);
  if (!entry || !isTable(entry.value) || (name === "potential" && isInputFile(entry.value, components)))
    return components.map(() => entry);
  const each = entry.table(components, (stranger) =>
    stranger === "file"
      ? "Only a potential takes a file directly. Name the array under [inputs], and use that name in the formula."
      : `It is none of equation.components (${components.join(", ")}). ${components.length > 1 ? suggest(stranger, components) : "Add it there, or give one formula."}`,
  );
  return components.map((component) => each.optional(component));
}

/** Reads each entry once, and adds the fibre's share. */
function formulasOf(
  entries: Entries,
  addend: Addend | undefined,
  scope: Scope,
  variables: readonly Variable[],
): (Formula | undefined)[] {
  function read(entry: Entry | undefined): Formula | undefined {
    const own = entry && scope.formula(entry.key, entry.formulaSource(), variables);
    if (!addend) return unlessZero(own);
    return unlessZero(
      scope.formula(own?.key ?? addend.key, own ? `${addend.text} + (${own.text})` : addend.text, variables),
    );
  }
  const formulas = new Map([...new Set(entries)].map((entry) => [entry, read(entry)]));
  return entries.map((entry) => formulas.get(entry));
}

function requireKinetic(table: Table, entries: Entries, components: readonly string[]): void {
  const missing = components[entries.indexOf(undefined)];
  if (missing === undefined) return;
  const entry = table.at("kinetic");
  if (entry.value === undefined)
    entry.expected('a in i hbar du/dt = -a Lap(u) + ..., such as 1, 0.5 or "hbar^2/(2*m)"');
  entry.table().at(missing).expected("a value for each component, even if it is 0");
}

/** Potentials in files are left out, and given by component: files are read once everything else has been checked. */
export function readComponentTerms(
  table: Table,
  setting: Setting,
  fibre: Fibre | undefined,
): { byComponent: ComponentTerms[]; potentialFiles: Entries } {
  const { scope, axes, components, noises } = setting;
  const added = fibre?.terms ?? {};
  const at = (name: string): Entries => entriesOf(table, name, components);
  const uniform = ["t", ...noises.filter(({ spatial }) => !spatial).map(({ name }) => name)];
  const local = [...spaceAndTime(axes), ...computedIn(setting)];
  const dense = [...densitiesOf(components), ...local];
  const inFourierSpace = (formulas: readonly (Formula | undefined)[]): (Formula | undefined)[] => {
    const renamed = new Map(formulas.map((formula) => [formula, formula && withOneWavenumber(formula, axes)]));
    return formulas.map((formula) => renamed.get(formula));
  };

  const [kinetics, potentials] = [at("kinetic"), at("potential")];
  if (!fibre || isTable(table.at("kinetic").value)) requireKinetic(table, kinetics, components);
  for (const entry of kinetics)
    if (entry) readRealFormula(entry, scope, uniform, "Put diffusion in equation.dispersion, as in -0.1*i*k^2.");
  const potentialFiles = potentials.map((entry) => (isTable(entry?.value) ? entry : undefined));
  const file = potentialFiles.find(Boolean);
  if (added.potential)
    file?.fail(
      `${added.potential.key} cannot be added to a file. Name the array under [inputs], and give that name here.`,
    );

  const kinetic = formulasOf(kinetics, added.kinetic, scope, uniform);
  const potential = formulasOf(
    potentials.map((entry, m) => (potentialFiles[m] ? undefined : entry)),
    added.potential,
    scope,
    local,
  );
  const nonlinearity = formulasOf(at("nonlinearity"), added.nonlinearity, scope, dense);
  const source = formulasOf(at("source"), undefined, scope, local);
  const dispersion = inFourierSpace(
    formulasOf(at("dispersion"), added.dispersion, scope, [...wavenumbersOf(axes), ...uniform]),
  );
  const coupling = inFourierSpace(
    formulasOf(at("coupling"), undefined, withComponents(scope, components), [
      ...components,
      ...dense,
      ...wavenumbersOf(axes),
    ]),
  );
  const byComponent = components.map((_, m) => ({
    kinetic: kinetic[m] ? asCoefficient(kinetic[m]) : 0,
    potential: potential[m],
    nonlinearity: nonlinearity[m],
    source: source[m],
    dispersion: dispersion[m],
    ...partCoupling(coupling[m], components),
  }));
  return { byComponent, potentialFiles };
}
