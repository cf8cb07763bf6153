import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { psigrid, startPsigrid, temporaryFolder, until } from "../support/cli.js";
import { contentsOf, PACKET, SOLITON, saveRunFile } from "../support/run-files.js";

const ENDLESS = { time: { end: 1e6, steps: 1e9 }, output: { every: 50 } };

test.each([
  ["SIGINT", 130, 1],
  ["SIGTERM", 143, 2],
  ["--max-time", 75, 2],
])("%s stops with exit code %i, a sound file and the command to go on", async (cause, code, threads) => {
  const cwd = temporaryFolder();
  const flags = ["--out", "my run.h5", "--threads", String(threads), ...(cause === "--max-time" ? [cause, "1s"] : [])];
  const { child, finished } = startPsigrid(["run", saveRunFile(cwd, { ...PACKET, ...ENDLESS }), ...flags, "--json"], {
    cwd,
  });
  await until(() => existsSync(join(cwd, "my run.h5")));
  if (cause !== "--max-time") child.kill(cause);
  const stopped = await finished;
  expect(stopped).toMatchObject({ code, stderr: expect.stringContaining("psigrid resume 'my run.h5'") });
  expect(stopped.json).toMatchObject({ status: "stopped", threads });
  expect((await psigrid(["info", "my run.h5", "--json"], { cwd })).json.status).toBe("stopped");

  const steps = stopped.json.steps + 5;
  const resumed = await psigrid(["resume", "my run.h5", "--end", String(steps / 1000), "--json"], { cwd });
  expect(resumed.json).toMatchObject({ status: "completed", steps, dt: 0.001 });
});

test("a second Ctrl-C quits at once, without the summary", async () => {
  const cwd = temporaryFolder();
  // The first one is held up by the step, the diagnostics and the checkpoint of a large grid.
  const slow = { "grid.intervals": 2048, method: { scheme: "split-step", order: 4 }, "equation.nonlinearity": "rho" };
  const { child, finished } = startPsigrid(
    ["run", saveRunFile(cwd, { ...PACKET, ...ENDLESS }, slow), "--threads", "1"],
    { cwd },
  );
  await until(() => existsSync(join(cwd, "output/run.h5")));
  const presses = setInterval(() => child.kill("SIGINT"), 20);
  const outcome = await finished.finally(() => clearInterval(presses));
  expect(outcome).toMatchObject({ code: 130, stdout: "" });
});

test("a blow-up exits 3 with the step, the time and the cause, and keeps the finished snapshots", async () => {
  const cwd = temporaryFolder();
  const gain = { "equation.potential": "i*(t > 0.42 ? 1e5 : 0)", "equation.nonlinearity": 0 };
  const outcome = await psigrid(["run", saveRunFile(cwd, SOLITON, gain), "--json"], { cwd });
  expect(outcome.code).toBe(3);
  expect(outcome.stderr).toMatch(
    /Error: at step (9|10) \(t = 0\.(45|5)\), the field is no longer finite\. The likely causes/,
  );
  expect(outcome.json).toMatchObject({ status: "failed", failure: { kind: "numerical" }, scheme: "split-step" });
  expect((await contentsOf(join(cwd, "output/run.h5"))).times).toEqual([0, 0.1, 0.2, 0.3, 0.4]);
  expect((await psigrid(["info", "output/run.h5"], { cwd })).stdout).toMatch(/status +failed.*no longer finite/s);
});

test("an iteration that fails exits 3", async () => {
  const cwd = temporaryFolder();
  const settings = {
    "equation.nonlinearity": "-400*rho",
    method: { scheme: "crank-nicolson", nonlinear: "midpoint-explicit" },
  };
  const outcome = await psigrid(["run", saveRunFile(cwd, PACKET, settings), "--threads", "2", "--json"], { cwd });
  expect(outcome.json.threads).toBe(2);
  expect(outcome).toMatchObject({ code: 3, stderr: expect.stringMatching(/Error: at step 1 \(t = 0\), .*iteration/) });
});
