import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { psigrid, temporaryFolder } from "../support/cli.js";
import { PACKET, saveRunFile } from "../support/run-files.js";

async function refusal(settings, ...words) {
  const cwd = temporaryFolder();
  saveRunFile(cwd, PACKET, settings);
  const outcome = await psigrid([...words, "--json"], { cwd });
  expect(outcome.code).toBe(2);
  expect(outcome.json).toEqual({ status: "failed", failure: { kind: "input", message: expect.any(String) } });
  expect(outcome.stderr).toBe(`Error: ${outcome.json.failure.message}\n`);
  expect(readdirSync(cwd)).toEqual(["run.toml"]);
  return outcome.json.failure.message;
}

describe("a bad run file exits 2, names the key and the cause, and touches no file", () => {
  test.each([
    [{ "equation.potentail": "x" }, /^equation\.potentail: .*Did you mean "potential"/],
    [{ "equation.potential": "x^^2" }, /^equation\.potential: /],
    [{ "equation.potential": "1/x" }, /^equation\.potential: .*not finite.*x = 0/],
    [{ "grid.x": [8, -8] }, /^grid\.x: /],
    [{ "grid.intervals": 40_000 }, /^grid\.intervals: .*GiB.*largest grid.* \[\d+, \d+\]/],
    [
      { "equation.poisson": { coupling: 1 } },
      /^equation\.poisson: adi does not support a Poisson term.*support this problem: split-step/,
    ],
    [{ "method.scheme": "leapfrog" }, /^method\.scheme: leapfrog works in 1D.*crank-nicolson, adi/],
    [{ "method.scheme": "crank-nicholson" }, /Did you mean "crank-nicolson"/],
    [{ "method.phase": "factorised" }, /^method\.phase: .*Did you mean "factored"/],
    [{ "method.solver": "fft" }, /^method\.solver: adi has no such option.*crank-nicolson/],
  ])("%j", async (settings, message) => {
    expect(await refusal(settings, "run", "run.toml")).toMatch(message);
  });

  test("check looks at the formulas on the grid too", async () => {
    expect(await refusal({ "equation.potential": "log(y)" }, "check", "run.toml")).toMatch(
      /^equation\.potential: .*not finite/,
    );
  });
});

test.each([
  [["rnu", "run.toml"], /Did you mean "run"/],
  [["run"], /the file is missing/],
  [["run", "absent.toml"], /^absent\.toml: /],
  [["run", "run.toml", "--thread", "2"], /^--thread: .*Did you mean "--threads"/],
  [["run", "run.toml", "--threads", "two"], /^--threads: "two" is not a positive whole number/],
  [["run", "run.toml", "--max-time", "10"], /^--max-time: .*with its unit/],
  [["resume", "absent.h5"], /absent\.h5/],
  [["info", "run.toml"], /^run\.toml: /],
  [["examples", "tarp"], /Did you mean "trap"/],
])("a bad command line: %j", async (words, message) => {
  expect(await refusal({}, ...words)).toMatch(message);
});

test("an existing result is kept without --force, and with it if the input is bad", async () => {
  const cwd = temporaryFolder();
  const run = (...flags) => psigrid(["run", saveRunFile(cwd, PACKET), "--out", "r.h5", ...flags], { cwd });
  writeFileSync(join(cwd, "r.h5"), "precious");
  expect(await run()).toMatchObject({ code: 2, stderr: expect.stringContaining("--force") });
  expect(await run("--force", "--set", "equation.potential=1/x")).toMatchObject({ code: 2 });
  expect(readFileSync(join(cwd, "r.h5"), "utf8")).toBe("precious");
  expect(await run("--force")).toMatchObject({ code: 0 });
});
