import type { ConvergeStudy, Refinement } from "../../studies/converge.js";
import { formatDuration } from "../../units.js";
import { defineCommand } from "../command.js";
import { BACKEND, parseCount, parseSettings, RUN_FILE, SET, STUDY_FOLDER, THREADS, valueFlag } from "../flags.js";
import { formatTable, printNote, printStudy } from "../output.js";

function formatConverge({ scheme, refine, reference, expected_order, rows }: ConvergeStudy): string {
  const isExact = reference === "exact";
  const isGround = rows[0].energy !== undefined;
  const table = rows.map((row) => [
    row.intervals.join("x"),
    `${row.steps}${row.tolerance === undefined ? "" : ` (tolerance ${row.tolerance.toExponential(1)})`}`,
    row.error?.toExponential(isExact ? 3 : 1) ?? "unknown",
    ...(isExact ? [row.order?.toFixed(2) ?? ""] : []),
    row.difference?.toExponential(3) ?? "",
    row.difference_order?.toFixed(2) ?? "",
    ...(isGround ? [row.energy?.toPrecision(13) ?? "", row.energy_difference?.toExponential(1) ?? ""] : []),
    formatDuration(row.seconds),
  ]);
  const heading = [
    "intervals",
    isGround ? "iterations" : "steps",
    ...(isExact ? ["error", "order"] : ["estimated error"]),
    "difference",
    "order",
    ...(isGround ? ["energy", "its difference"] : []),
    "time",
  ];
  const expected = expected_order === null ? "" : `; the expected order is ${expected_order}`;
  return `${scheme}, refined in ${refine === "both" ? "space and time" : refine}${expected}\n\n${formatTable([heading, ...table])}`;
}

export const convergeCommand = defineCommand({
  command: "converge <file>",
  describe: "Measure errors and orders by refining the step, the grid or both",
  builder: (yargs) =>
    yargs.positional("file", RUN_FILE).options({
      refine: valueFlag("time, space or both (default: both)", (text) => text.toLowerCase() as Refinement, [
        "time",
        "space",
        "both",
      ]),
      levels: valueFlag("Runs, from the file's own settings on (default: 4)", (text) => parseCount("--levels", text)),
      threads: THREADS,
      backend: BACKEND,
      set: SET,
      out: STUDY_FOLDER,
    }),
  async handler({ file, json, refine = "both", levels, threads, backend, set, out }) {
    const { converge } = await import("../../index.js");
    const study = await converge(file, {
      refine,
      levels,
      threads,
      backend,
      out,
      set: await parseSettings(set),
      onNote: printNote,
    });
    printStudy(json, study, formatConverge);
  },
});
