import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { inputError } from "../../errors.js";
import { packagePath } from "../../installation.js";
import { suggest } from "../../problem/suggest.js";
import { defineCommand } from "../command.js";
import { formatTable, printResult } from "../output.js";

export function exampleNames(): string[] {
  const files = readdirSync(packagePath("examples")).filter((file) => file.endsWith(".toml"));
  return files.map((file) => basename(file, ".toml")).sort();
}

const readExample = (name: string): string => readFileSync(packagePath(`examples/${name}.toml`), "utf8");

const NAME = { type: "string", describe: "The example to print", words: exampleNames } as const;

export const examplesCommand = defineCommand({
  command: "examples [name]",
  describe: "List the example run files, or print one to start from",
  builder: (yargs) => yargs.positional("name", NAME),
  async handler({ name: typed, json }) {
    const names = exampleNames();
    if (typed === undefined) {
      const { parse } = await import("smol-toml");
      const examples = names.map((name) => ({ name, title: String(parse(readExample(name)).title) }));
      const table = formatTable(examples.map(({ name, title }) => [name, title]));
      printResult(json, { examples }, () => `${table}\n\nTo start from one: psigrid examples NAME > my-run.toml`);
      return;
    }
    const name = basename(typed, ".toml");
    if (!names.includes(name)) throw inputError(typed, `there is no such example. ${suggest(name, names)}`);
    const text = readExample(name);
    printResult(json, { name, text }, () => text.trimEnd());
  },
});
