import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openResult } from "../../../src/storage/read-result.js";
import { slurmScript } from "../../../src/studies/sweep/slurm-script.js";
import { warningSeconds } from "../../../src/studies/sweep/slurm-time.js";
import { PACKET, saveRunFile, writerOf } from "../../storage/real-run.js";
import { psigrid, temporaryFolder, until } from "../../support/cli.js";
import { sameBits, solve } from "../../support/solve.js";
import { startCluster } from "./cluster.js";

const AWKWARD = `a b'c"d$HOME\`e\` #f`;

test("without Slurm there is a clear message, and a dry run prints the script and writes nothing", async () => {
  const folder = temporaryFolder();
  const command = ["sweep", saveRunFile(folder), "--vary", "parameters.g=1,2,3", "--slurm"];
  const options = { cwd: folder, env: { PATH: folder } };
  expect(await psigrid(command, options)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/sbatch is not on the PATH/),
  });

  const flags = ["--partition", "long", "--time", "12h", "--threads", "8", "--jobs", "2", "--slurm-option=--mem=4G"];
  const { code, stdout } = await psigrid([...command, "--dry-run", ...flags], options);
  expect(code).toBe(0);
  for (const option of [
    "array=0-2%2",
    "partition=long",
    "time=720",
    "cpus-per-task=8",
    "mem=4G",
    "signal=B:USR2@600",
  ]) {
    expect(stdout).toContain(`\n#SBATCH --${option}\n`);
  }
  expect(readdirSync(folder)).toEqual(["packet.json"]);
});

test("a script lists only the points left, and refuses options that would break it", () => {
  const job = { plan: { runFile: PACKET, vary: {}, workingFolder: "/", folder: "/out" } };
  expect(slurmScript(job, [0, 2, 3, 4, 7], {}).flags).toContain("--array=0,2-4,7");
  expect(slurmScript(job, [0], { options: ["-A physics", "--mem 4G"] }).flags.slice(-2)).toEqual([
    "-Aphysics",
    "--mem=4G",
  ]);
  for (const option of ["mem=4G", "--array=1", "--comment=a\nb"]) {
    expect(() => slurmScript(job, [0], { options: [option] })).toThrow(expect.objectContaining({ kind: "input" }));
  }
  expect(["1", "50", "20:00", "1:00:00", "0-1", "2-00:30"].map(warningSeconds)).toEqual([20, 300, 120, 360, 360, 600]);
  expect(() => warningSeconds("1,5")).toThrow(/--time/);
});

test("on a real Slurm, a sweep larger than MaxArraySize is warned, requeued, and ends as local runs do", {
  timeout: 600_000,
}, async (context) => {
  const { env, slurm } = await startCluster(context);
  const cwd = join(temporaryFolder(), AWKWARD);
  mkdirSync(cwd);
  const runFile = { ...PACKET, title: `${AWKWARD}\nSWEEP\n`, time: { end: 20, steps: 100 }, output: { snapshots: 4 } };
  const path = saveRunFile(cwd, runFile, `${AWKWARD}.json`);
  const steps = [60_000, 100, 200];
  const out = `${AWKWARD} 100%j`;
  const command = ["sweep", path, "--vary", `time.steps=${steps}`, "--out", out, "--json", "--slurm"];
  command.push("--partition", "work", "--time", "100", "--threads", "2", `--slurm-option=--comment=${AWKWARD}`);
  const submitted = await psigrid(command, { cwd, env });
  expect(submitted.code, submitted.stderr).toBe(0);
  const { job } = submitted.json;
  const outputs = submitted.json.points.map(({ output }) => join(cwd, output));

  // The long point is frozen, to be still at work when it is warned, on a machine of any speed.
  const pid = await writerOf(outputs[0]);
  process.kill(pid, "SIGSTOP");
  expect(slurm("squeue", "--noheader", `--jobs=${job}_0`, "--format=%k|%C|%l")).toBe(`${AWKWARD}|2|1:40:00`);
  // The last point waits behind it, in the same task.
  const filters = { SQUEUE_STATES: "PENDING", SQUEUE_PARTITION: "other", SQUEUE_NAMES: "another" };
  const again = (await psigrid(command, { cwd, env: { ...env, ...filters } })).json;
  expect(again).toMatchObject({ status: "submitted", points: [{ status: "running" }, {}, { status: "queued" }] });
  expect(again.job).toBeUndefined();
  // The tasks do not need the run file.
  writeFileSync(path, "");
  // Slurm looks at time limits only twice a minute, so its own warning is left to slurm.verify.ts.
  slurm("scancel", "--batch", "--signal=USR2", `${job}_0`);
  await until(() => !/^ShdPnd:\s*0+$/m.test(readFileSync(`/proc/${pid}/status`, "utf8")));
  process.kill(pid, "SIGCONT");

  const index = () => JSON.parse(readFileSync(join(cwd, out, "index.json"), "utf8"));
  await until(() => index().points.every(({ status }) => status === "completed"), 300);
  expect(slurm("scontrol", "show", "job", `${job}_0`)).toMatch(/Restarts=[1-9]/);
  expect(readFileSync(join(cwd, out, "logs", `${job}_0.log`), "utf8")).toMatch(
    /stopped at t.*completed at t = 20.*= 200: running/s,
  );
  expect(index().points.map(({ summary }) => summary.threads)).toEqual([2, 2, 2]);

  for (const [place, output] of outputs.entries()) {
    const local = await solve(runFile, { set: { "time.steps": steps[place] }, threads: 1 });
    const result = await openResult(output);
    expect(result.attributes.title).toBe(runFile.title);
    expect([...result.times]).toEqual(local.times);
    expect(sameBits(result.read("u", -1).values, local.fields.u)).toBe(true);
    expect([...result.diagnostics.energy]).toEqual(local.diagnostics.energy);
    result.close();
  }
});
