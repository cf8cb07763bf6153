import { existsSync, statSync } from "node:fs";
import { checkpointPath } from "../../storage/paths.js";
import type { Result } from "../../storage/read-result.js";
import { realPath } from "../../storage/real-path.js";
import { formatBytes, formatDuration, formatNumber } from "../../units.js";
import { defineCommand } from "../command.js";
import { RESULT_FILE } from "../flags.js";
import { formatTable, printResult, wrap, wrapFormulas } from "../output.js";

interface Info {
  file: string;
  bytes: number;
  status: string;
  attributes: Result["attributes"];
  axes: { name: string; points: number; first: number; last: number }[];
  fields: Result["fields"];
  snapshots: number;
  times: number[];
  diagnostics: Record<string, { initial: number; final: number }>;
  diagnostic_rows: number;
  resumable: boolean;
}

function infoOf(file: string, { attributes, axes, fields, times, diagnostics }: Result): Info {
  const series = Object.entries(diagnostics).filter(([name, values]) => name !== "t" && values.length > 0);
  return {
    file,
    bytes: statSync(realPath(file)).size,
    status: String(attributes.status),
    attributes,
    axes: axes.map(({ name, coordinates: { length }, coordinates }) => ({
      name,
      points: length,
      first: coordinates[0],
      last: coordinates[length - 1],
    })),
    fields,
    snapshots: times.length,
    times: [...times],
    diagnostics: Object.fromEntries(
      series.map(([name, values]) => [name, { initial: values[0], final: values[values.length - 1] }]),
    ),
    diagnostic_rows: diagnostics.t?.length ?? 0,
    resumable: existsSync(checkpointPath(file)),
  };
}

function formatInfo({ file, bytes, status, attributes, axes, fields, times, diagnostics, resumable }: Info): string {
  const { title, equation, scheme, threads, seconds_total, warnings, failure, psigrid_version } = attributes;
  const range = (first: number, last: number): string => `from ${formatNumber(first, 8)} to ${formatNumber(last, 8)}`;
  const rows = [
    ["file", `${file} (${formatBytes(bytes)}, psigrid ${psigrid_version})`],
    [
      "status",
      `${status === "running" ? "running, or killed" : status}, ${resumable ? "with" : "without"} a checkpoint`,
    ],
    ["method", `${scheme}, threads: ${threads}${seconds_total ? `, ${formatDuration(Number(seconds_total))}` : ""}`],
    ["fields", fields.map(({ name, complex }) => `${name} (${complex ? "complex" : "real"})`).join(", ")],
    ...axes.map(({ name, points, first, last }) => [name, `${points} points ${range(first, last)}`]),
    [
      "t",
      times.length > 0 ? `${times.length} snapshots ${range(times[0], times[times.length - 1])}` : "no snapshot yet",
    ],
    ...Object.entries(diagnostics).map(([name, { initial, final }]) => [
      name,
      `${formatNumber(initial, 10)} -> ${formatNumber(final, 10)}`,
    ]),
  ];
  const notes = String(warnings ?? "")
    .split("\n")
    .filter(Boolean)
    .map((warning) => `Warning: ${warning}`);
  if (failure) notes.push(`Error: ${failure}`);
  return [
    wrap(String(title ?? "")),
    wrapFormulas(String(equation ?? "")),
    formatTable(rows),
    wrap(notes.join("\n"), "  "),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export const infoCommand = defineCommand({
  command: "info <file>",
  describe: "Describe a result file",
  builder: (yargs) => yargs.positional("file", RESULT_FILE),
  async handler({ file, json }) {
    const { openResult } = await import("../../index.js");
    const result = await openResult(file);
    const info = infoOf(file, result);
    result.close();
    printResult(json, info, () => formatInfo(info));
  },
});
