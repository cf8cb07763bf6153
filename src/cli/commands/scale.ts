import { describeMachine } from "../../studies/machine.js";
import type { ScaleStudy } from "../../studies/scale.js";
import { formatDuration } from "../../units.js";
import { defineCommand } from "../command.js";
import { BACKEND, parseCount, parseSettings, RUN_FILE, SET, STUDY_FOLDER, valueFlag } from "../flags.js";
import { formatTable, printNote, printStudy, wrap } from "../output.js";

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function formatScale(study: ScaleStudy): string {
  const { mode, scheme, backend, machine, steps, warm_up_steps, repeats, rows, identical } = study;
  const phases = [...new Set(rows.flatMap((row) => Object.keys(row.phases)))];
  const times = rows.map((row) => [
    `${row.threads}${row.oversubscribed ? " (over the cores)" : ""}`,
    row.intervals.join("x"),
    formatDuration(row.seconds_per_step),
    percent(row.spread),
    row.speedup.toFixed(2),
    percent(row.efficiency),
    row.serial_fraction?.toFixed(3) ?? "",
    row.points_per_second.toExponential(2),
  ]);
  const shares = rows.map((row) => [
    String(row.threads),
    ...phases.map((name) => percent(row.phases[name] ?? 0)),
    percent(row.waiting),
  ]);
  return [
    wrap(
      `${mode === "weak" ? "Weak" : "Strong"} scaling of ${scheme} on ${backend}: medians of ${repeats} times ${steps} steps, each after ${warm_up_steps} of warm-up\n${describeMachine(machine)}`,
    ),
    formatTable([
      ["threads", "intervals", "per step", "spread", "speed-up", "efficiency", "serial fraction", "points/s"],
      ...times,
    ]),
    formatTable([["threads", ...phases, "waiting at barriers"], ...shares]),
    identical ? "All thread counts gave identical fields." : "The thread counts gave DIFFERENT fields.",
  ].join("\n\n");
}

export const scaleCommand = defineCommand({
  command: "scale <file>",
  describe: "Time a run on several numbers of threads",
  builder: (yargs) =>
    yargs.positional("file", RUN_FILE).options({
      threads: valueFlag("The counts, like 1,2,4 (default: powers of two up to the cores)", (text) =>
        text.split(",").map((count) => parseCount("--threads", count)),
      ),
      backend: BACKEND,
      weak: { type: "boolean", describe: "Lengthen the last axis with the threads" },
      repeats: valueFlag("Timings per count (default: 3)", (text) => parseCount("--repeats", text)),
      steps: valueFlag("Steps per timing (default: about a second's worth)", (text) => parseCount("--steps", text)),
      set: SET,
      out: STUDY_FOLDER,
    }),
  async handler({ file, json, threads, backend, weak, repeats, steps, set, out }) {
    const { scale } = await import("../../index.js");
    const study = await scale(file, {
      threads,
      backend,
      weak,
      repeats,
      steps,
      out,
      set: await parseSettings(set),
      onNote: printNote,
    });
    printStudy(json, study, formatScale);
    if (!study.identical) process.exitCode = 3;
  },
});
