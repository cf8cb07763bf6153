import { EXIT_CODES, toFailure } from "../errors.js";
import { printEvent, wantsEvents } from "./events.js";
import { widthOf, wrap } from "./layout.js";

export { formatTable, wrap, wrapFormulas } from "./layout.js";

/** Control characters in a user's title or path must not drive the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "?");
}

/** The one thing that a command prints on standard output. */
export function printResult(json: boolean, result: object, asText: () => string): void {
  process.stdout.write(`${json ? JSON.stringify(result, null, 2) : printable(asText())}\n`);
}

/** A line on standard error. */
export function printNote(text: string): void {
  process.stderr.write(`${wrap(printable(text), "  ", widthOf(process.stderr))}\n`);
}

export function printWarning(message: string): void {
  if (wantsEvents) printEvent({ warning: message });
  else printNote(`Warning: ${message}`);
}

/** Reports an error without a stack trace, and sets the exit code. A failed run brings its summary along. */
export function printFailure(error: unknown, json: boolean): void {
  const failure = toFailure(error);
  printNote(`Error: ${failure.message}`);
  const { summary } = Object(error) as { summary?: object };
  if (json) printResult(json, { ...summary, status: "failed", failure }, String);
  process.exitCode = EXIT_CODES[failure.kind];
}

/** "order = 2, first = nonlinear" */
export function formatOptions(options: Readonly<Record<string, string | number>>): string {
  return Object.entries(options)
    .map(([name, value]) => `${name} = ${value}`)
    .join(", ");
}

/** A study's warnings, its table, and the files that it saved. */
export function printStudy<Study extends { warnings: readonly string[]; files: { csv: string; plot: string } }>(
  json: boolean,
  study: Study,
  format: (study: Study) => string,
): void {
  study.warnings.forEach(printWarning);
  printResult(
    json,
    study,
    () => `${format(study)}\n\n${wrap(`Saved ${study.files.csv} and ${study.files.plot}`, "  ")}`,
  );
}
