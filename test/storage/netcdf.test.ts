import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { temporaryFolder } from "../support/cli.js";
import { findProgram, findPython, need } from "../support/tools.js";

const READ = `import json, sys, h5netcdf, h5py, netCDF4, numpy as np, xarray as xr
path, found = sys.argv[1], {}
nc = h5netcdf.File(path)
for name in "A", "u":
    values = h5py.File(path)[name][:]
    assert values.dtype == nc[name][:].dtype == np.complex128
    assert np.array_equal(xr.open_dataset(path, engine="h5netcdf")[name], values)
    plain = xr.open_dataset(path)[name]
    for parts in plain.values, netCDF4.Dataset(path)[name][:]:
        assert np.array_equal(parts["r"] + 1j * parts["i"], values)
    found[name] = [plain.dims, values[0, 2, 4].real, values[0, 2, 4].imag]
print(json.dumps(found))`;

test("netCDF's readers show every component, and HDF5's still give complex numbers", async (context) => {
  const python = need(context, findPython("h5py", "h5netcdf", "netCDF4", "xarray"), "Python with netCDF4 and xarray");
  const ncdump = need(context, findProgram("ncdump"), "ncdump");
  const out = join(temporaryFolder(), "a.h5");
  // netCDF reads names in their order, and no component's comes before "A".
  await run(
    {
      grid: { x: [-4, 4], y: [-3, 3], intervals: [8, 4] },
      equation: { kinetic: 1, components: ["u", "A"] },
      initial: { u: "(1 + 2*i)*exp(-x^2)", A: "(3 - 4*i)*exp(-y^2)" },
      time: { end: 0.1, steps: 2 },
    },
    { out },
  );
  const { stdout, stderr } = spawnSync(python, ["-c", READ, out], { encoding: "utf8" });
  expect(stdout, stderr).not.toBe("");
  expect(JSON.parse(stdout)).toEqual({ u: [["t", "y", "x"], 1, 2], A: [["t", "y", "x"], 3, -4] });
  const dump = spawnSync(ncdump, [out], { encoding: "utf8" }).stdout;
  expect(dump).toMatch(/ A\(t, y, x\) ;.* u\(t, y, x\) ;.* A =.*\{3, -4\}/s);
});
