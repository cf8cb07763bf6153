import { systemError } from "../../errors.js";
import { defineCommand } from "../command.js";

export const compareCommand = defineCommand({
  command: "compare <file>",
  describe: "Not available yet",
  handler() {
    throw systemError("compare is not available yet.");
  },
});
