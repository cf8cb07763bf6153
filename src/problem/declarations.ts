// The names that a run file brings in, besides its parameters.
import { isBuiltIn } from "./formula/names.js";
import type { Declarations } from "./formula/scope.js";
import { LIMITS } from "./limits.js";
import type { Noise } from "./problem.js";
import { type Entry, quote, type Table } from "./table.js";

const RESULT_OBJECTS = ["t", "x", "y", "z", "long_wave", "poisson_potential", "diagnostics"];
/** The tables whose keys are names for formulas. */
const NAMING_TABLES = ["fields", "noise", "inputs", "tables", "observables"];

function checkName(entry: Entry, name: string): void {
  if (!/^\p{L}[\p{L}\d_]{0,63}$/u.test(name))
    entry.fail(`${quote(name)} is no name. Use a letter followed by letters, digits or _, at most 64 in all.`);
  if (RESULT_OBJECTS.includes(name)) entry.fail(`"${name}" is another object of the result file. Choose another name.`);
  if (name in Object.prototype) entry.fail(`"${name}" is reserved. Choose another name.`);
}

export function readComponents(entry: Entry | undefined): string[] {
  if (!entry) return ["u"];
  const names = entry.list('a list of names, as in ["u1", "u2"]').map((item) => item.text());
  if (names.length === 0 || names.length > LIMITS.components) entry.expected(`1 to ${LIMITS.components} names`);
  for (const [index, name] of names.entries()) {
    checkName(entry, name);
    if (names.indexOf(name) < index) entry.fail(`"${name}" appears twice.`);
  }
  return names;
}

function refuseNamesInUse(top: Table, components: readonly string[]): void {
  const meanings = new Map([
    ["hbar", "built into formulas"],
    ...top
      .at("parameters")
      .table()
      .names.map((name) => [name, "a parameter"] as const),
    ...components.map((name) => [name, "a component"] as const),
  ]);
  for (const table of NAMING_TABLES.map((home) => top.at(home).table())) {
    for (const name of table.names) {
      const entry = table.at(name);
      checkName(entry, name);
      const meaning = isBuiltIn(name) ? "built into formulas" : meanings.get(name);
      if (meaning) entry.fail(`"${name}" is ${meaning} already. Choose another name.`);
      meanings.set(name, `a name under [${table.key}]`);
    }
  }
}

function readNoise(name: string, entry: Entry): Noise {
  const table = entry.table(["kind", "spatial"]);
  const complex = table.at("kind").choice(["real", "complex"]) === "complex";
  return { name, complex, spatial: table.optional("spatial")?.flag() ?? true };
}

/** `names` has the fields and the noises. */
export function readDeclarations(top: Table, components: readonly string[]): { names: Declarations; noises: Noise[] } {
  refuseNamesInUse(top, components);
  const table = top.at("noise").table();
  const noises = table.names.map((name) => readNoise(name, table.at(name)));
  const fields = top
    .at("fields")
    .table()
    .names.map((name) => ({ name, complex: false }));
  return { names: Object.fromEntries([...fields, ...noises].map(({ name, complex }) => [name, { complex }])), noises };
}
