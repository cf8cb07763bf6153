import { existsSync, readFileSync, watch } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resume, run } from "../../src/index.js";
import { openResult } from "../../src/storage/read-result.js";
import { freeDiskBytes, openRunStore } from "../../src/storage/run-store.js";
import { startPsigrid, temporaryFolder, until } from "../support/cli.js";
import { addSteps, checkMadeUp, madeUpRun, pythonWithH5py, withH5py } from "./made-up-run.js";
import { COMPLETE, compareWith, PACKET, saveRunFile, sizeOf, undisturbed } from "./real-run.js";

test("--force killed half way leaves the old run, the new one or none, and never a mix", async (context) => {
  pythonWithH5py(context);
  const brief = { ...PACKET, output: { snapshots: 5 } };
  const older = { ...brief, parameters: { g: -1 } };
  const references = { "-1": await undisturbed(older), 1: await undisturbed(brief) };
  const outcomes = new Set();
  // The kill follows the first, the second, ... change of a name in the result's folder.
  for (let changes = 1; changes <= 10; changes++) {
    const folder = temporaryFolder();
    const [runFile, out] = [saveRunFile(folder, brief), join(folder, "run.h5")];
    await run(older, { out });
    const { child, finished } = startPsigrid(["run", runFile, "--out", out, "--force"]);
    let seen = 0;
    const watcher = watch(folder, (event) => event === "rename" && ++seen === changes && child.kill("SIGKILL"));
    await finished;
    watcher.close();
    if (existsSync(out)) await resume(out);
    else await run(brief, { out });
    const result = await openResult(out);
    const [, g] = /^g = (\S+)/m.exec(result.attributes.run_file);
    result.close();
    outcomes.add(g);
    expect(compareWith(context, references[g], out)).toMatchObject([COMPLETE]);
  }
  expect(outcomes).toContain("1");
});

test.runIf(process.platform === "linux")("3001 snapshots fall at the times asked, in flat memory", async (context) => {
  pythonWithH5py(context);
  const folder = temporaryFolder();
  const out = join(folder, "run.h5");
  const grid = { ...PACKET.grid, intervals: [64, 32] };
  const snapshotBytes = 64 * 32 * 16;
  const runFile = saveRunFile(folder, { ...PACKET, grid, time: { end: 300, dt: 0.001 }, output: { every: 0.1 } });
  const { child, finished } = startPsigrid(["run", runFile, "--out", out]);
  const residentAt = async (snapshots) => {
    await until(() => sizeOf(out) > snapshots * snapshotBytes, 1200);
    return 1024 * Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1]);
  };
  const [early, late] = [await residentAt(900), await residentAt(2900)];
  console.log(`resident: ${early >> 20} MiB at snapshot 900, ${late >> 20} MiB at 2900`);
  expect(late - early).toBeLessThan((2000 * snapshotBytes) / 4);
  expect((await finished).code).toBe(0);
  const script = `f = h5py.File(sys.argv[1])
print(json.dumps([len(f["u"]), len(f["t"]), abs(f["t"][:] - np.arange(3001) / 10).max()]))`;
  const [fields, times, deviation] = withH5py(context, script, out);
  expect([fields, times]).toEqual([3001, 3001]);
  expect(deviation).toBeLessThan(1e-12);
});

test("a result above 4 GiB reads back right, also after a resume beyond that mark", async (context) => {
  pythonWithH5py(context);
  const path = join(temporaryFolder(), "large.h5");
  if (freeDiskBytes(path) < 6 * 2 ** 30) context.skip("needs 6 GiB of free disk");
  const large = madeUpRun([512, 256]);
  const store = openRunStore(path, { mode: "new" });
  await store.begin(large.layout, { record: 0, blocks: {} });
  await addSteps(store, large, 0, 1400);
  await store.saveCheckpoint({ record: 1400, blocks: {} });
  await addSteps(store, large, 1400, 1410);
  await store.close({ status: "failed" });
  const resumed = openRunStore(path, { mode: "resume" });
  await resumed.reopen(large.layout);
  expect(sizeOf(path)).toBeGreaterThan(2 ** 32);
  await addSteps(resumed, large, 1400, 1420);
  await resumed.close({ status: "completed" });

  expect(checkMadeUp(context, path)).toEqual([{ snapshots: 1420, rows: 9 * 1420, status: "completed", level: true }]);
  const result = await openResult(path);
  const { values } = result.read("u", -1, { x: 511, y: 255 });
  result.close();
  expect([...values]).toEqual([1419 + (2 ** 18 - 2) / 2 ** 26, 1419 + (2 ** 18 - 1) / 2 ** 26]);
});
