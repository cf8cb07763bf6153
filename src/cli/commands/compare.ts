import { shellQuote, usersShell } from "../../shell.js";
import type { CompareRow, CompareStudy } from "../../studies/compare/compare.js";
import { formatDuration } from "../../units.js";
import { defineCommand } from "../command.js";
import {
  BACKEND,
  parseDuration,
  parseNumber,
  parseSettings,
  RUN_FILE,
  SET,
  STUDY_FOLDER,
  THREADS,
  valueFlag,
} from "../flags.js";
import { formatTable, printNote, printStudy, wrap } from "../output.js";

/** Numbers, words and lists of numbers are written alike in JSON and TOML. */
const assignments = (table: object): string[] =>
  Object.entries(table).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);

function readyToPaste({ intervals, steps, settings }: CompareRow, command: readonly string[]): string {
  const method = assignments(settings?.method as object);
  // The shells of Windows do not agree on how to pass a double quote, and TOML takes either kind.
  const inline = method.join(", ").replaceAll('"', usersShell() === "posix" ? '"' : "'");
  const flags = [`grid.intervals=[${intervals}]`, `time.steps=${steps}`, `method={${inline}}`];
  return [
    "The fastest settings, for the run file:",
    ["[grid]", ...assignments({ intervals }), "[time]", ...assignments({ steps }), "[method]", ...method].join("\n"),
    "or as a command:",
    [...command, ...flags.flatMap((flag) => ["--set", flag])].map((word) => shellQuote(word)).join(" "),
  ].join("\n\n");
}

function formatCompare({ target, reference, rows }: CompareStudy, command: readonly string[]): string {
  const table = rows.map((row, index) => [
    row.reached ? String(index + 1) : "-",
    `${row.scheme} ${row.label}`,
    row.intervals?.join("x") ?? "",
    String(row.steps ?? ""),
    row.error?.toExponential(2) ?? "",
    row.seconds === null ? "" : formatDuration(row.seconds),
    row.note ?? (row.reached ? (row.search_finished ? "" : "search cut short") : "not reached"),
  ]);
  return [
    wrap(
      `Cheapest settings for an error of ${target}, against ${reference === "exact" ? "the exact solution" : "a computed reference"}`,
    ),
    formatTable([["rank", "method", "intervals", "steps", "error", "time"], ...table]),
    ...(rows[0]?.reached ? [readyToPaste(rows[0], command)] : []),
  ].join("\n\n");
}

export const compareCommand = defineCommand({
  command: "compare <file>",
  describe: "Find the fastest scheme, grid and step that reach an error",
  builder: (yargs) =>
    yargs.positional("file", RUN_FILE).options({
      error: {
        ...valueFlag("The largest error allowed at the end", (text) => parseNumber("--error", text)),
        demandOption: true,
      },
      budget: valueFlag("Time for the whole search, like 30s or 10m (default: 1m)", (text) =>
        parseDuration("--budget", text),
      ),
      threads: THREADS,
      backend: BACKEND,
      set: SET,
      out: STUDY_FOLDER,
    }),
  async handler({ file, json, error, budget, threads, backend, set = [], out }) {
    const { compare } = await import("../../index.js");
    const study = await compare(file, {
      error,
      budget,
      threads,
      backend,
      out,
      set: await parseSettings(set),
      onNote: printNote,
    });
    const command = ["psigrid", "run", file, ...set.flatMap((setting) => ["--set", setting])];
    printStudy(json, study, () => formatCompare(study, command));
  },
});
