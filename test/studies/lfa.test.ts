import { existsSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { predictedContraction } from "../../src/studies/lfa/analysis.js";
import { lfa } from "../../src/studies/lfa/lfa.js";
import { measuredContraction } from "../../src/studies/lfa/measure.js";
import { psigrid, temporaryFolder } from "../support/cli.js";
import { BACKEND } from "../support/team.js";

// From an independent computation in NumPy. After the ratio: three grids and measured for central differences, the same
// for compact ones with four colours, and two grids in 2D and in 3D for central ones.
const TABLE = [
  [0.0512, 0.0005, 0.0005, 0.0268, 0.0264, 0.0005, 0.0017],
  [0.1024, 0.004, 0.0039, 0.0274, 0.027, 0.004, 0.0121],
  [0.2048, 0.0251, 0.0248, 0.0542, 0.0534, 0.0252, 0.0611],
  [0.4096, 0.0968, 0.0955, 0.142, 0.1399, 0.0984, 0.1473],
  [0.8192, 0.142, 0.1401, 0.1742, 0.1716, 0.162, 0.1498],
  [1.6384, 0.093, 0.0919, 0.1025, 0.1013, 0.1277, 0.1821],
  [3.2768, 0.1606, 0.1455, 0.1597, 0.1455, 0.0875, 0.1935],
  [6.5536, 0.1516, 0.1153, 0.1534, 0.114, 0.079, 0.1965],
  [13.1072, 0.1153, 0.1415, 0.1166, 0.1414, 0.0753, 0.1973],
];

const predict = (ratio, space, grids, dimensions) => predictedContraction({ ratio, space, grids, dimensions });

describe("lfa", () => {
  it.each(TABLE)("gives the known factors at the ratio %s", (ratio, ...known) => {
    const found = [
      predict(ratio, "central", 3, 2),
      measuredContraction(ratio, "central", BACKEND),
      predict(ratio, "compact", 3, 2),
      measuredContraction(ratio, "compact", BACKEND),
      predict(ratio, "central", 2, 2),
      predict(ratio, "central", 2, 3),
    ];
    for (const [column, factor] of found.entries()) expect(Math.abs(factor - known[column])).toBeLessThan(0.005);
    expect(Math.max(found[1], found[3])).toBeLessThan(0.2);
  });

  it("reaches the factors of the Poisson equation for long steps", () => {
    expect(predict(1e4, "central", 3, 2)).toBeCloseTo(0.106, 2);
    expect(predict(1e4, "central", 2, 2)).toBeCloseTo(0.074, 2);
    expect(predict(1e4, "central", 2, 3)).toBeCloseTo(0.1975, 2);
  });

  it("prints JSON, and saves a table and a plot", async () => {
    const { code, json } = await psigrid([
      "lfa",
      "--ratio",
      "0.8192",
      "--grids",
      "2",
      "--json",
      "--out",
      temporaryFolder(),
    ]);
    expect(code).toBe(0);
    expect(json.predicted).toBeCloseTo(0.162, 2);
    expect(json.measured).toBeCloseTo(0.1401, 2);
    expect(readFileSync(json.files.csv, "utf8")).toContain(`0.8192,${json.predicted},${json.measured}`);
    expect(existsSync(json.files.plot)).toBe(true);
  });

  it.each([
    [{ ratio: -1 }, /^--ratio/],
    [{ ratio: Number.NaN }, /^--ratio/],
    [{ ratio: 1, space: "spectral" }, /^--space/],
    [{ ratio: 1, grids: 4 }, /^--grids/],
    [{ ratio: 1, dimensions: 1 }, /^--dimensions/],
    [{ ratio: 1, dimensions: 3, grids: 3 }, /Use --grids 2/],
  ])("refuses %o", async (options, message) => {
    await expect(lfa(options)).rejects.toThrow(message);
  });
});
