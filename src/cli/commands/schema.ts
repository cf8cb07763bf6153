import { defineCommand } from "../command.js";
import { printResult } from "../output.js";

export const schemaCommand = defineCommand({
  command: "schema",
  describe: "Print the JSON Schema of a run file, for an editor",
  async handler() {
    const { runFileSchema } = await import("../schema.js");
    printResult(true, runFileSchema(), () => "");
  },
});
