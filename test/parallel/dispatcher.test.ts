import { rmSync } from "node:fs";
import { build } from "esbuild";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { createMemory } from "../../src/backend/memory.js";
import { packagePath } from "../../src/installation.js";
import { Dispatcher, workerThreads } from "../../src/parallel/dispatcher.js";
import { BACKEND } from "../support/team.js";

const WORKER = packagePath("output/test-worker.js");
const PARTS = 101;

beforeAll(async () => {
  const entryPoints = [packagePath("test/parallel/test-worker.ts")];
  await build({ entryPoints, outfile: WORKER, bundle: true, format: "esm", platform: "node" });
  return () => rmSync(WORKER);
});

async function dispatcherOf(size, parts = PARTS) {
  const dispatcher = new Dispatcher(await workerThreads(WORKER, size), createMemory(BACKEND, 2 ** 31 + 2 ** 20));
  onTestFinished(() => dispatcher.close());
  await dispatcher.join({ parts });
  return dispatcher;
}

test.each([2, 7])("a team of %i sees each other's writes, adds in order and reaches past 2 GiB", async (size) => {
  const dispatcher = await dispatcherOf(size);
  expect(await dispatcher.call("staleReads", 5000)).toEqual(Array(size).fill(0));
  // Terms of very different sizes, whose sum depends on the order.
  const terms = Array.from({ length: PARTS }, (_, index) => Math.sin(index) * 10 ** (index % 17));
  const inOrder = terms.reduce((sum, term) => sum + term);
  expect(terms.reduceRight((sum, term) => sum + term)).not.toBe(inOrder);
  expect(await dispatcher.call("sum", terms)).toEqual(Array(size).fill(inOrder));
  expect(await dispatcher.call("shareLastValue")).toEqual(Array(size).fill(42));
  const places = Array.from({ length: 40 }, (_, at) => at);
  expect(await dispatcher.call("maxima", 40)).toEqual(Array(size).fill(places));
  expect(await dispatcher.call("visits")).toEqual(Array(size).fill(Array(PARTS).fill(1)));
  expect(await dispatcher.call("barriersUntilPause", 300)).toEqual(Array(size).fill(300));
});

test("a call that only the leader is sent is made by all, between calls that all are sent", async () => {
  const dispatcher = await dispatcherOf(5);
  const terms = Array(PARTS).fill(1);
  for (const round of [1, 2]) {
    for (const count of [1, 2, 3]) expect(await dispatcher.lead("maxima", count)).toEqual([[0, 1, 2].slice(0, count)]);
    expect(await dispatcher.call("sum", terms), `round ${round}`).toEqual(Array(5).fill(PARTS));
  }
});

test("many parts are added in groups that do not depend on the team", async () => {
  const terms = Array.from({ length: 1500 }, (_, index) => Math.sin(index) * 10 ** (index % 17));
  const add = (values) => values.reduce((sum, term) => sum + term);
  const inGroups = add(Array.from({ length: 24 }, (_, group) => add(terms.slice(64 * group, 64 * group + 64))));
  expect(inGroups).not.toBe(add(terms));
  for (const size of [1, 5])
    expect(await (await dispatcherOf(size, 1500)).call("sum", terms)).toEqual(Array(size).fill(inGroups));
});

test.each(["call", "lead"])(
  "a thread that throws in a %s releases the others, and its error is the one reported",
  async (way) => {
    const dispatcher = await dispatcherOf(3);
    await expect(dispatcher[way]("fail", "throw")).rejects.toMatchObject({ kind: "numerical", message: "it broke" });
  },
);

test.each(["call", "lead"])("a worker that dies ends the %s", async (way) => {
  const dispatcher = await dispatcherOf(3);
  await expect(dispatcher[way]("fail", "exit")).rejects.toMatchObject({
    kind: "system",
    message: expect.stringContaining("a worker thread died"),
  });
});
