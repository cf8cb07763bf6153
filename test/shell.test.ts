import { afterEach, expect, test, vi } from "vitest";
import { shellQuote } from "../src/shell.js";
import { pretendPlatform } from "./support/platform.js";

afterEach(() => vi.unstubAllEnvs());

function quotedOnWindows(text, { SHELL, PROMPT }) {
  pretendPlatform("win32");
  vi.stubEnv("SHELL", SHELL).stubEnv("PROMPT", PROMPT);
  return shellQuote(text);
}

test.each([
  ["output\\run.h5", "output\\run.h5", "output\\run.h5"],
  ["C:\\Bob's runs\\a&b.h5", `"C:\\Bob's runs\\a&b.h5"`, `"C:\\Bob's runs\\a&b.h5"`],
  ["a,b", '"a,b"', '"a,b"'],
  ["Bob's $run.h5", `"Bob's $run.h5"`, "'Bob''s $run.h5'"],
  ["%TEMP%.h5", '""^%"TEMP"^%".h5"', "'%TEMP%.h5'"],
  ['title="a b"', '"title=""a b"""', `'title="a b"'`],
  ["my runs\\", '"my runs\\\\"', "'my runs\\'"],
])("on Windows, %s is quoted for cmd or for PowerShell", (text, cmd, powershell) => {
  expect(quotedOnWindows(text, { PROMPT: "$P$G" })).toBe(cmd);
  expect(quotedOnWindows(text, {})).toBe(powershell);
});

test("but for POSIX in Git Bash", () => {
  expect(quotedOnWindows("a\\b.h5", { SHELL: "C:\\Program Files\\Git\\usr\\bin\\bash.exe" })).toBe("'a\\b.h5'");
  expect(quotedOnWindows("a\\b.h5", { SHELL: "pwsh.exe" })).toBe("a\\b.h5");
});
