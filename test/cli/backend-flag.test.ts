import { join } from "node:path";
import { expect, test } from "vitest";
import { BACKENDS_HERE, needNative } from "../support/backends.js";
import { psigrid, temporaryFolder } from "../support/cli.js";
import { contentsOf, SOLITON, saveRunFile } from "../support/run-files.js";

const withVariable = (cwd, value) => ({ cwd, env: { ...process.env, PSIGRID_BACKEND: value } });
const TRAP = ["--set", "equation.potential=x^2"];

// A command that forgot the flag anywhere, in a child process too, would fall on the variable and fail.
test.each([
  [["run", "run.toml"], /back end +wasm/],
  [["ground-state", "run.toml", ...TRAP], /back end +wasm/],
  [["check", "run.toml"], /back end +wasm/],
  [["scale", "run.toml", "--threads", "1", "--steps", "4", "--repeats", "1"], /split-step on wasm/],
  [["converge", "run.toml", "--levels", "2"], /refined/],
  [["compare", "run.toml", "--error", "0.1", "--budget", "1s"], /exact solution/],
  [["sweep", "run.toml", "--vary", "time.steps=10,20"], /2 of 2 points completed/],
  [["lfa", "--ratio", "1"], /Contraction/],
])("%j takes --backend, which wins over PSIGRID_BACKEND", async (words, printed) => {
  const cwd = temporaryFolder();
  saveRunFile(cwd, SOLITON);
  expect(await psigrid(words, withVariable(cwd, "avx3"))).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^Error: PSIGRID_BACKEND: must be auto or one of .*, not "avx3"\.\n$/),
  });
  const { code, stdout, stderr } = await psigrid([...words, "--backend", "wasm"], withVariable(cwd, "avx3"));
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(printed);
});

test("a checkpoint file from one back end resumes on each of the others", async (context) => {
  needNative(context);
  const cwd = temporaryFolder();
  const until = (end) => ["--set", `time={end=${end}, dt=0.0625}`, "--set", "output.every=0.25", "--backend", "wasm"];
  await psigrid(["run", saveRunFile(cwd, SOLITON), "--out", "whole.h5", ...until(BACKENDS_HERE.length + 1)], { cwd });
  await psigrid(["run", "run.toml", "--out", "parts.h5", ...until(1)], { cwd });
  for (const [index, backend] of BACKENDS_HERE.toReversed().entries()) {
    const words = ["resume", "parts.h5", "--end", String(index + 2), "--backend", backend, "--json"];
    expect((await psigrid(words, withVariable(cwd, "avx3"))).json).toMatchObject({ status: "completed", backend });
  }
  const [parts, whole] = await Promise.all(["parts.h5", "whole.h5"].map((name) => contentsOf(join(cwd, name))));
  expect([parts.times, parts.snapshots]).toEqual([whole.times, whole.snapshots]);
});

test("a Slurm task is told what was asked for, so that its node resolves auto", async () => {
  const cwd = temporaryFolder();
  const words = ["sweep", saveRunFile(cwd, SOLITON), "--vary", "time.steps=10", "--slurm", "--dry-run"];
  expect((await psigrid(words, withVariable(cwd, ""))).stdout).toContain('"backend": "auto"');
  expect((await psigrid(words, withVariable(cwd, "wasm"))).stdout).toContain('"backend": "wasm"');
  expect((await psigrid([...words, "--backend", "avx512"], { cwd })).stdout).toContain('"backend": "avx512"');
});
