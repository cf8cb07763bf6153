// The entries of a run file that name a file.
import type { Data, Scope } from "./formula/scope.js";
import { type Spline, splineThrough } from "./formula/spline.js";
import type { ArrayRequest } from "./input/request.js";
import { LIMITS } from "./limits.js";
import type { InputArray, Problem } from "./problem.js";
import { type Entry, isTable, type Table } from "./table.js";

export interface FileReading extends Pick<ArrayRequest, "axes" | "warnings" | "isUnused" | "periodicInterpolator"> {
  scope: Scope;
}

/** On a resume, a checkpoint's arrays stand for the files. */
export type StoredArrays = Readonly<Record<string, InputArray>>;

const FILE_KEYS = ["file", "dataset", "time", "index", "resample"];
const TABLE_KEYS = ["file", "dataset", "outside"];

function keysOf(entry: Entry, known: readonly string[]): Table {
  if (!isTable(entry.value))
    entry.expected(
      `a file, as in { file = ${JSON.stringify(typeof entry.value === "string" ? entry.value : "data.csv")} }`,
    );
  return entry.table(known);
}

export function storedArray(entry: Entry, stored: StoredArrays): InputArray {
  return Object.hasOwn(stored, entry.key)
    ? stored[entry.key]
    : entry.fail("the checkpoint lacks the values of this file.");
}

async function read(table: Table, request: Omit<ArrayRequest, "key" | "file">): Promise<InputArray> {
  const [file, dataset] = [table.at("file").text(), table.optional("dataset")?.text()];
  const { readInputArray } = await import("./input/input-array.js");
  return readInputArray({ ...request, key: table.key, file, dataset });
}

/** Values on the grid. */
export function readFile(
  entry: Entry,
  subject: Pick<ArrayRequest, "name" | "fields" | "isReal">,
  { scope, axes, warnings, isUnused, periodicInterpolator }: FileReading,
): Promise<InputArray> {
  const table = keysOf(entry, FILE_KEYS);
  table.oneOf(["time", "index"]);
  return read(table, {
    ...subject,
    ...{ axes, warnings, isUnused, periodicInterpolator },
    time: table.optional("time")?.number(scope),
    index: table.optional("index")?.whole(scope, -LIMITS.snapshots, LIMITS.snapshots),
    resample: table.optional("resample")?.flag(),
  });
}

/** Tables come first, since constants may use them. `finishData` adds what needs the parameters and the grid. */
export async function readTables(top: Table, seed: number, warnings: string[], stored?: StoredArrays): Promise<Data> {
  const entries = top.at("tables").table();
  const tables: Record<string, Spline> = {};
  for (const name of entries.names) {
    const entry = entries.at(name);
    const keys = keysOf(entry, TABLE_KEYS);
    tables[name] = splineThrough(
      stored ? storedArray(entry, stored) : await read(keys, { name, axes: [], warnings, isTable: true }),
    );
  }
  const inputs = top.at("inputs").table().names;
  return { seed, tables, inputs: Object.fromEntries(inputs.map((name) => [name, undefined])) };
}

export async function finishData(top: Table, data: Data, reading: FileReading, stored?: StoredArrays): Promise<Data> {
  const tables = Object.entries(data.tables).map(([name, spline]) => {
    const outside = top.at("tables").table().at(name).table().optional("outside")?.number(reading.scope);
    return [name, outside === undefined ? spline : { ...spline, outside }];
  });
  const inputs: Record<string, InputArray> = {};
  for (const name of Object.keys(data.inputs)) {
    const entry = top.at("inputs").table().at(name);
    inputs[name] = stored ? storedArray(entry, stored) : await readFile(entry, { name }, reading);
  }
  return { ...data, axes: reading.axes, tables: Object.fromEntries(tables), inputs };
}

export function listsOf({ inputs, tables }: Data): Pick<Problem, "inputs" | "tables"> {
  const byName = <Value>(table: Readonly<Record<string, Value | undefined>>): Value[] =>
    Object.keys(table)
      .sort()
      .flatMap((name) => table[name] ?? []);
  const [arrays, splines] = [byName(inputs), byName(tables)];
  return { ...(arrays.length > 0 && { inputs: arrays }), ...(splines.length > 0 && { tables: splines }) };
}
