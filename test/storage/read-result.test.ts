import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { withBlocks } from "../../src/storage/blocks.js";
import { loadHdf5 } from "../../src/storage/hdf5/library.js";
import { openResult } from "../../src/storage/read-result.js";
import { ResultFile } from "../../src/storage/result-file.js";
import { fixture } from "../problem/input/fields.js";
import { temporaryFolder } from "../support/cli.js";
import { madeUpRun } from "./made-up-run.js";

const hdf5 = await loadHdf5();

function written(points, snapshots, attributes = {}) {
  const path = join(temporaryFolder(), "run.h5");
  const run = madeUpRun(points);
  const file = ResultFile.create(hdf5, path, "0".repeat(32), withBlocks(run.layout));
  for (let n = 0; n < snapshots; n++) {
    file.addSnapshot(n, run.fields(n));
    file.addDiagnostics(run.rows(n));
  }
  file.close({ status: "completed", seconds: 0.25, ...attributes });
  return path;
}

async function opened(path) {
  const result = await openResult(path);
  onTestFinished(result.close);
  return result;
}

test("a result describes itself", async () => {
  const result = await opened(written([3, 2], 2));
  expect(result.attributes).toMatchObject({ format_version: 1, status: "completed", title: "ψ & <b>", seconds: 0.25 });
  expect(result.axes).toEqual(madeUpRun([3, 2]).layout.axes);
  expect(result.fields).toEqual(madeUpRun().layout.fields);
  expect([...result.times]).toEqual([0, 1]);
  expect(Object.keys(result.diagnostics)).toEqual(["t", "mass"]);
  expect(result.diagnostics.mass[17]).toBe(-17);
  expect((await opened(written([4], 0))).times).toHaveLength(0);
});

test.for([
  [[7], {}],
  [[7, 5], { x: { start: 1, step: 3 }, y: { stop: 4, step: 2 } }],
  [[4, 5, 6], { y: 3, z: { start: 1, step: 2 } }],
  // Rows, and then planes, that take several reads.
  [[1_200_000], { x: { start: 5, step: 997 } }],
  [[1100, 1000], { x: { step: 99 } }],
])("a selection from %j reads the right points", async ([points, selection]) => {
  const result = await opened(written(points, 2));
  const [xs, ys = [0], zs = [0]] = points.map((length, axis) => {
    const range = selection["xyz"[axis]] ?? {};
    const {
      start = 0,
      stop = length,
      step = 1,
    } = typeof range === "number" ? { start: range, stop: range + 1 } : range;
    return Array.from({ length: Math.ceil((stop - start) / step) }, (_, j) => start + j * step);
  });
  const places = zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => (z * (points[1] ?? 1) + y) * points[0] + x)));
  const value = (number) => 1 + number / 2 ** 26;
  const u = result.read("u", -1, selection);
  expect([...u.values]).toEqual(places.flatMap((place) => [value(2 * place), value(2 * place + 1)]));
  expect([...u.axes[0].coordinates]).toEqual(xs.map((x) => x / 4));
  expect([...result.read("poisson_potential", 1, selection).values]).toEqual(places.map((place) => -value(place)));
});

test("a bad request names its fault", async () => {
  const result = await opened(written([3, 2], 2));
  expect(() => result.read("v", 0)).toThrow(/no field "v"; it has u, poisson_potential/);
  expect(() => result.read("u", 2)).toThrow(/no snapshot 2; it has 2/);
  expect(() => result.read("u", 0, { z: 0 })).toThrow(/no z axis/);
  expect(() => result.read("u", 0, { x: 3 })).toThrow(/indices 0 to 2/);
  result.close();
  expect(() => result.read("u", 0)).toThrow(/was closed/);
});

test("a missing, foreign, cut or newer file is refused", async () => {
  const path = join(temporaryFolder(), "other.h5");
  await expect(openResult(path)).rejects.toThrow(/other\.h5: no such file/);
  for (const text of ["", "title = 'a run file'"]) {
    writeFileSync(path, text);
    await expect(openResult(path)).rejects.toThrow(/is not an HDF5 file/);
  }
  new hdf5.File(path, "w").close();
  await expect(openResult(path)).rejects.toThrow(/not a psigrid result/);
  await expect(openResult(written([4], 1, { format_version: 3 }))).rejects.toThrow(/has format 3/);

  const whole = readFileSync(written([4000], 3));
  const run = madeUpRun([4000]);
  const running = ResultFile.create(hdf5, path, "0".repeat(32), withBlocks(run.layout));
  running.addSnapshot(0, run.fields(0));
  const copyOfRunning = readFileSync(path);
  running.close({});
  writeFileSync(path, copyOfRunning.subarray(0, 80_000));
  await expect(openResult(path)).rejects.toThrow(/cut off or damaged/);
  for (const length of [200, whole.length >> 1, whole.length - 16]) {
    writeFileSync(path, whole.subarray(0, length));
    await expect(openResult(path)).rejects.toThrow(/cut off or damaged/);
  }
});

test("a wrong checksum in a file that another program wrote is not waited on", async () => {
  const bytes = readFileSync(fixture("containers/netcdf4.nc"));
  const [path, header] = [join(temporaryFolder(), "saved.nc"), bytes.indexOf("OHDR")];
  writeFileSync(path, bytes.fill(0x55, header + 30, header + 31));
  await expect(openResult(path)).rejects.toThrow(/damaged/);
});
