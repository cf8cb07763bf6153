import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { psigrid, temporaryFolder, until } from "../../support/cli.js";
import { SOLITON, saveRunFile } from "../../support/run-files.js";
import { startCluster } from "./cluster.js";

test("under a limit of one minute, a task works for most of it, and is requeued in time", async (context) => {
  const { env, slurm } = await startCluster(context);
  const cwd = temporaryFolder();
  const endless = { ...SOLITON, time: { end: 1e6, steps: 1e9 }, output: { every: 1000 } };
  const command = ["sweep", saveRunFile(cwd, endless), "--vary", "grid.intervals=4096", "--out", ".", "--json"];
  const { json } = await psigrid([...command, "--slurm", "--partition", "work", "--time", "1"], { cwd, env });
  const record = () => JSON.parse(readFileSync(join(cwd, "intervals=4096.json"), "utf8"));
  const log = join(cwd, "logs", `${json.job}_0.log`);
  await until(async () => {
    await sleep(500);
    return /Restarts=1/.test(slurm("scontrol", "show", "job", `${json.job}_0`));
  }, 85);
  const { status, summary } = record();
  console.log(`${readFileSync(log, "utf8")}stepped for ${summary.seconds.stepping} s`);
  expect(status).toBe("stopped");
  expect(summary.seconds.stepping).toBeGreaterThan(30);
});
