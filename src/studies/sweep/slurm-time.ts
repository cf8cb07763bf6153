// When a task stops, ahead of its time limit.
import { inputError } from "../../errors.js";
import { callSlurm } from "./slurm-commands.js";

/** Seconds for the last step and the checkpoint: a tenth of the limit, within these bounds. */
const WARNING_SECONDS = { least: 60, most: 600, unknownLimit: 300 };
/** But no more than this share of the limit. */
const MOST_MARGIN = 1 / 3;
/** Slurm may warn this much earlier than it was asked to. */
const EARLY_SECONDS = 60;
const ANSWER_MILLISECONDS = 5000;

/** In seconds. Slurm reads a lone number as minutes, and the first number after a day as hours. */
function parseTime(text: string): number {
  if (/^(unlimited|infinite)$/i.test(text)) return Infinity;
  const [matched, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(text) ?? [];
  if (!matched) throw inputError("--time", `"${text}" is not a time limit. Write it like 12:00:00, 2-00 or 12h.`);
  const parts = clock.split(":").map(Number);
  const [hours, minutes = 0, seconds = 0] = days !== undefined || parts.length === 3 ? parts : [0, ...parts];
  return ((Number(days ?? 0) * 24 + hours) * 60 + minutes) * 60 + seconds;
}

export function warningSeconds(time: string | undefined): number {
  const { least, most, unknownLimit } = WARNING_SECONDS;
  if (time === undefined) return unknownLimit;
  // Slurm rounds a limit up to minutes, and takes 0 for none.
  const limit = 60 * Math.ceil(parseTime(time) / 60) || Infinity;
  return Math.round(Math.min(most, MOST_MARGIN * limit, Math.max(least, limit / 10)));
}

/** How long a task that has been warned should work on. Under a short limit, the warning may come as soon as it starts. */
export async function secondsAfterWarning(task: string): Promise<number> {
  try {
    const words = ["--noheader", "--all", `--jobs=${task}`, "--format=%l %L"];
    const answer = await callSlurm("squeue", words, { timeout: ANSWER_MILLISECONDS });
    const [limit, left] = answer.split(" ").map(parseTime);
    // Any earlier, the signal is a user's or a preemption's.
    const isOfLimit = left <= WARNING_SECONDS.unknownLimit + EARLY_SECONDS;
    return isOfLimit ? Math.max(0, left - MOST_MARGIN * limit) : 0;
  } catch {
    return 0;
  }
}
