// hbar in whole runs, against closed forms. The rescaled problems give every scheme one too.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../src/installation.js";
import { readRunFile } from "../../src/problem/read-run-file.js";
import { withSettings } from "../../src/problem/settings.js";
import { check } from "../../src/run/check.js";
import { resume } from "../../src/run/resume.js";
import { run } from "../../src/run/run.js";
import { temporaryFolder } from "../support/cli.js";
import { contentsOf } from "../support/run-files.js";
import { example, solve } from "../support/solve.js";
import { WAVE } from "./problems.js";

const [HBAR, MASS, OMEGA, SHIFT] = [1.054571817e-34, 1.443e-25, 2e3 * Math.PI, 1e-6];
const ATOM = readRunFile(example("atom-si"));
const AS_PARAMETER = { parameters: { hbar: HBAR, ...ATOM.parameters } };

function centreOf({ fields: { u }, layout }) {
  const points = [...layout.axes[0].coordinates].map((x, j) => ({ x, rho: u[2 * j] ** 2 + u[2 * j + 1] ** 2 }));
  return points.reduce((sum, { x, rho }) => sum + x * rho, 0) / points.reduce((sum, { rho }) => sum + rho, 0);
}

test.each([
  ["the key", {}],
  ["a parameter that the key names", { ...AS_PARAMETER, "equation.hbar": "hbar" }],
])("with hbar from %s, half a period takes an atom across its trap", async (_, set) => {
  const solution = await solve(ATOM, { set });
  const { invariants, warnings } = solution.summary;
  expect(centreOf(solution) / SHIFT).toBeCloseTo(-1, 8);
  const energy = (HBAR * OMEGA) / 2 + (MASS * OMEGA ** 2 * SHIFT ** 2) / 2;
  expect(invariants.energy.final / energy).toBeCloseTo(1, 8);
  expect(warnings).toEqual([]);
});

test("the page on units shows that example", () => {
  const [, shown] = /```toml\n(.*?)```/s.exec(readFileSync(packagePath("docs/units.md"), "utf8"));
  expect(readFileSync(example("atom-si"), "utf8")).toContain(shown);
});

test("a parameter named hbar sets nothing", async () => {
  const solution = await solve(ATOM, { set: { ...AS_PARAMETER, "equation.hbar": undefined } });
  expect(centreOf(solution) / SHIFT).toBeCloseTo(1, 8);
});

test("a ground state in 2D has its energies in joules", async () => {
  const set = { "grid.x": [-3e-6, 3e-6], "grid.y": [-3e-6, 3e-6], "grid.intervals": 48, "ground_state.mass": 1000 };
  const trap = withSettings(ATOM, { ...set, initial: undefined, "equation.potential": "m*w^2*(x^2 + 4*y^2)/2" });
  const { summary } = await solve(trap, { groundState: true });
  expect(summary.chemical_potential / (HBAR * OMEGA)).toBeCloseTo(1.5, 8);
  expect(summary.energy / (1000 * HBAR * OMEGA)).toBeCloseTo(1.5, 8);
});

test("momentum is not multiplied by it", async () => {
  const { invariants, error } = (await solve(WAVE)).summary;
  expect(error.u.max).toBeLessThan(1e-12);
  expect(invariants.momentum_x.final).toBeCloseTo(2 * Math.PI, 11);
  expect(invariants.energy.final).toBeCloseTo(3 * Math.PI, 11);
});

test("check prints the terms as they were written, and a stability limit that has hbar in it", async () => {
  const { equation, warnings } = await check(WAVE, { set: { "method.scheme": "runge-kutta", "time.steps": 10 } });
  expect(equation).toMatch(/^i hbar du\/dt = -0.5 Lap\(u\) \+ V u\nhbar = 0.25\nV = 1$/m);
  // 2 sqrt(2) hbar/(a 16^2)
  expect(warnings).toEqual([expect.stringContaining("safe step is 0.00552 ")]);
});

test("a potential from a file is divided once, also across a resume", async () => {
  const folder = temporaryFolder();
  const [file, whole, parted] = ["v.txt", "whole.h5", "parted.h5"].map((name) => join(folder, name));
  writeFileSync(file, "1\n".repeat(16));
  const set = { "equation.potential": { file } };
  expect((await run(WAVE, { set, out: whole })).error.u.max).toBeLessThan(1e-12);
  expect((await run(WAVE, { set, out: parted, signal: AbortSignal.abort() })).status).toBe("stopped");
  await resume(parted);
  expect(await contentsOf(parted)).toEqual(await contentsOf(whole));
});
