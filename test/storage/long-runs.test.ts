import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { resume, run } from "../../src/index.js";
import { packagePath } from "../../src/installation.js";
import { CLI, psigrid, start, startPsigrid, temporaryFolder, until } from "../support/cli.js";
import { findProgram, findPython, need } from "../support/tools.js";
import { pythonWithH5py, withH5py } from "./made-up-run.js";
import { COMPLETE, compareWith, killAndResume, PACKET, saveRunFile, sizeOf, undisturbed } from "./real-run.js";

test("after kill -9 at 10 moments, the result opens and resumes bit for bit", { timeout: 600_000 }, (context) =>
  killAndResume(context, 10, 1),
);

async function expectResumable(context, out, { code, stderr }, cause, makeRoom = () => {}) {
  expect(stderr).toMatch(cause);
  expect(code).toBe(1);
  const reference = await undisturbed();
  const [failed] = compareWith(context, reference, out);
  expect(failed.status).toBe("failed");
  expect(failed.snapshots).toBeGreaterThan(20);
  makeRoom();
  await resume(out);
  expect(compareWith(context, reference, out)).toMatchObject([COMPLETE]);
}

test("at a file-size limit a run exits 1, and resumes without it", async (context) => {
  const shell = need(context, findProgram("sh"), "a POSIX shell");
  const folder = temporaryFolder();
  const out = join(folder, "run.h5");
  const command = [process.execPath, CLI, "run", saveRunFile(folder), "--out", out, "--checkpoint-every", "0.01s"];
  const ended = await start(shell, ["-c", 'ulimit -f 2000 && exec "$@"', "sh", ...command]).finished;
  await expectResumable(context, out, ended, /cannot write .*run\.h5: .*file-size limit/);
});

test("on a full disk a run exits 1, and resumes once there is room", async (context) => {
  const folder = temporaryFolder();
  const disk = join(folder, "disk");
  mkdirSync(disk);
  if (spawnSync("mount", ["-t", "tmpfs", "-o", "size=5m", "tmpfs", disk]).status !== 0) {
    context.skip("needs the right to mount a small file system");
  }
  onTestFinished(() => void spawnSync("umount", [disk]));
  const ballast = join(disk, "ballast");
  writeFileSync(ballast, Buffer.alloc(4 << 20));
  const out = join(disk, "run.h5");
  const ended = await psigrid(["run", saveRunFile(folder), "--out", out]);
  expect(ended.stderr).toMatch(/Warning: .*the disk has/);
  await expectResumable(context, out, ended, /cannot write .*run\.h5: the disk is full/, () => rmSync(ballast));
});

function pythonSnippets() {
  const page = readFileSync(packagePath("docs/output.md"), "utf8");
  return [...page.matchAll(/```python\n(.*?)```/gs)].map(([, code]) => code);
}

test("the manual's Python runs as written, and finds complex128 on the right coordinates", async (context) => {
  const python = need(context, findPython("h5py", "xarray", "h5netcdf"), "Python with h5py, xarray and h5netcdf");
  const folder = temporaryFolder();
  const runFile = {
    ...PACKET,
    grid: { ...PACKET.grid, boundary: ["periodic", "dirichlet"] },
    output: { snapshots: 4 },
  };
  await run(runFile, { out: join(folder, "output/double-slit.h5") });
  const checks = `
import h5py, numpy as np, xarray as xr
x, y = -6 + np.arange(32) / 2, np.linspace(-5, 4, 13)
initial = np.exp(-(x - 1)**2 - 2 * y[:, None]**2 + 2j * x)
dataset = xr.open_dataset("output/double-slit.h5", engine="h5netcdf")
assert dataset.u.dims == ("t", "y", "x")
for result in h5py.File("output/double-slit.h5"), dataset:
    assert result["u"].dtype == np.complex128 and result["u"].shape == (5, 13, 32)
    for name, expected in ("x", x), ("y", y), ("t", np.linspace(0, 0.6, 5)):
        np.testing.assert_allclose(result[name][:], expected, atol=1e-14)
    np.testing.assert_allclose(result["u"][0, 1:-1], initial[1:-1], atol=1e-14)
    assert result.attrs["format_version"] == 1 and result.attrs["status"] == "completed"
series = xr.open_dataset("output/double-slit.h5", engine="h5netcdf", group="diagnostics")
assert series.mass.dims == ("t",)
np.testing.assert_allclose(series.mass, (abs(initial)**2).sum() * 0.5 * 0.75, rtol=1e-9)`;
  const snippets = pythonSnippets();
  expect(snippets).toHaveLength(3);
  const eachAlone = "import sys\nfor code in sys.argv[1:]: exec(code, {})";
  const { code, stderr } = await start(python, ["-c", eachAlone, ...snippets, checks], { cwd: folder }).finished;
  expect(code, stderr).toBe(0);
});

test("HDF5's own tools read a result", async (context) => {
  const h5dump = need(context, findProgram("h5dump"), "the HDF5 tools");
  const path = await undisturbed({ ...PACKET, grid: { ...PACKET.grid, intervals: 4 } });
  const { code, stdout, stderr } = await start(h5dump, ["--properties", path]).finished;
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
  expect(stdout).toContain("( 601, 4, 4 ) / ( H5S_UNLIMITED, 4, 4 )");
  expect(stdout).toContain(`SIZE ${601 * 4 * 4 * 16}`);
});

test("during a run, h5py reads without harm and a second run is refused", async (context) => {
  pythonWithH5py(context);
  const folder = temporaryFolder();
  const out = join(folder, "run.h5");
  const endless = { ...PACKET, time: { end: 1e5, dt: 0.001 }, output: { every: 0.1 } };
  const runFile = saveRunFile(folder, endless);
  const { child, finished } = startPsigrid(["run", runFile, "--out", out]);
  onTestFinished(() => void child.kill("SIGKILL"));
  await until(() => sizeOf(out) > 100_000);
  const reader = `seen = {}
while len(seen) < 40:
    with h5py.File(sys.argv[1], swmr=True) as f:
        last = len(f["t"]) - 1
        seen[last] = float((abs(f["u"][last])**2).sum())
print(json.dumps(list(seen.values())))`;
  const masses = withH5py(context, reader, out);
  for (const mass of masses) expect(mass / masses[0]).toBeCloseTo(1, 8);

  const second = await psigrid(["run", runFile, "--out", out, "--force"]);
  expect(second).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`another run is writing this file (process ${child.pid}`),
  });
  await expect(resume(out)).rejects.toThrow(/another run is writing/);
  child.kill("SIGTERM");
  expect((await finished).code).toBe(143);
  expect(existsSync(`${out}.lock`)).toBe(false);
  const level = `f = h5py.File(sys.argv[1])\nprint(json.dumps([f.attrs["status"], len(f["u"]) - len(f["t"])]))`;
  expect(withH5py(context, level, out)).toEqual(["stopped", 0]);
});
