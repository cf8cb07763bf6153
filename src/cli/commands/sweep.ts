import { systemError } from "../../errors.js";
import { defineCommand } from "../command.js";

export const sweepCommand = defineCommand({
  command: "sweep <file>",
  describe: "Not available yet",
  handler() {
    throw systemError("sweep is not available yet.");
  },
});
