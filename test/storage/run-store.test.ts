import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readBlock, readCheckpoint } from "../../src/storage/read-checkpoint.js";
import { freeDiskBytes, openRunStore } from "../../src/storage/run-store.js";
import { temporaryFolder } from "../support/cli.js";
import { addSteps, checkMadeUp, madeUpRun } from "./made-up-run.js";

async function begin(path, run, mode = "new") {
  const store = openRunStore(path, { mode });
  await store.begin(run.layout, { record: { step: 0 }, blocks: { u: run.u } });
  await store.released();
  return store;
}

test("a store touches nothing before it begins, and leaves only the result and its checkpoint", async (context) => {
  const folder = temporaryFolder();
  const path = join(folder, "new", "folder", "ü x.h5");
  await openRunStore(path, { mode: "new" }).close({});
  expect(readdirSync(folder)).toEqual([]);
  expect(freeDiskBytes(path)).toBeGreaterThan(0);

  const run = madeUpRun();
  const store = await begin(path, run);
  await addSteps(store, run, 0, 600);
  await store.close({ status: "completed" });
  expect(readdirSync(join(path, ".."))).toEqual(["ü x.h5", "ü x.h5.checkpoint"]);
  expect(checkMadeUp(context, path)).toEqual([{ snapshots: 600, rows: 5400, status: "completed", level: true }]);
  expect(() => openRunStore(path, { mode: "new" })).toThrow(/already exists.*--force/);
  expect(() => openRunStore(folder, { mode: "overwrite" })).toThrow(/is a folder or a device/);
});

test("a checkpoint gives back its record and blocks, and a resume drops what followed it", async (context) => {
  const path = join(temporaryFolder(), "run.h5");
  // In several pieces, and with more rows than one system call takes.
  const run = madeUpRun([500, 1100]);
  const store = await begin(path, run);
  await addSteps(store, run, 0, 2);
  await store.saveCheckpoint({ record: { step: 2 }, blocks: { u: run.u } });
  await store.released();
  const saved = Buffer.from(new Uint8Array(run.u.buffer, 0, run.u.rows * run.u.stride));
  await addSteps(store, run, 2, 4);
  await store.close({ status: "failed" });

  const resumed = openRunStore(path, { mode: "resume" });
  const checkpoint = await readCheckpoint(path);
  expect(checkpoint).toMatchObject({ record: { step: 2 }, blocks: { u: { bytes: 16 * 500 * 1100 } } });
  for (const thread of [0, 1]) readBlock(run.u, checkpoint.blocks.u, { thread, threads: 2 });
  expect(saved.equals(new Uint8Array(run.u.buffer, 0, saved.length))).toBe(true);
  await resumed.reopen(run.layout);
  await addSteps(resumed, run, 2, 3);
  await resumed.close({ status: "completed" });
  expect(checkMadeUp(context, path)).toEqual([{ snapshots: 3, rows: 27, status: "completed", level: true }]);
});

test("a missing, damaged or replaced checkpoint is refused by name", async () => {
  const path = join(temporaryFolder(), "run.h5");
  const run = madeUpRun();
  await (await begin(path, run)).close({});
  const file = `${path}.checkpoint`;
  const sound = readFileSync(file);
  const flipped = (at) => sound.map((byte, index) => (index === at ? byte ^ 1 : byte));
  const everyTenth = Array.from({ length: Math.ceil(sound.length / 10) }, (_, index) => 10 * index);
  for (const damaged of [
    ...everyTenth.map(flipped),
    ...everyTenth.map((length) => sound.subarray(0, length)),
    Buffer.concat([sound, Buffer.of(0)]),
  ]) {
    writeFileSync(file, damaged);
    const error = await readCheckpoint(path)
      .then(({ blocks }) => readBlock(run.u, blocks.u))
      .catch((thrown) => thrown);
    expect(error).toMatchObject({ kind: "input", message: expect.stringMatching(/run\.h5\.checkpoint: .*damaged/) });
  }
  rmSync(file);
  await expect(readCheckpoint(path)).rejects.toThrow(/run\.h5\.checkpoint: no such file/);

  writeFileSync(file, sound);
  const late = openRunStore(path, { mode: "resume" });
  const checkpoint = await readCheckpoint(path);
  await (await begin(path, run, "overwrite")).close({});
  expect(() => readBlock(run.u, checkpoint.blocks.u)).toThrow(/just replaced/);
  await expect(late.reopen(run.layout)).rejects.toThrow(/just replaced/);
  await late.close({});
});

test("of two runs that begin together, one writes the file, under any of its names", async (context) => {
  const folder = temporaryFolder();
  const path = join(folder, "run.h5");
  const run = madeUpRun();
  const stores = [0, 1].map(() => openRunStore(path, { mode: "overwrite" }));
  const begun = await Promise.allSettled(stores.map((store) => store.begin(run.layout, { record: 0, blocks: {} })));
  const winner = begun.findIndex(({ status }) => status === "fulfilled");
  expect(begun[1 - winner].reason.message).toMatch(/another run is writing/);
  await stores[1 - winner].close({ status: "failed" });
  await addSteps(stores[winner], run, 0, 1);
  await stores[winner].saveCheckpoint({ record: 1, blocks: {} });
  symlinkSync(path, join(folder, "link.h5"));
  expect(() => openRunStore(join(folder, "link.h5"), { mode: "resume" })).toThrow(/another run is writing/);
  await stores[winner].close({ status: "completed" });
  expect(checkMadeUp(context, path)).toMatchObject([{ snapshots: 1, status: "completed" }]);
});

test.for([
  ["its lock is taken away", (path) => rmSync(`${path}.lock`, { recursive: true }), /its lock was removed/],
  ["its result is deleted", (path) => rmSync(path), /deleted, moved or replaced/],
])("a run fails when %s", async ([, disturb, message]) => {
  const path = join(temporaryFolder(), "run.h5");
  const run = madeUpRun();
  const store = await begin(path, run);
  await store.saveCheckpoint({ record: 1, blocks: {} });
  await store.released();
  disturb(path);
  await addSteps(store, run, 0, 1).catch(() => {});
  await expect(store.saveCheckpoint({ record: 2, blocks: {} })).rejects.toThrow(message);
  await store.close({ status: "failed" });
});

test("a failure behind the run's back rejects the close", async () => {
  const path = join(temporaryFolder(), "run.h5");
  mkdirSync(`${path}.partial`);
  const store = await begin(path, madeUpRun());
  await expect(store.close({ status: "completed" })).rejects.toMatchObject({ kind: "system" });
});
