import { systemError } from "../../errors.js";
import { defineCommand } from "../command.js";

export const convergeCommand = defineCommand({
  command: "converge <file>",
  describe: "Not available yet",
  handler() {
    throw systemError("converge is not available yet.");
  },
});
