import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { shellQuote } from "../../../src/shell.js";
import { startCluster } from "../../studies/sweep/cluster.js";
import { CLI, start } from "../../support/cli.js";
import { blocksOf } from "../../support/pages.js";
import { findingsOf, LOOPBACK, needMpi, plainRun } from "./job.js";
import { CONDENSATE } from "./problems.js";

test("the manual's batch script runs under Slurm, and gives the plain run's bits", async (context) => {
  needMpi(context);
  const { env } = await startCluster(context);
  const plain = await plainRun({ ...CONDENSATE, time: { end: 0.05, steps: 12 } });
  const { cwd } = plain;
  const [script] = blocksOf("docs/mpi.md", "bash");
  writeFileSync(join(cwd, "job.sh"), script);
  writeFileSync(join(cwd, "big.toml"), readFileSync(plain.file));
  writeFileSync(join(cwd, "psigrid"), `#!/bin/sh\nexec ${shellQuote(process.execPath)} ${shellQuote(CLI)} "$@"\n`);
  chmodSync(join(cwd, "psigrid"), 0o755);
  // This cluster is smaller than the one that the script asks for.
  const size = ["--partition=work", "--nodes=1", "--ntasks-per-node=2", "--cpus-per-task=2"];
  const options = { cwd, env: { ...env, ...LOOPBACK, PATH: `${cwd}${delimiter}${env.PATH}` } };
  const { code } = await start("sbatch", ["--wait", "--output=job.log", ...size, "job.sh"], options).finished;
  const log = readFileSync(join(cwd, "job.log"), "utf8");
  expect(code, log).toBe(0);
  expect(log.match(/on \d+ ranks of .*/g)).toEqual(["on 2 ranks of 2 threads"]);
  expect(existsSync(join(cwd, "big.h5.lock"))).toBe(false);
  expect(JSON.stringify(await findingsOf(join(cwd, "big.h5"))) === JSON.stringify(plain.findings)).toBe(true);
});
