import { inputError } from "../../errors.js";
import { COLOUR_MAPS } from "../../report/pictures/colour-maps.js";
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

const parsePositions = (flag: string, text: string, example: string): PlotOptions["slice"] =>
  Object.fromEntries(parseByAxis(flag, text, 1, example).map(([axis, [position]]) => [axis, position]));

const parseWindow = (text: string): PlotOptions["window"] =>
  Object.fromEntries(parseByAxis("--window", text, 2, "x=-5:5,y=0:2"));

const parseList = (text: string): string[] => text.split(",").map((word) => word.trim());

function parsePair(flag: string, text: string, separator: RegExp, example: string): [number, number] {
  const parts = text.split(separator);
  if (parts.length !== 2 || parts.includes("")) throw inputError(flag, `write it like ${example}, not "${text}".`);
  return [parseNumber(flag, parts[0]), parseNumber(flag, parts[1])];
}

function parseLabel(text: string): [string, string] {
  const [, name, label] = /^\s*([^=]+?)\s*=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw inputError("--label", `write it like x="Delay (ps)", not "${text}".`);
  return [name, label];
}

export const plotCommand = defineCommand({
  command: "plot <file>",
  describe: "Draw a result as a picture or a movie",
  builder: (yargs) =>
    yargs.positional("file", RESULT_FILE).options({
      out: valueFlag("A .png or .svg, or for a movie a .gif or .mp4 (default: a PNG beside the result)", String),
      quantity: valueFlag(
        "density (default), real, imag, phase or spectrum",
        (text) => text.toLowerCase() as PlotOptions["quantity"],
        ["density", "real", "imag", "phase", "spectrum"],
      ),
      field: valueFlag("One field, or the potential (default: every component)", String),
      diagnostic: valueFlag("Draw diagnostics or observables against time, like energy or left,right", parseList),
      time: valueFlag("Draw the snapshot nearest to this time (default: the last; in 1D, all)", (text) =>
        parseNumber("--time", text),
      ),
      style: valueFlag(
        "Show a line at all times as curves or as a map",
        (text) => text.toLowerCase() as PlotOptions["style"],
        ["curves", "map"],
      ),
      slice: valueFlag("In 3D, the planes to show, like z=0", (text) => parsePositions("--slice", text, "z=0")),
      cut: valueFlag("Hold coordinates fixed, like y=0", (text) => parsePositions("--cut", text, "y=0")),
      project: valueFlag("Integrate along axes, like z or y,z", (text) => parseList(text) as PlotOptions["project"], [
        "x",
        "y",
        "z",
      ]),
      window: valueFlag("The part to show, like x=-5:5,y=0:2 or t=0:1", parseWindow),
      log: { type: "boolean", describe: "A logarithmic scale (default for a spectrum; --no-log turns it off)" },
      range: valueFlag("The ends of the colour scale or the axis, like 0:1", (text) =>
        parsePair("--range", text, /:/, "0:1"),
      ),
      colormap: valueFlag("Like viridis, gray or rdbu; _r after it reverses it", String, COLOUR_MAPS),
      potential: {
        type: "boolean",
        describe: "Draw the potential over the field (default; --no-potential turns it off)",
      },
      size: valueFlag("In pixels, like 1200x800", (text) => parsePair("--size", text, /[x×]/i, "1200x800")),
      title: valueFlag('In place of the run\'s title; "" for none', String),
      label: {
        type: "string",
        array: true,
        requiresArg: true,
        describe: 'In place of one of [labels], like x="Delay (ps)"',
      },
    }),
  async handler({ file, json, label = [], ...options }) {
    const { plot } = await import("../../index.js");
    const saved = await plot(file, { ...options, labels: Object.fromEntries(label.map(parseLabel)) });
    printResult(json, saved, () => `Saved ${saved.output}`);
  },
});
