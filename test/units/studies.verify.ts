import { join } from "node:path";
import { expect, test } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { compare } from "../../src/studies/compare/compare.js";
import { converge } from "../../src/studies/converge.js";
import { psigrid, temporaryFolder } from "../support/cli.js";
import { SOLITON, saveRunFile } from "../support/run-files.js";
import { WAVE } from "./problems.js";
import { extremeUnits, rescaled } from "./rescale.js";

test("converge sees the order of a scheme with hbar and a source", async () => {
  const set = {
    "equation.potential": 0,
    "equation.source": "exp(2*i*x - 3*i*t/hbar)",
    method: { scheme: "runge-kutta" },
    "time.steps": 20,
  };
  const { rows } = await converge(WAVE, { refine: "time", levels: 2, set, out: join(temporaryFolder(), "study") });
  expect(rows[1].order).toBeCloseTo(4, 1);
});

test("a sweep varies hbar, in the formulas too", async () => {
  const folder = temporaryFolder();
  const vary = ["--vary", "equation.hbar=0.25,2"];
  const { json } = await psigrid([
    "sweep",
    saveRunFile(folder, WAVE),
    ...vary,
    "--out",
    join(folder, "sweep"),
    "--json",
  ]);
  expect(json.points.map(({ summary }) => summary.error.u.max < 1e-12)).toEqual([true, true]);
});

test.each(["time", "space"])("converge in %s gives the same orders and warnings in other units", async (refine) => {
  const runFile = { ...SOLITON, exact: undefined, initial: SOLITON.exact, method: { scheme: "crank-nicolson" } };
  const study = (source) => converge(source, { refine, levels: 3, out: join(temporaryFolder(), "study") });
  const reference = await study(runFile);
  for (const units of [1, 2, 3].map(extremeUnits)) {
    const { rows, warnings } = await study(rescaled(runFile, units));
    expect(warnings).toHaveLength(reference.warnings.length);
    expect(rows[2].order).toBeCloseTo(reference.rows[2].order, 6);
    expect(rows[2].error / units.amplitude / reference.rows[2].error).toBeCloseTo(1, 6);
  }
});

test("compare stays within a run that lasts femtoseconds", async () => {
  const units = { length: 1e-9, time: 1e-15, amplitude: 3e4, wave: 1, action: 1e-34 };
  // The potential overflows long before a nanosecond.
  const rising = withSettings(SOLITON, { "equation.potential": "exp(t)", "exact.u": "sech(x-t)*exp(i*(x+1-exp(t)))" });
  const options = { error: 0.05 * units.amplitude, budget: 0.1, out: join(temporaryFolder(), "study") };
  expect((await compare(rescaled(rising, units), options)).reference).toBe("exact");
});
