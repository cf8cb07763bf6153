import type { LfaOptions, LfaStudy } from "../../studies/lfa/lfa.js";
import { defineCommand } from "../command.js";
import { BACKEND, parseCount, parseNumber, STUDY_FOLDER, valueFlag } from "../flags.js";
import { formatTable, printStudy } from "../output.js";

const formatFactor = (factor: number): string => (factor < 1e-3 ? factor.toExponential(1) : factor.toFixed(4));

function formatLfa({ ratio, space, grids, dimensions, rows }: LfaStudy): string {
  const table = formatTable([
    ["a dt/h^2", `${grids}-grid analysis`, ...(dimensions === 2 ? ["measured"] : [])],
    ...rows.map((row) => [
      String(row.ratio),
      formatFactor(row.predicted),
      ...(row.measured === null ? [] : [formatFactor(row.measured)]),
      row.ratio === ratio ? "<- as asked" : "",
    ]),
  ]);
  return `Contraction per V(1,1) cycle, for ${space} differences in ${dimensions}D\n\n${table}`;
}

export const lfaCommand = defineCommand({
  command: "lfa",
  describe: "Predict and measure how fast multigrid converges",
  builder: (yargs) =>
    yargs.options({
      ratio: {
        ...valueFlag("|kinetic| dt / h^2, like 0.8192", (text) => parseNumber("--ratio", text)),
        demandOption: true,
      },
      space: valueFlag("central (default) or compact", (text) => text.toLowerCase() as LfaOptions["space"], [
        "central",
        "compact",
      ]),
      grids: valueFlag("Levels in the analysis, 2 or 3 (default: 3 in 2D, 2 in 3D)", (text) =>
        parseCount("--grids", text),
      ),
      dimensions: valueFlag("2 (default) or 3", (text) => parseCount("--dimensions", text)),
      backend: BACKEND,
      out: STUDY_FOLDER,
    }),
  async handler({ json, ratio, space, grids, dimensions, backend, out }) {
    const { lfa } = await import("../../index.js");
    printStudy(json, await lfa({ ratio, space, grids, dimensions, backend, out }), formatLfa);
  },
});
