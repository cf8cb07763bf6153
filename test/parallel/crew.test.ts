import { rmSync } from "node:fs";
import { build } from "esbuild";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { createMemory } from "../../src/backend/memory.js";
import { packagePath } from "../../src/installation.js";
import { Crew, workerThreads } from "../../src/parallel/crew.js";
import { BACKEND } from "../support/team.js";

const WORKER = packagePath("output/test-member.js");
const PARTS = 101;

beforeAll(async () => {
  const entryPoints = [packagePath("test/parallel/test-member.ts")];
  await build({ entryPoints, outfile: WORKER, bundle: true, format: "esm", platform: "node" });
  return () => rmSync(WORKER);
});

async function crewOf(size) {
  const crew = new Crew(await workerThreads(WORKER, size), createMemory(BACKEND, 2 ** 31 + 2 ** 20));
  onTestFinished(() => crew.close());
  await crew.join({ parts: PARTS });
  return crew;
}

test.each([2, 7])("a team of %i sees each other's writes, adds in order and reaches past 2 GiB", async (size) => {
  const crew = await crewOf(size);
  expect(await crew.call("staleReads", 5000)).toEqual(Array(size).fill(0));
  // Terms of very different sizes, whose sum depends on the order.
  const terms = Array.from({ length: PARTS }, (_, index) => Math.sin(index) * 10 ** (index % 17));
  const inOrder = terms.reduce((sum, term) => sum + term);
  expect(terms.reduceRight((sum, term) => sum + term)).not.toBe(inOrder);
  expect(await crew.call("sum", terms)).toEqual(Array(size).fill(inOrder));
  expect(await crew.call("shareLastValue")).toEqual(Array(size).fill(42));
});

test("a member that throws releases the others, and its error is the one reported", async () => {
  const crew = await crewOf(3);
  await expect(crew.call("fail", "throw")).rejects.toMatchObject({ kind: "numerical", message: "it broke" });
});

test("a worker that dies ends the call", async () => {
  const crew = await crewOf(3);
  await expect(crew.call("fail", "exit")).rejects.toMatchObject({
    kind: "system",
    message: expect.stringContaining("a worker thread died"),
  });
});
