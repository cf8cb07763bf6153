// What a shell can complete, read from the commands' own definitions.
import type { Argv } from "yargs";
import type { Command } from "../command.js";
import { JSON_FLAG } from "../flags.js";

export interface Argument {
  name: string;
  description: string;
  /** What may stand here: some words, a path, or anything. A switch takes none. */
  takes: readonly string[] | "path" | "text" | "nothing";
}

export interface Completions {
  name: string;
  description: string;
  positional?: Argument["takes"];
  flags: Argument[];
}

interface Definition {
  type?: string;
  describe?: string;
  words?: readonly string[] | (() => readonly string[]);
}

const PATHS = ["file", "out", "plot"];

function argumentOf(name: string, { type, describe = "", words }: Definition): Argument {
  const otherwise = type === "boolean" ? "nothing" : PATHS.includes(name) ? "path" : "text";
  return { name, description: describe, takes: (typeof words === "function" ? words() : words) ?? otherwise };
}

export function completionsOf({ command, describe, builder }: Command): Completions {
  const found: Completions = { name: String(command).split(" ")[0], description: describe || "", flags: [] };
  // It stands in for yargs, which keeps no definition as it was given.
  const recorder = {
    positional(name: string, definition: Definition) {
      found.positional = argumentOf(name, definition).takes;
      return recorder;
    },
    option(name: string, definition: Definition) {
      found.flags.push(argumentOf(name, definition));
      return recorder;
    },
    options(definitions: Record<string, Definition>) {
      for (const [name, definition] of Object.entries(definitions)) recorder.option(name, definition);
      return recorder;
    },
  };
  if (typeof builder === "function") builder(recorder as unknown as Argv<never>);
  else recorder.options(builder ?? {});
  recorder.options({ json: JSON_FLAG, help: { type: "boolean", describe: "Show help" } });
  return found;
}
