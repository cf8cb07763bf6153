// What one small cluster cannot show. Scripts stand in for Slurm's commands, and nothing else is on the PATH.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { pointsOf } from "../../../src/studies/sweep/plan.js";
import { readRecord } from "../../../src/studies/sweep/records.js";
import { draftArray, queuedPoints, submit } from "../../../src/studies/sweep/slurm.js";
import { pointsOfTask } from "../../../src/studies/sweep/slurm-array.js";
import { runTask } from "../../../src/studies/sweep/slurm-task.js";
import { secondsAfterWarning } from "../../../src/studies/sweep/slurm-time.js";
import { temporaryFolder } from "../../support/cli.js";
import { SOLITON } from "../../support/run-files.js";

// Its libraries take long to load.
vi.mock("../../../src/studies/sweep/plot.js", () => ({ savePlot() {} }));
afterEach(() => vi.unstubAllEnvs());

/** Returns a function that lists the calls of a command. */
function standIn(scripts) {
  const folder = temporaryFolder();
  for (const [name, body] of Object.entries({ sbatch: "echo 77", squeue: "", scontrol: "", ...scripts })) {
    writeFileSync(join(folder, name), `#!/bin/sh\necho "$*" >>"$0.calls"\n${body}\n`, { mode: 0o755 });
  }
  vi.stubEnv("PATH", folder);
  const path = (name) => join(folder, `${name}.calls`);
  return (name) => (existsSync(path(name)) ? readFileSync(path(name), "utf8").trim().split("\n") : []);
}

const planOf = (vary, runFile = SOLITON) => ({
  runFile,
  vary,
  workingFolder: process.cwd(),
  folder: temporaryFolder(),
});
const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const planOfSize = (count) => planOf({ title: upTo(count) });
const jobIn = (script) => JSON.parse(/<<'SWEEP'\n(.*)\nSWEEP/s.exec(script)[1]);

test.each([
  ["MaxArraySize = 1001\nMaxJobCount = 10000", upTo(10_000), "0-1000"],
  ["MaxArraySize = 1001", [3, 1001, 9000], "0-2"],
  ["MaxArraySize = 1001", [3, 1000], "3,1000"],
  ["MaxArraySize = 100001\nMaxJobCount = 10000", upTo(10_000), "0-4999"],
  ["MaxArraySize = 100001\nMaxJobCount = 50000", upTo(10_000), "0-9999"],
  ["MaxArraySize = 100001\nSchedulerParameters = defer,max_array_tasks=50", upTo(51), "0-49"],
  ["", upTo(1002), "0-1000"],
])("every point gets one task of one throttled array that the cluster takes (%#)", async (config, indices, array) => {
  standIn({ scontrol: `echo '${config}'` });
  const points = indices.map((index) => ({ index }));
  const { flags, script, taskNumbers } = await draftArray({ plan: planOfSize(1) }, points, { jobs: 8 });
  expect(flags).toContain(`--array=${array}%8`);
  const { sharing } = jobIn(script);
  for (const task of [taskNumbers[0], taskNumbers.at(-1)]) {
    expect(pointsOfTask(task, sharing)).toEqual(indices.filter((_, place) => taskNumbers[place] === task));
  }
});

test("an array over the user's own limit is halved until it is taken, and no other refusal is tried again", async () => {
  const plan = planOfSize(10);
  const points = pointsOf(plan);
  const attempt = async (onWarning) => submit(plan, points, await draftArray({ plan }, points, {}), { onWarning });
  const refuse = (cause) => `echo "sbatch: error: ${cause}" >&2; exit 1`;
  const arrays = (calls) => calls("sbatch").map((call) => /--array=(\S+)/.exec(call)[1]);
  const limit = refuse("QOSMaxSubmitJobPerUserLimit");

  let calls = standIn({ sbatch: `case "$*" in *"--array=0-2 "*) echo 77;; *) ${limit};; esac`, squeue: "echo 77_1" });
  const onWarning = vi.fn();
  expect(await attempt(onWarning)).toBe("77");
  expect(arrays(calls)).toEqual(["0-9", "0-4", "0-2"]);
  expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/refused 10 tasks \(QOSMaxSubmitJobPerUserLimit\)/)]]);
  expect([...(await queuedPoints(plan))]).toEqual(["title=1", "title=4", "title=7"]);

  calls = standIn({ sbatch: limit });
  await expect(attempt()).rejects.toThrow(/QOSMaxSubmit/);
  expect(arrays(calls)).toEqual(["0-9", "0-4", "0-2", "0-1", "0"]);
  calls = standIn({ sbatch: refuse("invalid partition specified") });
  await expect(attempt()).rejects.toThrow(/invalid partition/);
  expect(arrays(calls)).toEqual(["0-9"]);
});

test("a point is looked for on the cluster that took it, whatever the environment says", async () => {
  const calls = standIn({
    sbatch: `[ -z "$SBATCH_WAIT" ] && case "$*" in *--clusters=*) echo "77;far";; *) echo 77;; esac`,
    squeue: `[ -n "$SQUEUE_STATES$SLURM_CLUSTERS" ] || case "$*" in
      --clusters=far*) printf 'CLUSTER: far\\n77_0\\n77_3\\n';; *) printf '77_1\\n77_2\\n';; esac`,
  });
  vi.stubEnv("SBATCH_WAIT", "1");
  const plan = planOfSize(4);
  const points = pointsOf(plan);
  for (const [some, options] of [
    [points.slice(0, 2), ["--clusters=near,far"]],
    [points.slice(2), []],
  ]) {
    expect(await submit(plan, some, await draftArray({ plan }, some, { options }), {})).toBe("77");
  }
  expect(calls("scontrol").sort()).toEqual([
    "--clusters=far show config",
    "--clusters=near show config",
    "show config",
  ]);
  vi.stubEnv("SQUEUE_STATES", "RUNNING").stubEnv("SLURM_CLUSTERS", "near");
  expect([...(await queuedPoints(plan))]).toEqual(["title=0", "title=2"]);
});

test.each([
  ["1:00 0:59", 39],
  ["5:00 4:58", 198],
  ["1:00 0:00", 0],
  ["1:00 INVALID", 0],
  ["2:00:00 5:30", 0],
  ["1-00:00:00 23:00:00", 0],
  ["UNLIMITED UNLIMITED", 0],
  ["", 0],
])("with the limit and the time left at '%s', a task that is warned works on for %i s", async (answer, seconds) => {
  standIn({ squeue: `echo '${answer}'` });
  expect(await secondsAfterWarning("77_0")).toBe(seconds);
});

/** One turn of task 0, which is warned as it starts. */
function warnedTurn(job) {
  vi.stubEnv("SLURM_ARRAY_JOB_ID", "77").stubEnv("SLURM_ARRAY_TASK_ID", "0").stubEnv("SLURM_CLUSTERS", "near,far");
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  return runTask({ backend: "wasm", ...job }, { warned: AbortSignal.abort(), cancelled: new AbortController().signal });
}

const REQUEUE = `[ -z "$SLURM_CLUSTERS" ]`;
const ENDLESS = { ...SOLITON, time: { end: 1e6, steps: 1e9 }, output: { every: 50 } };

test("a task that is warned as it starts gets on with its points, and does not try a failed one again", async () => {
  const calls = standIn({ squeue: "echo 1:00 0:59", scontrol: REQUEUE });
  const plan = planOf({ "equation.potential": ["1e5*i", 0, 1] });
  const job = { plan, sharing: { points: "0-1", tasks: 1 } };
  await expect(warnedTurn(job)).rejects.toThrow(/no longer finite/);
  await warnedTurn(job);
  expect(pointsOf(plan).map((point) => readRecord(point).status)).toEqual(["failed", "completed", undefined]);
  expect(calls("scontrol")).toEqual([]);
});

test("a point whose start fills three turns in a row fails, and is not requeued for ever", async () => {
  const calls = standIn({ squeue: "echo 1:00 0:15", scontrol: REQUEUE });
  const plan = planOf({ "grid.intervals": [64] }, ENDLESS);
  const [point] = pointsOf(plan);
  // Slurm's answer must be there before the first step, as it is when starting up takes long.
  const runPoint = await import("../../../src/studies/sweep/run-point.js");
  const real = runPoint.runPoint;
  const slow = vi.spyOn(runPoint, "runPoint").mockImplementation(async (...args) => {
    await vi.waitUntil(() => args[2].signal.aborted, { timeout: 20_000, interval: 5 });
    return real(...args);
  });
  onTestFinished(() => slow.mockRestore());
  await warnedTurn({ plan });
  await warnedTurn({ plan });
  await expect(warnedTurn({ plan })).rejects.toThrow(/3 times in a row.*Raise --time/);
  expect(readRecord(point).status).toBe("failed");
  expect(calls("scontrol")).toEqual(["requeue 77_0", "requeue 77_0"]);
});
