import type { Check } from "../../run/check.js";
import { formatBytes, formatNumber } from "../../units.js";
import { defineCommand } from "../command.js";
import { BACKEND, parseCount, parseSettings, RUN_FILE, SET, THREADS, valueFlag } from "../flags.js";
import { formatOptions, formatTable, printResult, printWarning, wrapFormulas } from "../output.js";

function formatTime(time: Check["time"]): string {
  if (!time) return 'none: this file is for "psigrid ground-state"';
  const { start, end, steps, dt, tolerance, max_step } = time;
  const bound = max_step === undefined ? "" : ` of at most ${formatNumber(max_step, 6)}`;
  const pace =
    dt === undefined ? `adaptive steps${bound}, tolerance ${tolerance}` : `${steps} steps of ${formatNumber(dt, 6)}`;
  return `${formatNumber(start, 8)} to ${formatNumber(end, 8)} in ${pace}`;
}

function formatMemory({ memory_bytes, ranks = 1, other_rank_memory_bytes = 0 }: Check): string {
  const others = ranks > 1 ? ` on rank 0, and ${formatBytes(other_rank_memory_bytes)} on each other rank` : "";
  return formatBytes(memory_bytes) + others;
}

function formatCheck(check: Check & { plot?: string }): string {
  const options = formatOptions(check.method);
  const rows = [
    ...check.grid.map(({ name, from, to, intervals, spacing, boundary }) => [
      name,
      `${formatNumber(from, 8)} to ${formatNumber(to, 8)} in ${intervals} intervals of ${formatNumber(spacing, 6)}, ${boundary}`,
    ]),
    ["t", formatTime(check.time)],
    ["method", `${check.scheme}${options && ` (${options})`}`],
    ["threads", `${check.threads}${check.ranks ? ` on each of ${check.ranks} ranks` : ""}`],
    ["back end", check.backend],
    ["memory", formatMemory(check)],
    ["disk", `${formatBytes(check.disk_bytes)} for ${check.snapshots} snapshots and the checkpoint`],
    ["result", check.output],
    ...(check.plot ? [["picture", check.plot]] : []),
  ];
  return [...[check.title, check.equation, check.initial].map((text) => wrapFormulas(text)), formatTable(rows)]
    .filter(Boolean)
    .join("\n\n");
}

export const checkCommand = defineCommand({
  command: "check <file>",
  describe: "Show the equation as understood, the method, and the memory and disk needed",
  builder: (yargs) =>
    yargs.positional("file", RUN_FILE).options({
      threads: THREADS,
      backend: BACKEND,
      out: valueFlag("The result file", String),
      set: SET,
      ranks: valueFlag("Give the memory of each rank, for a run with --mpi on so many", (text) =>
        parseCount("--ranks", text),
      ),
      plot: valueFlag("Draw the potential and the initial field, as a .png or .svg", String),
    }),
  async handler({ file, json, threads, backend, out, set, plot, ranks }) {
    const { check } = await import("../../index.js");
    const result = await check(file, { threads, backend, out, plot, ranks, set: await parseSettings(set) });
    result.warnings.forEach(printWarning);
    printResult(json, result, () => formatCheck(result));
  },
});
