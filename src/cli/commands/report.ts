import { systemError } from "../../errors.js";
import { defineCommand } from "../command.js";

export const reportCommand = defineCommand({
  command: "report <file>",
  describe: "Not available yet",
  handler() {
    throw systemError("report is not available yet.");
  },
});
