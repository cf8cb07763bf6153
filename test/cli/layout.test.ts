import { expect, test } from "vitest";
import { formatTable, wrap } from "../../src/cli/layout.js";
import { explainMassChange } from "../../src/cli/mass-change.js";
import { resolveProblem } from "../../src/problem/resolve.js";
import { CLI, psigrid, start, temporaryFolder } from "../support/cli.js";
import { SOLITON, saveRunFile } from "../support/run-files.js";
import { findProgram, need } from "../support/tools.js";

test("text breaks between words, and a command stays whole", () => {
  expect(wrap("one two three four\n  five six seven", "  ", 13)).toBe("one two three\n  four\n  five six\n    seven");
  expect(wrap("To go on: psigrid resume 'my run.h5'", "  ", 20)).toBe("To go on:\n  psigrid resume 'my run.h5'");
});

test("a table wraps its widest cells, and then goes on below", () => {
  const list = [
    ["method", "split-step (order = 2) on 2 threads"],
    ["result", "a/path/that/is/longer/than/the/line.h5"],
  ];
  expect(formatTable(list, "", 32).split("\n")).toEqual([
    "method  split-step (order = 2)",
    "        on 2 threads",
    `result  ${list[1][1]}`,
  ]);
  const figures = [
    ["g", "first", "second", "third"],
    ["1", "0.123456", "1.234567", "2.345678"],
  ];
  expect(formatTable(figures, "", 24)).toBe("g  first     second\n1  0.123456  1.234567\n\ng  third\n1  2.345678");
});

test("the mass is put down to the potential only where nothing else changes it", async () => {
  const explained = async (equation) => {
    const problem = await resolveProblem({ ...SOLITON, equation: { kinetic: 1, ...equation } });
    return explainMassChange(problem, 0, { initial: 4, final: 1 });
  };
  const potential = "-i*(abs(x) > 15)";
  expect(await explained({ potential })).toBe("the absorbing layer removed 75% of the mass");
  expect(await explained({ potential: "-i" })).toBe("the imaginary part of V removed 75% of the mass");
  expect(await explained({ potential, nonlinearity: "-i*rho" })).toBe("the absorbing layer is one cause of that");
  expect(await explained({ potential: "x^2" })).toBeUndefined();
});

test("on a terminal of 80 columns, a run warns once, names its absorbing layer and fits", async (context) => {
  const script = need(context, process.platform === "linux" && findProgram("script"), "script, for a terminal");
  const cwd = temporaryFolder();
  const settings = { "equation.potential": "-i*(abs(x) > 6)", "initial.u": "exp(-x^2+9*i*x)", exact: {} };
  saveRunFile(cwd, SOLITON, { ...settings, time: { end: 1, dt: 0.03 } });
  const env = { ...process.env, TERM: "xterm", NODE: process.execPath, CLI };
  const { stdout } = await start(script, ["-qec", 'stty cols 80; "$NODE" "$CLI" run run.toml', "/dev/null"], {
    cwd,
    env,
  }).finished;
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they move the cursor
  const lines = stdout.replace(/\u001b(\[[\d;?]*[A-Za-z]|\d)/g, "\r").split(/[\r\n]/);
  expect(lines.filter(({ length }) => length > 80)).toEqual([]);
  expect(lines.filter((line) => line.includes("time.dt was shortened"))).toHaveLength(1);
  expect(stdout).toMatch(/the absorbing layer removed .* of the mass/);
  // A warning from before a resume is not given again on the way, so the summary has it.
  expect((await psigrid(["resume", "output/run.h5", "--end", "2"], { cwd })).stdout).toContain("time.dt was shortened");
});
