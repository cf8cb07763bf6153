import { EXIT_CODES, inputError, STOPPED_BY_MAX_TIME } from "../../errors.js";
import { defineCommand } from "../command.js";
import { BACKEND, parseCount, parseDuration, parseSettings, RUN_FILE, SET, STOPPING, valueFlag } from "../flags.js";
import { printResult, printWarning } from "../output.js";
import { catchSignals } from "../signals.js";

const listFlag = (describe: string) => ({ type: "string", array: true, requiresArg: true, describe }) as const;

export const sweepCommand = defineCommand({
  command: "sweep <file>",
  describe: "Run every combination of some values, here or on Slurm",
  builder: (yargs) =>
    yargs.positional("file", RUN_FILE).options({
      vary: listFlag("A key and its values, as in parameters.g=10,20,50 or =linspace(0,2,5), or seed=1..100"),
      figure: valueFlag("The column of index.csv to draw, or the name of an observable", String),
      set: SET,
      out: valueFlag("The folder for the results and the index (default: output/<name>-sweep)", String),
      threads: valueFlag("Threads of each point (default: a share of the cores)", (text) =>
        parseCount("--threads", text),
      ),
      backend: BACKEND,
      jobs: valueFlag("The most points that run at once", (text) => parseCount("--jobs", text)),
      ...STOPPING,
      force: { type: "boolean", describe: "Delete the points' results and start afresh" },
      slurm: { type: "boolean", describe: "Submit the points as a Slurm job array" },
      partition: valueFlag("Slurm: the partition", String),
      time: valueFlag("Slurm: the time limit of each task, like 12:00:00 or 12h", parseTimeLimit),
      "slurm-option": listFlag("Slurm: an option for sbatch, as in --slurm-option=--mem=4G"),
      "dry-run": { type: "boolean", describe: "Slurm: print the script, and submit nothing" },
    }),
  async handler({ file, json, vary, set, slurm, partition, time, slurmOption, dryRun, ...flags }) {
    const { out, figure, threads, backend, jobs, checkpointEvery, maxTime, force } = flags;
    const slurmFlags = { "--partition": partition, "--time": time, "--slurm-option": slurmOption, "--dry-run": dryRun };
    const stray = Object.entries(slurmFlags).find(([, value]) => value && !slurm)?.[0];
    if (stray) throw inputError(stray, "this is an option for Slurm. Add --slurm, or leave it out.");

    const interruption = catchSignals("Stopping each point after its step, with a checkpoint.");
    const { sweep } = await import("../../index.js");
    const { formatSweep, pointPrinter } = await import("../format-sweep.js");
    const { parseVariations } = await import("../../studies/sweep/ranges.js");
    const lists = parseVariations(vary);
    const result = await sweep(file, {
      ...{ out, figure, threads, backend, jobs, checkpointEvery, maxTime, force },
      vary: lists,
      set: await parseSettings(set),
      slurm: slurm ? { partition, time, options: slurmOption, dryRun } : undefined,
      signal: interruption.signal,
      onWarning: printWarning,
      onPoint: pointPrinter(lists),
    });
    printResult(json, result, () => result.script?.trimEnd() ?? formatSweep(result));
    if (result.status === "stopped") process.exitCode = interruption.exitCode ?? STOPPED_BY_MAX_TIME;
    const failure = result.points.find((point) => point.failure)?.failure;
    if (result.status === "failed" && failure) process.exitCode = EXIT_CODES[failure.kind];
  },
});

/** Slurm's own forms pass as they are; one with a unit becomes minutes. */
function parseTimeLimit(text: string): string {
  return /^[\d.].*[a-z]$/i.test(text) ? String(Math.ceil(parseDuration("--time", text) / 60)) : text;
}
