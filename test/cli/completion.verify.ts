import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { fishScript } from "../../src/cli/completion/fish.js";
import { zshScript } from "../../src/cli/completion/zsh.js";
import { findProgram, need } from "../support/tools.js";
import { CASES, completions } from "./completion.js";

test("fish completes commands, flags and their values", (context) => {
  const fish = need(context, findProgram("fish"), "fish");
  const asks = CASES.map(([line]) => `echo (complete -C 'psigrid ${line}' | string split -f1 \\t | sort)`);
  const script = [fishScript(completions), ...asks].join("\n");
  const replies = execFileSync(fish, ["--no-config", "-i", "-c", script], { encoding: "utf8" });
  expect(replies.split("\n").slice(0, -1)).toEqual(CASES.map(([, words]) => words.join(" ")));
});

test("zsh takes its script", (context) => {
  const zsh = need(context, findProgram("zsh"), "zsh");
  const script = `autoload -U compinit; compinit -uD\n${zshScript(completions)}\necho $_comps[psigrid]`;
  expect(execFileSync(zsh, ["-fec", script], { encoding: "utf8" })).toBe("_psigrid\n");
});
