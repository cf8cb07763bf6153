import { systemError } from "../../errors.js";
import { defineCommand } from "../command.js";

export const scaleCommand = defineCommand({
  command: "scale <file>",
  describe: "Not available yet",
  handler() {
    throw systemError("scale is not available yet.");
  },
});
