import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openResult } from "../../../src/storage/read-result.js";
import { psigrid } from "../../support/cli.js";
import { saveRunFile } from "../../support/run-files.js";
import { BASE, folder, refusal, save } from "../problems.js";
import { complexOn, fixture, LINE, PLANE, read, realOn, SOLID, SQUARE } from "./fields.js";

const from = (name, dataset, grid) => read({ file: fixture(`containers/${name}`), dataset }, grid);
const quietly = (values) => ({ values, warning: "" });
/** As Node is before 20.19. */
const NO_REQUIRE_ESM = ["--no-experimental-require-module"].find((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);

test.each([
  ["stored.npz", undefined, PLANE, complexOn],
  ["stored.npz", "V", PLANE, realOn],
  ["deflated.npz", undefined, PLANE, complexOn],
  ["deflated.npz", undefined, SOLID, realOn],
  ["deflated.npz", undefined, LINE, complexOn],
  ["meshes.npz", undefined, SQUARE, realOn],
  ["meshgrid.mat", undefined, SQUARE, realOn],
  ["v73.mat", undefined, LINE, realOn],
  ["one-record.nc", undefined, PLANE, realOn],
  ["scales.h5", "labelled", SQUARE, realOn],
  ["scales.h5", "run/scaled", SQUARE, realOn],
  ["scales.h5", "orphan", SQUARE, realOn],
])("%s %s", async (name, dataset, grid, valuesOn) => {
  expect(await from(name, dataset, grid)).toEqual(quietly(valuesOn(grid)));
});

describe.each(["netcdf4.nc", "classic.nc"])("%s", (name) => {
  test.each([
    ["x_first", PLANE, realOn],
    ["square", SQUARE, realOn],
    ["solid", SOLID, realOn],
    ["falling", SQUARE, realOn],
    ["by_scales", PLANE, realOn],
    ["packed", PLANE, realOn],
    ["unsigned", PLANE, realOn],
    ["parts", PLANE, complexOn],
    ["records", LINE, realOn],
  ])("%s", async (dataset, grid, valuesOn) => {
    expect(await from(name, dataset, grid)).toEqual(quietly(valuesOn(grid)));
  });

  test.each([
    ["filled", PLANE, /index \[2, 3\] is missing/],
    ["missing", PLANE, /index \[2, 3\] is missing/],
    ["invalid", PLANE, /index \[2, 3\] is missing/],
    ["unwritten", PLANE, /index \[2, 0\] is missing/],
    ["series", PLANE, /holds 5 times/],
    ["x_first", { ...PLANE, "grid.intervals": [4, 5] }, /\(5, 4\) points along \(x, y\)/],
  ])("refuses %s", async (dataset, grid, cause) => {
    expect(await refusal(from(name, dataset, grid))).toMatch(cause);
  });

  test("warns of other coordinates, but not of a dimension that has none", async () => {
    expect((await from(name, "packed", { ...PLANE, "grid.x": [0, 10] })).warning).toMatch(/x .*0 to 4.*0 to 8/);
    expect((await from(name, "packed", { ...PLANE, "grid.y": [5, 7] })).warning).toBe("");
  });

  test("warns of the mark of an unwritten short, which may be data", async () => {
    expect((await from(name, "unwritten_short", PLANE)).warning).toMatch(/-32767/);
  });
});

describe.each(["v6.mat", "v7.mat"])("%s", (name) => {
  test.each([
    [undefined, PLANE, complexOn],
    ["single", PLANE, complexOn],
    ["whole", PLANE, realOn],
    ["solid", SOLID, realOn],
    ["line", LINE, complexOn],
  ])("%s", async (dataset, grid, valuesOn) => {
    expect(await from(name, dataset, grid)).toEqual(quietly(valuesOn(grid)));
  });

  test.each([
    ["turned", /size 4 x 5, but the grid needs 5 x 4, as turned\(x, y\).*turned\.'/],
    ["options", /a struct/],
    ["sparse", /full\(sparse\)/],
    ["solif", /Did you mean "solid"/],
  ])("refuses %s", async (dataset, cause) => {
    expect(await refusal(from(name, dataset, PLANE))).toMatch(cause);
  });

  test("tells the order that it assumes for a square, where that matters", async () => {
    expect(await from(name, "square", SQUARE)).toEqual({
      values: realOn(SQUARE),
      warning: expect.stringMatching(/square\(x, y\).*meshgrid/),
    });
    expect((await from(name, "symmetric", SQUARE)).warning).toBe("");
  });
});

test("MATLAB's own savings: whole doubles as bytes, short parts inside their tags, and the other byte order", async () => {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();
  const header = Buffer.from(`${"MATLAB 5.0 MAT-file".padEnd(124)}\x01\0MI`, "latin1");
  const [flags, size] = [words(6, 8, 0x806, 0), words(5, 8, 5, 1)];
  const name = Buffer.concat([words(0x10001), Buffer.from("u\0\0\0")]);
  const parts = [words(2, 5), Buffer.of(1, 2, 3, 4, 200, 0, 0, 0), words(3, 10, 0xffff0000, 0x00010002, 0x00030000, 0)];
  const body = Buffer.concat([flags, size, name, ...parts]);
  const file = save("big-endian.mat", Buffer.concat([header, words(14, body.length), body]));
  expect(await read({ file }, LINE)).toEqual(quietly([1, -1, 2, 0, 3, 1, 4, 2, 200, 3]));
});

test.each([
  ["v73.mat", undefined, LINE],
  ["v7.mat", "line", LINE],
  ["stored.npz", undefined, PLANE],
  ["meshgrid.mat", undefined, SQUARE],
])("warns of the coordinates in %s", async (name, dataset, grid) => {
  expect((await from(name, dataset, { ...grid, "grid.x": [1, 9] })).warning).toMatch(/x coordinates, from 0 to/);
});

test("a scale_factor of plain HDF5 floats is not netCDF's", async () => {
  expect(await from("scales.h5", "cosmic", SQUARE)).toEqual({
    values: realOn(SQUARE),
    warning: expect.stringMatching(/scale_factor .* not applied/),
  });
});

test("names the netCDF format that it does not read", async () => {
  expect(await refusal(from("cdf5.nc", undefined, LINE))).toMatch(/CDF-5.*nccopy/);
});

test("a result that xarray has saved again gives the same snapshot", async () => {
  const result = await openResult(fixture("../formats/1/adi.h5"));
  const values = [...result.read("u", -1).values].map((value) => value + 0);
  const [x, y] = result.axes.map(({ coordinates }) => [coordinates[0], coordinates.at(-1)]);
  result.close();
  const grid = { "grid.x": x, "grid.y": y, "grid.intervals": [8, 6], "grid.boundary": "dirichlet" };
  expect((await from("snapshot.nc", undefined, grid)).values).toEqual(values);
  for (const name of ["real-snapshot.nc", "turned-result.nc", "turned-result-classic.nc"]) {
    expect((await from(name, undefined, grid)).values).toEqual(values.filter((_, index) => index % 2 === 0));
  }
  expect(await refusal(from("snapshot.nc", undefined, { ...grid, "grid.x": [50, 60] }))).toMatch(/not the grid's/);
});

describe("damaged files", () => {
  test("broken links to dimension scales do not transpose an array", async () => {
    const broken = (name) => {
      const bytes = readFileSync(fixture(`containers/${name}`));
      return save(`unlinked-${name}`, bytes.fill(0, bytes.indexOf("GCOL"), bytes.indexOf("GCOL") + 80));
    };
    expect(await read({ file: broken("netcdf4.nc"), dataset: "square" }, SQUARE)).toEqual(quietly(realOn(SQUARE)));
    expect(await refusal(read({ file: broken("scales.h5"), dataset: "run/scaled" }, SQUARE))).toMatch(/damaged/);
  });

  test("a wrong checksum in netCDF-4 is not waited on", async () => {
    const bytes = readFileSync(fixture("containers/netcdf4.nc"));
    for (const position of [bytes.indexOf("OHDR"), bytes.indexOf("OHDR", 1000)]) {
      const file = save(`changed-${position}.nc`, Buffer.from(bytes).fill(0x55, position + 30, position + 31));
      expect(await refusal(read({ file, dataset: "packed" }, PLANE))).toMatch(/damaged/);
      // HDF5 may still hold the file, and must not serve what it remembers of it.
      save(`changed-${position}.nc`, bytes.subarray(0, bytes.length >> 1));
      expect(await refusal(read({ file, dataset: "packed" }, PLANE))).toMatch(/damaged/);
    }
  });

  test.each([
    ["stored.npz", undefined],
    ["deflated.npz", "psi"],
    ["v6.mat", "u"],
    ["v7.mat", "u"],
    ["one-record.nc", undefined],
    ["netcdf4.nc", "packed"],
  ])("%s is refused if it is cut short", async (name, dataset) => {
    const bytes = readFileSync(fixture(`containers/${name}`));
    for (const length of [8, 100, bytes.length >> 1, bytes.length - 3]) {
      const file = save(name, bytes.subarray(0, length));
      const cause = length < 10 && name.endsWith(".mat") ? /no line holds/ : /damaged/;
      expect(await refusal(read({ file, dataset }, PLANE))).toMatch(cause);
    }
  });

  test.each([
    ["stored.npz", undefined, 300],
    ["deflated.npz", "psi", 180],
    ["v7.mat", "u", 220],
  ])("a changed bit in the values of %s is found", async (name, dataset, position) => {
    const bytes = readFileSync(fixture(`containers/${name}`));
    bytes[position] ^= 1;
    expect(await refusal(read({ file: save(name, bytes), dataset }, PLANE))).toMatch(/damaged/);
  });
});

test("the command, which is a CommonJS bundle, finds the libraries of the containers", async () => {
  const source = (name, dataset) => ({ file: fixture(`containers/${name}`), dataset });
  const runFile = saveRunFile(folder, {
    ...BASE,
    equation: { kinetic: 1, potential: source("classic.nc", "records") },
    initial: { u: source("deflated.npz", "line") },
  });
  const { code, stderr } = await psigrid(["check", runFile], {
    cwd: folder,
    env: { ...process.env, NODE_OPTIONS: NO_REQUIRE_ESM },
  });
  expect(code, stderr).toBe(0);
});
