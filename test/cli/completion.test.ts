import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { bashScript } from "../../src/cli/completion/bash.js";
import { findProgram, need } from "../support/tools.js";
import { CASES, completions } from "./completion.js";

test("bash completes commands, flags and their values", (context) => {
  const bash = need(context, findProgram("bash"), "bash");
  // With no reply, bash offers paths.
  const cases = [...CASES, ["run --backend = w", ["wasm"]], ["run exam", []]];
  const asks = cases.map(([line]) => {
    const words = line.split(" ").map((word) => `'${word}'`);
    return `COMP_WORDS=(psigrid ${words.join(" ")}); COMP_CWORD=${words.length}; _psigrid; echo "\${COMPREPLY[*]}"`;
  });
  const replies = execFileSync(bash, ["-c", [bashScript(completions), ...asks].join("\n")], { encoding: "utf8" });
  const sorted = (line) => line.split(" ").filter(Boolean).sort();
  expect(replies.split("\n").slice(0, -1).map(sorted)).toEqual(cases.map(([, words]) => words));
});
