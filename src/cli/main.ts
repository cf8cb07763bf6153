import { createRequire } from "node:module";
import type { Argv } from "yargs";
import { inputError, PsigridError } from "../errors.js";
import { VERSION } from "../installation.js";
import { suggest } from "../problem/suggest.js";
import { startWriterEarly } from "../storage/writer-start.js";
import { relaunchUnderAddressLimit } from "../system/relaunch.js";
import { COMMANDS } from "./commands/index.js";
import { JSON_FLAG } from "./flags.js";
import { dismissRanks, joinRanks } from "./mpi.js";
import { printFailure } from "./output.js";
import { prepareForHangup } from "./signals.js";
import { flagsOf, isSwitchedOn, plainWords } from "./words.js";

const words = process.argv.slice(2);
const commandNames = COMMANDS.map(({ command }) => String(command).split(" ")[0]);
// Flags may come first, with their values.
const commandName =
  words.find((word, place) => commandNames.includes(word) && (place === 0 || words[0].startsWith("-"))) ??
  words.find((word) => !word.startsWith("-"));

/** yargs names the fault; this adds the fix. */
function usageError(message: string): Error {
  if (commandName === undefined) return inputError("psigrid", 'a command is missing. "psigrid --help" lists them.');
  if (!commandNames.includes(commandName)) {
    return inputError(commandName, `there is no such command. ${suggest(commandName, commandNames)}`);
  }
  // A flag's own parser has said it all, but yargs keeps only the text.
  if (message.startsWith("--")) return new PsigridError("input", message);
  const cause = message.replace(/^Not enough non-option arguments.*/, "the file is missing").replace(/\s*\n\s*/g, " ");
  return inputError(commandName, `${cause}. See "psigrid ${commandName} --help".`);
}

export async function main({ solves }: { solves: boolean }): Promise<void> {
  prepareForHangup();
  await relaunchUnderAddressLimit();
  // Loading HDF5 is the longest part of a short run, so it begins before anything else is loaded.
  const wantsMpi =
    ["run", "resume", "ground-state"].includes(commandName ?? "") &&
    isSwitchedOn("mpi", words) &&
    !words.includes("--help");
  if (solves && !wantsMpi) startWriterEarly();

  // Its CommonJS form loads in half the time.
  const yargs: (words: string[]) => Argv = createRequire(import.meta.url)("yargs/yargs");

  try {
    if (wantsMpi && !(await joinRanks())) return;
    const command = words.includes("--help") ? undefined : COMMANDS[commandNames.indexOf(commandName ?? "")];
    await yargs(command ? plainWords(words, commandName as string, flagsOf(command, yargs([]))) : words)
      .scriptName("psigrid")
      .usage("psigrid solves Schrödinger-type equations on threads and SIMD.\n\nUsage: psigrid <command> [options]")
      .locale("en")
      .parserConfiguration({ "greedy-arrays": false, "dot-notation": false, "parse-positional-numbers": false })
      .option("json", JSON_FLAG)
      .command(COMMANDS)
      .demandCommand(1)
      .strict()
      .version(VERSION)
      .alias("help", "h")
      .wrap(Math.min(110, process.stdout.columns ?? 110))
      .epilogue('To begin: "psigrid examples" lists run files to start from.')
      .fail((message: string | null, error: Error | undefined) => {
        if (message === null || error?.name === "PsigridError") throw error;
        throw usageError(message);
      })
      .parseAsync();
  } catch (error) {
    printFailure(error, isSwitchedOn("json", words));
  }
  await dismissRanks();
}
