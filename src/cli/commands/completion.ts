import { basename } from "node:path";
import { inputError } from "../../errors.js";
import { type Command, defineCommand } from "../command.js";
import { printResult } from "../output.js";

const WRITERS = {
  bash: async () => (await import("../completion/bash.js")).bashScript,
  zsh: async () => (await import("../completion/zsh.js")).zshScript,
  fish: async () => (await import("../completion/fish.js")).fishScript,
};
const SHELLS = Object.keys(WRITERS) as (keyof typeof WRITERS)[];
const SHELL = {
  type: "string",
  describe: "bash, zsh or fish (default: that of SHELL, or bash)",
  words: SHELLS,
} as const;

export function completionCommand(commands: () => readonly Command[]): Command {
  return defineCommand({
    command: "completion [shell]",
    describe: "Print a script with which the shell completes commands and flags",
    builder: (yargs) => yargs.positional("shell", SHELL),
    async handler({ shell: asked, json }) {
      const named = SHELLS.find((name) => name === (asked?.toLowerCase() ?? basename(process.env.SHELL ?? "")));
      if (!named && asked !== undefined)
        throw inputError(asked, `there is no script for this shell. Choose one of ${SHELLS.join(", ")}.`);
      const shell = named ?? "bash";
      const { completionsOf } = await import("../completion/commands.js");
      const script = (await WRITERS[shell]())(commands().map(completionsOf));
      printResult(json, { shell, script }, () => script);
    },
  });
}
