import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { converge, run } from "../../src/index.js";
import { prepare } from "../../src/run/prepare.js";
import { BACKENDS_HERE, needNative } from "../support/backends.js";
import { temporaryFolder } from "../support/cli.js";
import { SOLITON } from "../support/run-files.js";

const GIB = 2 ** 30;
const machine = vi.hoisted(() => ({ bytes: 2 ** 36 }));
vi.mock("../../src/system/machine-memory.js", () => ({ machineBytes: () => machine.bytes }));
afterEach(() => {
  machine.bytes = 64 * GIB;
});

function onGrid(intervals, more = {}) {
  const ends = intervals.map((_, axis) => ["xyz"[axis], [-20, 20]]);
  return { ...SOLITON, grid: { ...Object.fromEntries(ends), intervals }, ...more };
}

const refusalOf = (runFile, backend) =>
  prepare(runFile, { backend, threads: 2 }).then(
    () => undefined,
    (error) => error,
  );
const namedIn = ({ message }) => JSON.parse(/fits is (\[.*?\])/.exec(message)[1]);

function hasSmallFactors(length) {
  let rest = length;
  for (const prime of [2, 3, 5, 7]) while (rest % prime === 0) rest /= prime;
  return rest === 1;
}

test.each([
  [1, 2 ** 27, {}],
  [1, 2 ** 27, { method: { scheme: "crank-nicolson" } }],
  [2, 40_000, {}],
  [3, 701, {}],
])("in %iD, the grid named in place of %i fits on wasm, and the next ones do not (%j)", async (rank, length, more) => {
  const cube = (intervals) => onGrid(Array(rank).fill(intervals), more);
  const error = await refusalOf(cube(length), "wasm");
  expect(error).toMatchObject({ kind: "input", message: expect.stringMatching(/4 GiB.*C\+\+ compiler/) });
  const [largest] = namedIn(error);
  expect(namedIn(error)).toEqual(Array(rank).fill(largest));
  expect(await refusalOf(cube(largest), "wasm")).toBeUndefined();
  for (let next = largest + 2; next < 1.2 * largest; next += 2) {
    if (hasSmallFactors(next)) expect(await refusalOf(cube(next), "wasm")).toMatchObject({ kind: "input" });
  }
});

test("a prime length is told that a longer one fits", async () => {
  const error = await refusalOf(onGrid([16_777_213]), "wasm");
  expect(error.message).toMatch(/small prime factors/);
  expect(namedIn(error)[0]).toBeGreaterThanOrEqual(2 ** 24);
});

test("native code is limited by the machine alone, and keeps the proportions", async (context) => {
  needNative(context);
  const backend = BACKENDS_HERE[1];
  const runFile = onGrid([1024, 1024, 512]);
  const { footprint } = await prepare(runFile, { backend, threads: 2 });
  // The state, the copy that is observed, and the writer's copy.
  expect(footprint.memoryBytes / (3 * 8 * GIB)).toBeCloseTo(1, 1);
  machine.bytes = 20 * GIB;
  expect((await prepare(runFile, { backend, threads: 2 })).footprint.memoryBytes / (2 * 8 * GIB)).toBeCloseTo(1, 1);
  machine.bytes = 8 * GIB;
  const error = await refusalOf(runFile, backend);
  expect(error.message).toMatch(/needs 16\.\d GiB of memory, but this machine allows 8 GiB\. .*\]\.$/);
  const [x, y, z] = namedIn(error);
  expect([y, 2 * z]).toEqual([x, x]);
  const { memoryBytes } = (await prepare(onGrid([x, y, z]), { backend, threads: 2 })).footprint;
  expect(memoryBytes / machine.bytes).toBeGreaterThan(0.8);
});

test("a study counts the solutions that it keeps, before its first level", async () => {
  machine.bytes = 2.5 * GIB;
  expect(await refusalOf(onGrid([8192, 8192]), "wasm")).toBeUndefined();
  const study = converge(onGrid([4096, 4096]), { refine: "space", levels: 2, out: temporaryFolder() });
  await expect(study).rejects.toThrow(/^--levels: .*needs 5\.\d+ GiB of memory/);
});

test("an input array that would fill the memory is refused", async () => {
  const file = join(temporaryFolder(), "first.h5");
  await run(SOLITON, { out: file });
  machine.bytes = 2 ** 20;
  await expect(prepare({ ...SOLITON, initial: { u: { file } } }, {})).rejects.toThrow(
    /^initial\.u: .*machine allows 1 MiB/,
  );
});
