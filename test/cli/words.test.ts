import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import yargs from "yargs/yargs";
import { COMMANDS } from "../../src/cli/commands/index.js";
import { flagsOf, isSwitchedOn, plainWords } from "../../src/cli/words.js";
import { psigrid, temporaryFolder } from "../support/cli.js";
import { SOLITON, saveRunFile } from "../support/run-files.js";

test.each(COMMANDS.map((command) => [command.command.split(" ")[0], command]))(
  "no flag of %s takes a spelling for what it does not mean",
  (name, command) => {
    const flags = flagsOf(command, yargs([]));
    const plain = (...words) => plainWords([name, ...words], name, flags).slice(1);
    expect(flags.switches).toContain("json");
    for (const flag of flags.valued) {
      const camel = flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
      for (const words of [[`--no-${flag}`], [`--no-${camel}`], [`--no-${flag}=1`], [`--${flag}`], [`-${flag}`, "1"]]) {
        expect(() => plain(...words)).toThrow(`${words[0].split("=")[0]}: `);
      }
      for (const words of [[`--${flag}`, "-1"], [`--${camel}=--no-x=yes`]]) expect(plain(...words)).toEqual(words);
    }
    for (const flag of flags.switches) {
      const read = (word) => yargs(plain(word)).help(false).version(false).boolean(flag).parseSync()[flag];
      expect(["=yes", "=1", "=True", "=on", ""].map((value) => read(`--${flag}${value}`))).not.toContain(false);
      expect([`--${flag}=no`, `--${flag}=0`, `--no-${flag}`].map(read)).toEqual([false, false, false]);
      for (const word of [`--${flag}=maybe`, `--${flag}=`, `--no-${flag}=yes`]) {
        expect(() => plain(word)).toThrow(`Write --${flag} or --no-${flag}`);
      }
    }
  },
);

test("a word that would be ignored is refused", () => {
  const flags = flagsOf(COMMANDS[0], yargs([]));
  for (const [words, message] of [
    [["--file", "b.toml"], /^--file: run has no such option/],
    [["--", "--force"], /^--force: nothing is read after/],
    [["--out", ""], /^--out: its value is empty/],
    [["-threads", "2"], /Did you mean "--threads"/],
  ]) {
    expect(() => plainWords(["run", "a.toml", ...words], "run", flags)).toThrow(message);
  }
});

test("an error is printed as JSON if the last such flag asks for it", () => {
  const lines = ["--json", "--json=yes", "--no-json --json", "", "--json false", "--json=0", "--json --no-json"];
  expect(lines.map((line) => isSwitchedOn("json", line.split(" ")))).toEqual([
    true,
    true,
    true,
    false,
    false,
    false,
    false,
  ]);
});

test("--no-out writes no file, and --force=yes forces", async () => {
  const cwd = temporaryFolder();
  const command = ["run", saveRunFile(cwd, SOLITON), "--json=yes"];
  const refused = await psigrid([...command, "--no-out"], { cwd });
  expect([refused.code, refused.json.failure.message]).toEqual([
    2,
    expect.stringMatching(/^--no-out: .*takes a value/),
  ]);
  expect(readdirSync(cwd)).toEqual(["run.toml"]);
  writeFileSync(join(cwd, "r.h5"), "old");
  expect((await psigrid([...command, "--out", "r.h5", "--force=yes"], { cwd })).json.status).toBe("completed");
  expect(readFileSync(join(cwd, "r.h5"), "latin1")).toMatch(/^.HDF/);
});
