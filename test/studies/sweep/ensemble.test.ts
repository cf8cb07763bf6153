import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { formatSweep } from "../../../src/cli/format-sweep.js";
import { saveLineChart } from "../../../src/report/line-chart.js";
import { loadHdf5 } from "../../../src/storage/hdf5/library.js";
import { sweep } from "../../../src/studies/sweep/sweep.js";
import { temporaryFolder } from "../../support/cli.js";
import { solve } from "../../support/solve.js";

vi.mock("../../../src/report/line-chart.js", () => ({ saveLineChart: vi.fn() }));

/** A step of 0.03 does not divide the run, and so warns. */
const ROUGH = {
  grid: { x: [0, 1], y: [0, 2], intervals: [4, 6] },
  equation: { kinetic: 0, potential: "-i" },
  initial: { u: "1 + rand()" },
  time: { end: 0.1, dt: 0.05 },
  output: { snapshots: 1 },
  observables: { centre: "expect(x)", top: "peak(rho)" },
};

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const stderr = (values) => Math.sqrt(mean(values.map((value) => (value - mean(values)) ** 2)) / (values.length - 1));
const near = (values) => values.map((value) => expect.closeTo(value, 12));

test("an ensemble has the means over its seeds, for each value of the other keys", async () => {
  const options = {
    vary: { seed: [1, 2, 5], "time.dt": [0.05, 0.03] },
    out: join(temporaryFolder(), "sweep"),
    jobs: 1,
  };
  const result = await sweep(ROUGH, { ...options, figure: "top" });
  const file = new (await loadHdf5()).File(result.files.ensemble, "r");
  onTestFinished(() => file.close());
  const read = (path) => file.get(path).to_array();
  expect([read("time.dt"), read("seeds"), read("t")]).toEqual([
    [0.05, 0.03],
    [3, 3],
    [0, 0.1],
  ]);
  expect(read("diagnostics/t")).toEqual([0, 0.05, 0.1]);

  const [{ series, flagged }] = saveLineChart.mock.lastCall.slice(1);
  for (const [place, dt] of options.vary["time.dt"].entries()) {
    const runs = [];
    for (const seed of options.vary.seed) runs.push(await solve(ROUGH, { set: { seed, "time.dt": dt } }));
    const tops = runs.map(({ diagnostics }) => diagnostics.top.at(-1));
    const found = ["mean", "stderr"].map((kind) => read(`diagnostics/top_${kind}`)[place].at(-1));
    expect(found).toEqual(near([mean(tops), stderr(tops)]));
    expect([series[0].points[1 - place][1], series[0].errors[1 - place]]).toEqual(near(found));
    const densities = Array.from({ length: 24 }, (_, at) =>
      mean(runs.map(({ fields: { u } }) => u[2 * at] ** 2 + u[2 * at + 1] ** 2)),
    );
    expect(read("density_mean")[place][1].flat()).toEqual(near(densities));
  }
  expect(flagged.points.map(([dt]) => dt)).toEqual([0.03]);
  expect(formatSweep(result)).toMatch(/centre +top\n0.05 +3 +\S+ ± .*\n0.03 +3 ! .*3 of 6 points warned/s);
  expect(readFileSync(result.files.csv, "utf8")).toContain("observables.centre.initial,observables.centre.final");

  // No point is run again, and a stale ensemble does not stay beside a sweep that is not finished.
  await sweep(ROUGH, { ...options, figure: "invariants.mass.initial" });
  expect(saveLineChart.mock.lastCall[1].y.label).toBe("invariants.mass.initial");
  await sweep(ROUGH, { ...options, vary: { seed: [7] }, signal: AbortSignal.abort() });
  expect(existsSync(result.files.ensemble)).toBe(false);
});

test("a misspelt figure is refused before any point runs", async () => {
  const out = join(temporaryFolder(), "sweep");
  const attempt = sweep(ROUGH, { vary: { seed: [1] }, out, figure: "center" });
  await expect(attempt).rejects.toThrow(/--figure.*Did you mean "centre"\? Nothing was run/);
  expect(existsSync(out)).toBe(false);
});
