import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { check, openResult, resume, run } from "../../src/index.js";
import { temporaryFolder } from "../support/cli.js";
import { contentsOf, SOLITON } from "../support/run-files.js";
import { solve } from "../support/solve.js";
import { findPython, need } from "../support/tools.js";

/** Odd counts, walls, and a real field beside the complex one. */
const BOX = {
  grid: { x: [-4, 4], y: [-4, 5], z: [-3, 3], intervals: [14, 9, 6], boundary: ["dirichlet", "periodic", "neumann"] },
  equation: { kinetic: 0.5, poisson: { coupling: 1 } },
  initial: { u: "exp(-x^2 - (y-0.3)^2/2 - (z-1)^2/3 + i*x)" },
  time: { end: 0.04, steps: 4 },
};
const THIN = { every: 0.02, precision: "single", stride: [3, 4, 3] };

async function opened(path) {
  const result = await openResult(path);
  onTestFinished(result.close);
  return result;
}

test.each([
  { precision: "single", stride: [3, 4, 3] },
  { precision: "single", stride: [1, 1, 1] },
  { precision: "double", stride: [2, 1, 5] },
])("snapshots in $precision precision with the stride $stride are those of the whole run", async (output) => {
  const runFile = { ...BOX, output: { ...output, snapshots: 1 } };
  const out = join(temporaryFolder(), "thin.h5");
  await run(runFile, { out });
  // A study gets whole fields, whatever the result would keep.
  const whole = await solve(runFile);
  const result = await opened(out);
  const isKept = (axis) => (_, index) => index % output.stride[axis] === 0;
  const indices = whole.axes.map(({ points }, axis) => [...Array(points).keys()].filter(isKept(axis)));
  const round = output.precision === "single" ? Math.fround : Number;
  for (const [name, parts] of Object.entries({ u: 2, poisson_potential: 1 })) {
    const points = indices[2].flatMap((z) => indices[1].flatMap((y) => indices[0].map((x) => x + 15 * (y + 9 * z))));
    const kept = points.flatMap((point) => [...whole.fields[name].subarray(parts * point, parts * (point + 1))]);
    expect([...result.read(name, -1).values]).toEqual(kept.map(round));
  }
  expect(result.axes.map(({ coordinates }) => [...coordinates])).toEqual(
    whole.layout.axes.map(({ coordinates }, axis) => [...coordinates].filter(isKept(axis))),
  );
  expect([...result.diagnostics.energy]).toEqual(whole.diagnostics.energy);
  expect(result.attributes.format_version).toBe(output.precision === "single" ? 2 : 1);
});

test("a thinned run resumes to the same bits, and Python reads and edits it", async (context) => {
  const python = need(context, findPython("h5py", "netCDF4"), "h5py and netCDF4");
  const folder = temporaryFolder();
  const [unbroken, broken] = ["unbroken.h5", "broken.h5"].map((name) => join(folder, name));
  await run({ ...BOX, output: THIN }, { out: unbroken });
  await run({ ...BOX, output: THIN, time: { end: 0.02, steps: 2 } }, { out: broken });
  const script = `
import h5py, netCDF4, sys
with netCDF4.Dataset(sys.argv[1]) as f: print(f["u"].shape)
with h5py.File(sys.argv[1], "r+") as f:
    f["mine"] = [1, 2]
    print(f["u"].dtype, f["poisson_potential"].dtype, f["x"].dtype, f["diagnostics/mass"].dtype, f.attrs["output_stride"])`;
  const { stdout, stderr } = spawnSync(python, ["-c", script, broken], { encoding: "utf8" });
  expect(stdout, stderr).toBe("(2, 3, 3, 5)\ncomplex64 float32 float64 float64 3,4,3\n");
  await resume(broken, { end: 0.04 });
  expect(await contentsOf(broken)).toEqual(await contentsOf(unbroken));
});

test("check counts the bytes that are stored", async () => {
  const runFile = { ...SOLITON, grid: { x: [-20, 20], intervals: 2 ** 16 }, time: { end: 1e-4, steps: 10 } };
  const set = { "output.precision": "single", "output.stride": 2 };
  const [whole, thin] = [await check(runFile), await check(runFile, { set })];
  expect(whole.disk_bytes - thin.disk_bytes).toBe(11 * 12 * 2 ** 16);
  const out = join(temporaryFolder(), "thin.h5");
  await run(runFile, { set, out });
  expect(statSync(out).size / (12 * 4 * 2 ** 16)).toBeCloseTo(1, 1);
});

test("a thinned result does not pass for a whole one as an input", async () => {
  const file = join(temporaryFolder(), "thin.h5");
  await run({ ...SOLITON, output: { precision: "single", stride: 2 } }, { out: file });
  const next = { ...SOLITON, initial: { u: { file } } };
  await expect(check(next)).rejects.toThrow(/initial.u.*thinned by output.stride = 2.*resample/);
  const { warnings } = await check(next, { set: { "grid.intervals": 64 } });
  expect(warnings.join("\n")).toMatch(/only 7 digits.*\n.*output.stride = 2/);
});

test.each(["1e40", "1e-40"])("a field of %s is warned of in single precision", async (size) => {
  const runFile = { grid: SOLITON.grid, equation: { kinetic: 1 }, initial: { u: `${size}*sech(x)` }, time: BOX.time };
  const warningsIn = async (precision) => (await solve({ ...runFile, output: { precision } })).summary.warnings;
  expect(await warningsIn("single")).toEqual([expect.stringContaining("beyond the range of single precision")]);
  expect(await warningsIn("double")).toEqual([]);
});

test.each([
  [{ stride: 0 }, /output.stride.*at least 1/],
  [{ stride: 1.5 }, /output.stride.*whole/],
  [{ stride: [2, 2] }, /output.stride/],
  [{ stride: 128 }, /output.stride.*only one of the 128 points/],
  [{ precision: "half" }, /output.precision.*double, single/],
])("%j is refused", async (output, message) => {
  await expect(check({ ...SOLITON, output })).rejects.toThrow(message);
});
