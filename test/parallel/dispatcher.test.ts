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

async function dispatcherOf(size) {
  const dispatcher = new Dispatcher(await workerThreads(WORKER, size), createMemory(BACKEND, 2 ** 31 + 2 ** 20));
  onTestFinished(() => dispatcher.close());
  await dispatcher.join({ parts: PARTS });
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
});

test("a thread that throws releases the others, and its error is the one reported", async () => {
  const dispatcher = await dispatcherOf(3);
  await expect(dispatcher.call("fail", "throw")).rejects.toMatchObject({ kind: "numerical", message: "it broke" });
});

test("a worker that dies ends the call", async () => {
  const dispatcher = await dispatcherOf(3);
  await expect(dispatcher.call("fail", "exit")).rejects.toMatchObject({
    kind: "system",
    message: expect.stringContaining("a worker thread died"),
  });
});
