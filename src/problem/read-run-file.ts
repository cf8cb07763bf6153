import { dirname, extname, parse as parsePath } from "node:path";
import { parse, TomlError } from "smol-toml";
import { inputError, messageOf } from "../errors.js";
import { absolutePath } from "../storage/real-path.js";
import { isInputFile } from "./component-terms.js";
import { LIMITS } from "./limits.js";
import type { RunFile } from "./run-file.js";
import { type Entries, isTable } from "./table.js";
import { LOST_LETTER, readTextFile } from "./text-file.js";

const DEEPEST_NESTING = 16;

/** Slips that TOML refuses, by the look of the line. The first that matches is offered. */
const TOML_HINTS: readonly (readonly [RegExp, string])[] = [
  [/\ufffd/, "This line has letters in a legacy code page. Save the file as UTF-8."],
  [/[“”„‘’]/, 'Use straight quotes ("), not curly ones.'],
  [/=\s*"[^"]*\\/, "A backslash needs single quotes, as in 'data\\state.h5'."],
  [/=\s*[-+]?\d+,\d/, "Decimals take a point, as in 1.5, and a list takes brackets, as in [1, 5]."],
  [/=[^"']*(?<![\w.])(\.\d|\d+\.(?!\d))/, "A number needs a digit on each side of its point, as in 0.5 or 5.0."],
  [/=\s*[^\s"'][^"']*$/, 'Put a formula or a word in quotes, as in "2*pi".'],
  [/^```/, "Remove the fence that came with the pasted text."],
  [/^[^=]*:/, "Write key = value."],
  [/^\s*(\/\/|%|;)/, "A comment starts with #."],
];

/** What text pasted from a page or a paper brings along, and TOML refuses. Strings and comments stay as they are. */
function withPlainSigns(text: string): string {
  if (!/[−\u200b]|[^\P{Zs} ]/u.test(text)) return text;
  const stringsAndSigns = /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|(−)|([\p{Zs}\u200b])/gu;
  return text.replace(stringsAndSigns, (kept, minus, space) => (minus ? "-" : space ? " " : kept));
}

/** TOML takes only ASCII letters in a bare key. The key may be a part of a dotted one, or stand in an inline table. */
function adviseQuotingName(line: string): string | undefined {
  const bare = line.replace(/"[^"]*"|'[^']*'/g, '""');
  const keys = bare.matchAll(/(?<=^|[{,.])\s*([\p{L}\p{M}\p{N}_]+)\s*(?=\.[^=]*=|=)/gu);
  const name = Array.from(keys, ([, key]) => key).find((key) => /[^\p{ASCII}]/u.test(key));
  return name && `Put a name with such letters in quotes, as in "${name}" = 2.`;
}

function hintFor(line: string, reason: string): string | undefined {
  if (reason.includes("redefine")) return "A key or a [table] may appear only once.";
  const code = line.replace(/#[^"']*$/, "");
  return adviseQuotingName(code) ?? TOML_HINTS.find(([pattern]) => pattern.test(code))?.[1];
}

function parseToml(path: string, text: string): unknown {
  try {
    return parse(withPlainSigns(text), { maxDepth: DEEPEST_NESTING });
  } catch (error) {
    if (!(error instanceof TomlError)) throw inputError(path, `this is not valid TOML: ${messageOf(error)}.`);
    const reason = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const line = (text.split("\n")[error.line - 1] ?? "").slice(0, 120).replace(/\p{C}/gu, " ");
    const hint = hintFor(line, reason);
    throw inputError(`${path}, line ${error.line}`, `${reason}.${hint ? ` ${hint}` : ""}\n    ${line}`);
  }
}

const placeOf = (path: string, text: string, position: number): string =>
  `${path}, line ${text.slice(0, position).split("\n").length}`;

/** JSON.parse would silently keep the last value of a repeated key. */
function refuseRepeatedKeys(path: string, json: string): void {
  const open: Set<string>[] = [];
  for (const { 0: piece, 1: name, 2: colon, index } of json.matchAll(/("(?:[^"\\]|\\.)*")(\s*:)?|[{}]/g)) {
    if (piece === "{") open.push(new Set());
    if (piece === "}") open.pop();
    if (!colon) continue;
    if (open.at(-1)?.has(name)) throw inputError(placeOf(path, json, index), `${name} appears twice. Keep one.`);
    open.at(-1)?.add(name);
  }
}

function parseJson(path: string, text: string): unknown {
  let content: unknown;
  try {
    content = JSON.parse(withPlainSigns(text));
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const place = position ? placeOf(path, text, Number(position)) : path;
    throw inputError(place, `this is not valid JSON: ${messageOf(error).replace(/\s+/g, " ")}.`);
  }
  refuseRepeatedKeys(path, text);
  return content;
}

/** Refuses nesting that no run file has, and values whose letters were lost in decoding and matter. */
function checkValues(path: string, key: string, value: unknown, depth = 0): void {
  if (depth > DEEPEST_NESTING) throw inputError(path, `tables are nested more than ${DEEPEST_NESTING} deep.`);
  if (typeof value === "string" && value.includes(LOST_LETTER) && key !== "title") {
    throw inputError(path, `${key} has letters in a legacy code page. Save the file as UTF-8.`);
  }
  if (typeof value !== "object" || value === null) return;
  for (const [name, inner] of Object.entries(value)) checkValues(path, key ? `${key}.${name}` : name, inner, depth + 1);
}

export function anchorInputPaths(
  { initial, inputs, tables, equation }: Entries,
  anchor: (file: string) => string,
): void {
  const valuesOf = (table: unknown): unknown[] => (isTable(table) ? Object.values(table) : []);
  const { potential, components } = isTable(equation) ? equation : ({} as Entries);
  const isOneFile = isInputFile(potential, Array.isArray(components) ? components : []);
  const sources = [...[initial, inputs, tables].flatMap(valuesOf), ...(isOneFile ? [potential] : valuesOf(potential))];
  for (const source of sources) {
    if (isTable(source) && typeof source.file === "string") source.file = anchor(source.file);
  }
}

/** Reads TOML or JSON, makes input paths absolute and fills in `output.file`. `resolveProblem` checks the rest. */
export function readRunFile(path: string): RunFile {
  const text = readTextFile(path, path, LIMITS.runFileBytes);
  const isJson = extname(path).toLowerCase() === ".json" || text.trimStart().startsWith("{");
  const content = isJson ? parseJson(path, text) : parseToml(path, text);
  if (!isTable(content) || Object.keys(content).length === 0) {
    throw inputError(path, "this holds no run. `psigrid examples` lists run files to start from.");
  }
  checkValues(path, "", content);
  anchorInputPaths(content, (file) => absolutePath(file, dirname(path)));
  content.output ??= {};
  if (isTable(content.output)) content.output.file ??= `output/${parsePath(path).name}.h5`;
  return content as unknown as RunFile;
}
