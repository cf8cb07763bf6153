import { type Command, defineCommand } from "../command.js";
import { BACKEND, MPI, parseSettings, RUN_FILE, SET, STOPPING, THREADS, valueFlag } from "../flags.js";
import { followRun } from "../follow-run.js";
import { ranksFor } from "../mpi.js";

function solvingCommand(name: string, describe: string, isGroundState: boolean): Command {
  return defineCommand({
    command: `${name} <file>`,
    describe,
    builder: (yargs) =>
      yargs.positional("file", RUN_FILE).options({
        threads: THREADS,
        backend: BACKEND,
        mpi: { ...MPI, hidden: isGroundState },
        out: valueFlag("The result file (default: output.file)", String),
        set: SET,
        ...STOPPING,
        force: { type: "boolean", describe: "Replace an existing result" },
      }),
    async handler({ file, json, threads, backend, out, set, checkpointEvery, maxTime, force }) {
      await followRun(json, async (observers) => {
        const { runToFile } = await import("../../run/run.js");
        const options = {
          ...observers,
          threads,
          backend,
          out,
          set: await parseSettings(set),
          checkpointEvery,
          maxTime,
          force,
        };
        return runToFile(file, options, isGroundState, await ranksFor(backend));
      });
    },
  });
}

export const runCommand = solvingCommand("run", "Solve a run file and write the result", false);
export const groundStateCommand = solvingCommand(
  "ground-state",
  "Find the ground state of a run file's equation",
  true,
);
