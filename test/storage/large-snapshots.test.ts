// What a snapshot of several GiB goes through, on small grids with small chunks.
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { resume } from "../../src/index.js";
import { resolveProblem } from "../../src/problem/resolve.js";
import { snapshotChunks } from "../../src/storage/hdf5/chunks.js";
import { readCheckpoint } from "../../src/storage/read-checkpoint.js";
import { openResult } from "../../src/storage/read-result.js";
import { openRunStore } from "../../src/storage/run-store.js";
import { CLI, start, temporaryFolder } from "../support/cli.js";
import { PACKET, saveRunFile } from "../support/run-files.js";
import { sameBits, solve } from "../support/solve.js";
import { findProgram, findPython, need } from "../support/tools.js";
import { addSteps, checkMadeUp, madeUpRun, withH5py } from "./made-up-run.js";

/** Stops after a checkpoint and two more snapshots, and resumes. */
async function written(points, mostChunkBytes, snapshots) {
  const path = join(temporaryFolder(), "run.h5");
  const run = madeUpRun(points);
  const layout = { ...run.layout, mostChunkBytes };
  const store = openRunStore(path, { mode: "new" });
  await store.begin(layout, { record: 0, blocks: {} });
  await addSteps(store, run, 0, snapshots - 1);
  await store.saveCheckpoint({ record: 1, blocks: {} });
  await addSteps(store, run, snapshots, snapshots + 1);
  await store.close({ status: "failed" });
  const resumed = openRunStore(path, { mode: "resume" });
  await resumed.reopen(run.layout);
  await addSteps(resumed, run, snapshots - 1, snapshots);
  await resumed.close({ status: "completed" });
  return path;
}

/** The first number that is not that of snapshot n, or -1. */
const firstWrong = (values, n) => values.findIndex((value, j) => value !== n + j / 2 ** 26);

async function asInitial(file, points) {
  const ends = points.map((count, axis) => ["xyz"[axis], [10 * axis, 10 * axis + count / 4]]);
  const grid = { ...Object.fromEntries(ends), intervals: points };
  const { initial } = await resolveProblem({
    grid,
    equation: { kinetic: 1 },
    initial: { u: { file } },
    time: { end: 1, steps: 1 },
  });
  return new Float64Array(initial.u.buffer);
}

test.for([
  { points: [11], bytes: 64, chunks: [1, 4] },
  { points: [5, 7], bytes: 250, chunks: [1, 3, 5] },
  { points: [5, 4, 7], bytes: 1000, chunks: [1, 3, 4, 5] },
  { points: [5, 7, 4], bytes: 250, chunks: [1, 1, 3, 5] },
  { points: [7, 4, 5], bytes: 48, chunks: [1, 1, 1, 3] },
])(
  "$points in chunks of $chunks is read by h5py, by psigrid and as input",
  async ({ points, bytes, chunks }, context) => {
    const path = await written(points, bytes, 40);
    expect(checkMadeUp(context, path)).toEqual([{ snapshots: 40, rows: 360, status: "completed", level: true }]);
    expect(withH5py(context, 'print(list(h5py.File(sys.argv[1])["u"].chunks))', path)).toEqual(chunks);
    const result = await openResult(path);
    const { values } = result.read("u", 17);
    result.close();
    expect(values).toHaveLength(points.reduce((count, length) => count * length, 2));
    expect(firstWrong(values, 17)).toBe(-1);
    expect(firstWrong(await asInitial(path, points), 39)).toBe(-1);
  },
);

test("xarray reads snapshots of several chunks", async (context) => {
  const python = need(context, findPython("xarray", "h5netcdf"), "Python with xarray and h5netcdf");
  const script = `import sys, numpy as np, xarray as xr
u = xr.open_dataset(sys.argv[1], engine="h5netcdf").u
assert u.dims == ("t", "z", "y", "x") and np.array_equal(u.z, 20 + np.arange(7) / 4)
assert np.array_equal(u.sel(t=2).values.view(float).ravel(), 2 + np.arange(280) / 2**26)`;
  const { code, stderr } = await start(python, ["-c", script, await written([5, 4, 7], 1000, 3)]).finished;
  expect(code, stderr).toBe(0);
});

// Longer than one read along x, and with planes larger than one read.
test.for([[[3_000_000]], [[1500, 1400, 4]]])(
  "snapshots of %j, too large to be copied, are stored and read",
  async ([points], context) => {
    const path = await written(points, 2 ** 24, 2);
    expect(checkMadeUp(context, path)).toMatchObject([{ snapshots: 2, status: "completed" }]);
    const result = await openResult(path);
    result.close();
    expect(result.axes[0].coordinates).toHaveLength(points[0]);
    expect(result.axes[0].coordinates.every((value, j) => value === j / 4)).toBe(true);
    expect(firstWrong(await asInitial(path, points), 1)).toBe(-1);
  },
);

test("a snapshot of up to 1 GiB is one chunk, and 672^3 is five", () => {
  expect(snapshotChunks([8192, 8192], 16, 2 ** 30)).toEqual({ rank: 3, length: 1, bytes: 2 ** 30 });
  expect(snapshotChunks([672, 672, 672], 16, 2 ** 30)).toMatchObject({ bytes: 135 * 672 * 672 * 16 });
});

test("a last snapshot that fails beside its checkpoint leaves the one before, and the run resumes", async (context) => {
  const shell = need(context, findProgram("sh"), "a POSIX shell");
  const cwd = temporaryFolder();
  // 68 MiB a snapshot. The limit, in blocks of 512 bytes, lets the checkpoint pass, and the first snapshot.
  const settings = { "grid.intervals": [2048, 2176], "time.steps": 1, "output.snapshots": 1 };
  const runFile = saveRunFile(cwd, PACKET, settings);
  const command = [process.execPath, CLI, "run", runFile, "--out", "run.h5"];
  const ended = await start(shell, ["-c", 'ulimit -f 200000 && exec "$@"', "sh", ...command], { cwd }).finished;
  expect(ended).toMatchObject({ code: 1, stderr: expect.stringMatching(/cannot write run\.h5: .*file-size limit/) });
  const path = join(cwd, "run.h5");
  expect((await readCheckpoint(path)).record.standing.position.step).toBe(0);
  expect(await resume(path)).toMatchObject({ status: "completed" });
  // From the checkpoint that was written beside the last snapshot.
  const { error } = await resume(path, { end: 1 });
  const expected = await solve(PACKET, { set: { ...settings, time: { end: 1, steps: 2 } } });
  expect(error).toEqual(expected.summary.error);
  const result = await openResult(path);
  onTestFinished(result.close);
  expect([...result.times]).toEqual([0, 0.5, 1]);
  expect(sameBits(result.read("u", 2).values, expected.fields.u)).toBe(true);
});
