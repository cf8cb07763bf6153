import { type Command, defineCommand } from "../command.js";
import { BACKEND, parseSettings, RUN_FILE, SET, STOPPING, THREADS, valueFlag } from "../flags.js";
import { followRun } from "../follow-run.js";

function solvingCommand(name: string, describe: string, solver: "run" | "groundState"): Command {
  return defineCommand({
    command: `${name} <file>`,
    describe,
    builder: (yargs) =>
      yargs.positional("file", RUN_FILE).options({
        threads: THREADS,
        backend: BACKEND,
        out: valueFlag("The result file (default: output.file)", String),
        set: SET,
        ...STOPPING,
        force: { type: "boolean", describe: "Replace an existing result" },
      }),
    async handler({ file, json, threads, backend, out, set, checkpointEvery, maxTime, force }) {
      await followRun(json, async (observers) => {
        const solve = (await import("../../run/run.js"))[solver];
        return solve(file, {
          ...observers,
          threads,
          backend,
          out,
          set: await parseSettings(set),
          checkpointEvery,
          maxTime,
          force,
        });
      });
    },
  });
}

export const runCommand = solvingCommand("run", "Solve a run file and write the result", "run");
export const groundStateCommand = solvingCommand(
  "ground-state",
  "Find the ground state of a run file's equation",
  "groundState",
);
