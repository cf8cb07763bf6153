import { defineCommand } from "../command.js";
import { RESULT_FILE, valueFlag } from "../flags.js";
import { printResult } from "../output.js";

export const reportCommand = defineCommand({
  command: "report <file>",
  describe: "Write a result up as one HTML page that works offline",
  builder: (yargs) =>
    yargs
      .positional("file", RESULT_FILE)
      .option("out", valueFlag("The page to write (default: beside the result)", String)),
  async handler({ file, json, out }) {
    const { report } = await import("../../index.js");
    const saved = await report(file, { out });
    printResult(json, saved, () => `Saved ${saved.output}`);
  },
});
