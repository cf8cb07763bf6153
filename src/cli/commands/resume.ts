import { defineCommand } from "../command.js";
import { BACKEND, MPI, parseNumber, RESULT_FILE, STOPPING, THREADS, valueFlag } from "../flags.js";
import { followRun } from "../follow-run.js";
import { ranksFor } from "../mpi.js";

export const resumeCommand = defineCommand({
  command: "resume <file>",
  describe: "Continue a run from its checkpoint, or extend a finished one",
  builder: (yargs) =>
    yargs.positional("file", RESULT_FILE).options({
      threads: THREADS,
      backend: BACKEND,
      mpi: MPI,
      end: valueFlag("A new end time", (text) => parseNumber("--end", text)),
      out: valueFlag("Go on in a new result file, and leave this one as it is", String),
      ...STOPPING,
      force: { type: "boolean", describe: "Replace what an edited result holds past its checkpoint" },
    }),
  async handler({ file, json, threads, backend, end, out, checkpointEvery, maxTime, force }) {
    await followRun(json, async (observers) => {
      const { resumeOn } = await import("../../run/resume.js");
      return resumeOn(await ranksFor(backend), file, {
        ...observers,
        threads,
        backend,
        end,
        out,
        checkpointEvery,
        maxTime,
        force,
      });
    });
  },
});
