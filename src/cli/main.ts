import { createRequire } from "node:module";
import type { Argv } from "yargs";
import { inputError, PsigridError } from "../errors.js";
import { VERSION } from "../installation.js";
import { suggest } from "../problem/suggest.js";
import { startWriterEarly } from "../storage/writer-start.js";
import { relaunchUnderAddressLimit } from "../system/relaunch.js";
import { COMMANDS } from "./commands/index.js";
import { printFailure } from "./output.js";

const words = process.argv.slice(2);
const commandNames = COMMANDS.map(({ command }) => String(command).split(" ")[0]);
const commandName = words.find((word) => !word.startsWith("-"));

/** yargs names the fault; this adds the fix. */
function usageError(message: string, flags: string[]): Error {
  if (commandName === undefined) return inputError("psigrid", 'a command is missing. "psigrid --help" lists them.');
  if (!commandNames.includes(commandName)) {
    return inputError(commandName, `there is no such command. ${suggest(commandName, commandNames)}`);
  }
  // A flag's own parser has said it all, but yargs keeps only the text.
  if (message.startsWith("--")) return new PsigridError("input", message);
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1];
  const flag = words
    .map((word) => word.split("=")[0])
    .find((word) => word === `--${unknown}` || word === `-${unknown}`);
  if (flag)
    return inputError(
      flag,
      `${commandName} has no such option. ${suggest(
        flag,
        flags.map((name) => `--${name}`),
      )}`,
    );
  const cause = message.replace(/^Not enough non-option arguments.*/, "the file is missing").replace(/\s*\n\s*/g, " ");
  return inputError(commandName, `${cause}. See "psigrid ${commandName} --help".`);
}

export async function main({ solves }: { solves: boolean }): Promise<void> {
  await relaunchUnderAddressLimit();
  // Loading HDF5 is the longest part of a short run, so it begins before anything else is loaded.
  if (solves) startWriterEarly();
  // A closed terminal or pipe must not end a long run.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

  // Its CommonJS form loads in half the time.
  const yargs: (words: string[]) => Argv = createRequire(import.meta.url)("yargs/yargs");

  const parser = yargs(words);
  try {
    await parser
      .scriptName("psigrid")
      .usage("psigrid solves Schrödinger-type equations on threads and SIMD.\n\nUsage: psigrid <command> [options]")
      .locale("en")
      .parserConfiguration({ "greedy-arrays": false, "dot-notation": false, "parse-positional-numbers": false })
      .option("json", { type: "boolean", default: false, describe: "Print one JSON object on standard output" })
      .command(COMMANDS)
      .demandCommand(1)
      .strict()
      .version(VERSION)
      .alias("help", "h")
      .wrap(Math.min(110, process.stdout.columns ?? 110))
      .epilogue('To begin: "psigrid examples" lists run files to start from.')
      .fail((message: string | null, error: Error | undefined) => {
        if (message === null || error?.name === "PsigridError") throw error;
        const { key } = (parser as unknown as { getOptions(): { key: object } }).getOptions();
        throw usageError(
          message,
          Object.keys(key).filter((name) => name.length > 1 && name !== "file"),
        );
      })
      .parseAsync();
  } catch (error) {
    printFailure(error, words.includes("--json") || words.includes("--json=true"));
  }
}
