// yargs gives a meaning to any spelling: `--no-out` names the file "false", and `--force=yes` is not "true", so it is no.
import type { Argv } from "yargs";
import { inputError } from "../errors.js";
import { suggest } from "../problem/suggest.js";
import type { Command } from "./command.js";
import { JSON_FLAG } from "./flags.js";

/** Those of one command, without their dashes. */
interface Flags {
  switches: readonly string[];
  valued: readonly string[];
}

/** `blank` is a parser to spare. */
export function flagsOf({ command, builder }: Command, blank: Argv): Flags {
  const parser = blank.option("json", JSON_FLAG);
  if (typeof builder === "function") builder(parser);
  else parser.options(builder ?? {});
  const { key, boolean } = (parser as unknown as { getOptions(): { key: object; boolean: string[] } }).getOptions();
  // yargs would also take `--file` beside the file, and ignore it.
  const positionals: string[] = String(command).match(/(?<=<)\w+/g) ?? [];
  const valued = Object.keys(key).filter((flag) => !boolean.includes(flag) && !positionals.includes(flag));
  return { switches: boolean, valued };
}

const [YES, NO] = [/^(true|yes|on|1)$/i, /^(false|no|off|0)$/i];

function unknownFlag(flag: string, command: string, { switches, valued }: Flags): Error {
  const known = [...switches, ...valued].map((name) => `--${name}`);
  return inputError(flag, `${command} has no such option. ${suggest(flag.replace(/^-*/, "--"), known)}`);
}

/** yargs takes --dryRun for --dry-run. */
const dashed = (name: string): string => name.replace(/(?<=[a-z])[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

function plainFlag(word: string, next: string | undefined, command: string, flags: Flags): string {
  const [, flag, dashes, negation, typed, value] = /^((--?)(no-)?([a-z][^=]*))(?:=(.*))?$/is.exec(word) ?? [];
  if (flag === undefined || word === "-h") return word;
  const name = dashed(typed);
  const isSwitch = flags.switches.includes(name);
  if (dashes === "-" || !(isSwitch || flags.valued.includes(name))) throw unknownFlag(flag, command, flags);
  if (!isSwitch) {
    if (negation) throw inputError(flag, `--${name} takes a value, and cannot be turned off. Leave it out.`);
    if (value === undefined && (next === undefined || /^-[^\d.]/.test(next))) {
      throw inputError(flag, `its value is missing. Write ${flag}=VALUE, which may also begin with a dash.`);
    }
    // An unset variable of the shell would put a sweep or a study in the working folder.
    if (name === "out" && (value ?? next) === "")
      throw inputError(flag, "its value is empty. Give one, or leave it out.");
    return word;
  }
  if (value === undefined) return word;
  if (!negation && (YES.test(value) || NO.test(value))) return `--${name}=${YES.test(value)}`;
  throw inputError(flag, `this is a switch, and "${value}" does not set it. Write --${name} or --no-${name}.`);
}

/** The command line in spellings that yargs reads as they are meant. Throws an `inputError` at one that has no meaning. */
export function plainWords(words: readonly string[], command: string, flags: Flags): string[] {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  if (end + 1 < words.length) {
    throw inputError(words[end + 1], `nothing is read after "--". Leave that out, and write a file "-a" as "./-a".`);
  }
  return words.slice(0, end).map((word, place) => plainFlag(word, words[place + 1], command, flags));
}

/** Whether a switch is on, also in a command line that cannot be parsed. */
export function isSwitchedOn(name: string, words: readonly string[]): boolean {
  const place = words.findLastIndex((word) => new RegExp(`^--(no-)?${name}(=|$)`).test(word));
  const [flag, value = words[place + 1] === "false" ? "no" : "yes"] = words[place]?.split("=") ?? [];
  return flag === `--${name}` && YES.test(value);
}
