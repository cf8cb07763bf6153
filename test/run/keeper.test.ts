import { join } from "node:path";
import { expect, test } from "vitest";
import { coordinate } from "../../src/run/coordinator.js";
import { prepare } from "../../src/run/prepare.js";
import { Staging } from "../../src/run/staging.js";
import { openRunStore } from "../../src/storage/run-store.js";
import { temporaryFolder, until } from "../support/cli.js";
import { contentsOf, PACKET } from "../support/run-files.js";

const RUN_FILE = { ...PACKET, output: { snapshots: 2 } };

/** Starts a run with room for so many copies, whose disk does nothing until it is let go. */
async function onStalledDisk(copies) {
  const file = join(temporaryFolder(), "run.h5");
  const prepared = await prepare({ ...RUN_FILE, output: { ...RUN_FILE.output, file } }, { threads: 2 });
  const footprint = { ...prepared.footprint, stagingBytes: copies * prepared.footprint.copyBytes.outputs };
  const real = openRunStore(file, { mode: "new" });
  let letGo;
  let queue = new Promise((resolve) => {
    letGo = resolve;
  });
  const seen = { step: -1 };
  const behind =
    (method) =>
    async (...args) => {
      // As a message to the writer would: plain data is copied, and shared memory is not.
      const sent = structuredClone(args);
      queue = queue.then(() => real[method](...sent));
    };
  const store = {
    ...Object.fromEntries(
      ["begin", "addSnapshot", "addDiagnostics", "saveCheckpoint"].map((name) => [name, behind(name)]),
    ),
    released: () => queue.then(() => real.released()),
    close: (attributes) => queue.then(() => real.close(attributes)),
  };
  const onProgress = ({ step }) => Object.assign(seen, { step });
  const ended = coordinate({ ...prepared, footprint }, { store, began: performance.now(), onProgress });
  return { file, seen, letGo, ended };
}

test("a run steps on while its disk is stalled, and waits only where it has no room for a copy", async () => {
  const [roomy, cramped] = [await onStalledDisk(2), await onStalledDisk(0)];
  await until(() => roomy.seen.step === 10);
  expect(cramped.seen.step).toBe(-1);
  for (const { letGo, ended } of [roomy, cramped]) {
    letGo();
    expect(await ended).toMatchObject({ status: "completed" });
  }
  const contents = await contentsOf(roomy.file);
  expect(new Set(contents.snapshots[0]).size).toBe(3);
  expect(contents).toEqual(await contentsOf(cramped.file));
});

test("the staging memory is handed out again only once its copy has been released", async () => {
  const staging = new Staging(100);
  const releases = [];
  for (const bytes of [40, 40])
    staging.holdUntil(await staging.take(bytes), new Promise((resolve) => releases.push(resolve)));
  expect([20, 21].map((bytes) => staging.hasRoom(bytes))).toEqual([true, false]);
  releases[0]();
  expect(await staging.take(30)).toEqual({ from: 0, to: 30 });
  expect([10, 11].map((bytes) => staging.hasRoom(bytes))).toEqual([true, false]);
});
