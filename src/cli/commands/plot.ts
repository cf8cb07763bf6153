import { inputError } from "../../errors.js";
import type { PlotOptions } from "../../report/plot.js";
import { defineCommand } from "../command.js";
import { parseNumber, RESULT_FILE, valueFlag } from "../flags.js";
import { printResult } from "../output.js";

/** Reads "x=-5:5,y=0:2", with `count` numbers for each axis. */
function parseByAxis(flag: string, text: string, count: number, example: string): [string, number[]][] {
  return text.split(",").map((item) => {
    const [axis, numbers = "", ...rest] = item.split("=");
    const values = numbers.split(":");
    if (!numbers || rest.length > 0 || values.length !== count)
      throw inputError(flag, `write it like ${example}, not "${text}".`);
    return [axis.trim(), values.map((value) => parseNumber(flag, value))];
  });
}

const parseSlice = (text: string): PlotOptions["slice"] =>
  Object.fromEntries(parseByAxis("--slice", text, 1, "z=0").map(([axis, [position]]) => [axis, position]));

const parseWindow = (text: string): PlotOptions["window"] =>
  Object.fromEntries(parseByAxis("--window", text, 2, "x=-5:5,y=0:2"));

export const plotCommand = defineCommand({
  command: "plot <file>",
  describe: "Draw a result as a PNG",
  builder: (yargs) =>
    yargs.positional("file", RESULT_FILE).options({
      out: valueFlag("The PNG to write (default: beside the result)", String),
      quantity: valueFlag(
        "density (default), phase or spectrum",
        (text) => text.toLowerCase() as PlotOptions["quantity"],
      ),
      field: valueFlag("One field (default: every component)", String),
      time: valueFlag("Draw the snapshot nearest to this time (default: the last; in 1D, all)", (text) =>
        parseNumber("--time", text),
      ),
      slice: valueFlag("In 3D, the planes to show, like z=0", parseSlice),
      window: valueFlag("The part to show, like x=-5:5,y=0:2", parseWindow),
      log: { type: "boolean", describe: "A logarithmic scale (default for a spectrum; --no-log turns it off)" },
    }),
  async handler({ file, json, out, quantity, field, time, slice, window, log }) {
    const { plot } = await import("../../index.js");
    const saved = await plot(file, { out, quantity, field, time, slice, window, log });
    printResult(json, saved, () => `Saved ${saved.output}`);
  },
});
