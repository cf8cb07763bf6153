import { systemError } from "../../errors.js";
import { defineCommand } from "../command.js";

export const lfaCommand = defineCommand({
  command: "lfa <file>",
  describe: "Not available yet",
  handler() {
    throw systemError("lfa is not available yet.");
  },
});
