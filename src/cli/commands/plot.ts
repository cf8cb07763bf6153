import { systemError } from "../../errors.js";
import { defineCommand } from "../command.js";

export const plotCommand = defineCommand({
  command: "plot <file>",
  describe: "Not available yet",
  handler() {
    throw systemError("plot is not available yet.");
  },
});
