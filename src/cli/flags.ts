// Flags that several commands share. Values arrive as text, so that a bad one can be quoted back.
import { BACKENDS, type BackendChoice } from "../backend/backend.js";
import { inputError } from "../errors.js";

const SECONDS_PER_UNIT: Record<string, number> = { ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86400 };

/** A flag with one value. If it is repeated, the last one counts. A shell offers `words` for it. */
export function valueFlag<Value>(
  describe: string,
  parse: (text: string) => Value,
  words?: readonly string[],
): {
  type: "string";
  requiresArg: true;
  describe: string;
  words?: readonly string[];
  coerce(given: string | string[]): Value;
} {
  return {
    type: "string",
    requiresArg: true,
    describe,
    words,
    coerce: (given) => parse(String([given].flat().at(-1))),
  };
}

export function parseNumber(flag: string, text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw inputError(flag, `"${text}" is not a number. Write it like 2.5 or 1e-3.`);
}

export function parseCount(flag: string, text: string): number {
  if (/^\d+$/.test(text.trim()) && Number(text) > 0) return Number(text);
  throw inputError(flag, `"${text}" is not a positive whole number.`);
}

/** In seconds. */
export function parseDuration(flag: string, text: string): number {
  const part = /(\d+\.?\d*|\.\d+)\s*(ms|min|s|m|h|d)\s*/g;
  const typed = text.trim().toLowerCase();
  const seconds = [...typed.matchAll(part)].reduce(
    (sum, [, count, unit]) => sum + Number(count) * SECONDS_PER_UNIT[unit],
    0,
  );
  if (seconds > 0 && typed.replace(part, "") === "") return seconds;
  throw inputError(
    flag,
    `"${text}" is not a length of time. Write a positive number with its unit, like 0.5s, 10m, 2h or 3d.`,
  );
}

export const JSON_FLAG = {
  type: "boolean",
  default: false,
  describe: "Print one JSON object on standard output",
} as const;

export const RUN_FILE = { type: "string", demandOption: true, describe: "A run file, in TOML or JSON" } as const;
export const RESULT_FILE = { type: "string", demandOption: true, describe: "A result file (.h5)" } as const;

export const THREADS = valueFlag("Worker threads (default: as many as help)", (text) => parseCount("--threads", text));

export const BACKEND = valueFlag(
  `The kernels: ${["auto", ...BACKENDS].join(", ")} (default: PSIGRID_BACKEND, or auto)`,
  (text) => text as BackendChoice,
  ["auto", ...BACKENDS],
);

export const MPI = {
  type: "boolean",
  describe: "Divide the grid among the ranks that mpirun or srun has started",
} as const;

export const SET = {
  type: "string",
  array: true,
  requiresArg: true,
  describe: "Change a key of the run file, as in --set grid.intervals=1024",
} as const;

export const STUDY_FOLDER = valueFlag("The folder for the CSV file and the plot (default: output)", String);

export const STOPPING = {
  "checkpoint-every": valueFlag("Time between checkpoints, like 0.5s, 10m or 2h (default: 10m)", (text) =>
    parseDuration("--checkpoint-every", text),
  ),
  "max-time": valueFlag("Stop with a checkpoint after this long", (text) => parseDuration("--max-time", text)),
};

/** The values of `--set`, as the library takes them. */
export async function parseSettings(texts: readonly string[] = []): Promise<Record<string, unknown>> {
  const { parseSetting } = await import("../problem/settings.js");
  return Object.fromEntries(texts.map(parseSetting));
}
