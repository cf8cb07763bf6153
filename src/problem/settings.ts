import { parse } from "smol-toml";
import { inputError } from "../errors.js";
import { tokenize } from "./formula/tokens.js";
import type { RunFile } from "./run-file.js";
import { suggest } from "./suggest.js";
import { type Entries, isTable, quote } from "./table.js";
import { SNAPSHOT_KEYS, STEP_KEYS } from "./time.js";

const ALTERNATIVES = new Map<string, readonly string[]>([
  ["time", STEP_KEYS],
  ["output", SNAPSHOT_KEYS],
]);

const ENDS = ["time.end", "fibre.length", "fiber.length"];

function parseToml(text: string): unknown {
  try {
    const { value, ...rest } = parse(`value = ${text}`);
    return Object.keys(rest).length > 0 || value instanceof Date ? undefined : value;
  } catch {
    return undefined;
  }
}

/** Splits at the commas that are outside brackets and quotes. */
export function splitList(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const [piece] of text.matchAll(/"(?:[^"\\]|\\.)*"|'[^']*'|[\s\S]/g)) {
    if ("([{".includes(piece)) depth++;
    if (")]}".includes(piece)) depth--;
    if (piece === "," && depth === 0) items.push("");
    else items[items.length - 1] += piece;
  }
  return items.map((item) => item.trim());
}

/** A TOML value, or else the text itself as a word or formula. */
export function parseValue(text: string): unknown {
  const trimmed = text.trim();
  // TOML would drop all that follows a # in "3 # of 4".
  const value = /^[^"'[{].*#/.test(trimmed) ? undefined : parseToml(trimmed);
  if (value !== undefined) return value;
  // The shell strips the quotes from [0,"2*pi"], so the items of a list may be bare too.
  if (/^\[[^[\]]*\]$/.test(trimmed)) return splitList(trimmed.slice(1, -1)).map(parseValue);
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(trimmed) ? Number(trimmed) : trimmed;
}

/** Reads `grid.intervals=1024`. */
export function parseSetting(setting: string): [string, unknown] {
  const [, key, text] = /^([^=]*)=(.*)$/s.exec(setting) ?? [];
  if (!key?.trim() || !text.trim()) throw inputError(quote(setting), "expected key=value, as in grid.intervals=1024.");
  return [key.trim(), parseValue(text)];
}

function withValue(table: Entries, [name, ...rest]: readonly string[], value: unknown): Entries {
  const inner = Object.hasOwn(table, name) ? table[name] : undefined;
  return { ...table, [name]: rest.length > 0 ? withValue(isTable(inner) ? inner : {}, rest, value) : value };
}

const withoutKeys = (table: Entries, names: readonly string[]): Entries =>
  Object.fromEntries(Object.entries(table).filter(([name]) => !names.includes(name)));

export function mentions(value: unknown, name: string): boolean {
  if (typeof value === "string") return tokenize(value).some(({ text }) => text === name);
  return typeof value === "object" && value !== null && Object.values(value).some((inner) => mentions(inner, name));
}

/** A misspelt parameter would otherwise be added and never used, and the run would silently keep the old value. */
function refuseIdleParameters(before: RunFile, after: RunFile): void {
  const known = isTable(before.parameters) ? Object.keys(before.parameters) : [];
  const formulas = { ...after, title: undefined, output: { ...after.output, file: undefined } };
  for (const name of isTable(after.parameters) ? Object.keys(after.parameters) : []) {
    if (known.includes(name) || mentions(formulas, name)) continue;
    throw inputError(`parameters.${name}`, `the run file neither defines nor uses this name. ${suggest(name, known)}`);
  }
}

/** A copy with some dotted keys set. A key displaces those that it excludes, as `time.dt` does `time.steps`. */
export function withSettings(runFile: RunFile, settings: Readonly<Record<string, unknown>>): RunFile {
  let result: Entries = { ...runFile };
  for (const [key, value] of Object.entries(settings)) {
    const path = key.split(".");
    if (path.length > 3 || path.some((name) => name === "" || name === "__proto__")) {
      throw inputError(quote(key), "this is no key of a run file. Write one like grid.intervals.");
    }
    result = withValue(result, path, value);
    const [home, name] = path;
    for (const [other, end] of ENDS.includes(key) ? ENDS.filter((end) => end !== key).map((end) => end.split(".")) : [])
      if (isTable(result[other]) && value !== undefined) result[other] = withoutKeys(result[other], [end]);
    const alternatives = ALTERNATIVES.get(home) ?? [];
    if (value === undefined || !alternatives.includes(name)) continue;
    const isFixedStep = key === "time.steps" || key === "time.dt";
    const displaced = isFixedStep && !("time.max_step" in settings) ? [...alternatives, "max_step"] : alternatives;
    result[home] = withoutKeys(
      result[home] as Entries,
      displaced.filter((other) => other !== name),
    );
  }
  const changed = result as unknown as RunFile;
  refuseIdleParameters(runFile, changed);
  return changed;
}
