import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { expectSameOnThreads } from "../schemes/invariance.js";
import { METHODS } from "../schemes/methods.js";
import { temporaryFolder } from "../support/cli.js";
import { sameBits, solve } from "../support/solve.js";
import { atom, evolving, expectWallsIgnored, wallCases } from "./zero-walls.js";

test.each(await wallCases(METHODS.slice(0, 1)))("values on zero walls do not count: $name", expectWallsIgnored);

describe("radial hydrogen", () => {
  test.each([0, 1e-20, 1e-7])("has the energy -1 on a grid from %d", async (from) => {
    const { summary } = await solve(atom([from, 100], 3000), { groundState: true });
    expect(summary.energy).toBeCloseTo(-0.99928, 5);
  });

  test("raises no false alarm of instability", async () => {
    const { summary } = await solve({ ...evolving(1e-7), method: { scheme: "runge-kutta" } });
    expect(summary.warnings).toEqual([]);
    expect(summary.error.u.max).toBeLessThan(0.01);
  });

  test("takes wall data that vanish where V is infinite, and no others", async () => {
    const runFile = { ...evolving(0), method: { scheme: "crank-nicolson" } };
    const { summary } = await solve({ ...runFile, ...atom([0, 2], 100), walls: { u: "exact" } });
    expect(summary.error.u.max).toBeLessThan(2e-4);
    await expect(solve({ ...runFile, walls: { u: "t" } })).rejects.toThrow(/potential.*not finite at x = 0\./);
  });
});

const PLANE = {
  grid: { x: [0, 3], y: [0, 3], intervals: 12, boundary: "dirichlet" },
  equation: { kinetic: 0.5 },
  initial: { u: "sin(pi*x/3)*sin(pi*y/3)" },
  time: { end: 0.1, steps: 4 },
};

test("a value that is not finite inside is still refused, at its own point", async () => {
  const runFile = withSettings(PLANE, { "equation.potential": "1/(x - 0.25)" });
  await expect(solve(runFile)).rejects.toThrow(/not finite at x = 0.25, y = 0.25\./);
});

test("an initial field may be undefined on a Dirichlet wall", async () => {
  const { fields } = await solve(withSettings(PLANE, { "initial.u": "x*log(x/3)*sin(pi*y/3)" }));
  expect(fields.u.every(Number.isFinite)).toBe(true);
});

test.each(["split-step", "adi", "galerkin"])("the walls of a potential file do not count in %s", async (scheme) => {
  const file = join(temporaryFolder(), "potential.csv");
  function solveWith(onWalls, inside = (i, j) => i + j / 2) {
    const cell = (i, j) => (i % 12 === 0 || j % 12 === 0 ? onWalls : inside(i, j));
    const rows = Array.from({ length: 13 }, (_, j) => Array.from({ length: 13 }, (_, i) => cell(i, j)).join(","));
    writeFileSync(file, rows.join("\n"));
    return solve(withSettings(PLANE, { "equation.potential": { file }, method: { scheme } }));
  }
  const { fields } = await solve(withSettings(PLANE, { "equation.potential": "4*x + 2*y", method: { scheme } }));
  const plain = await solveWith(0);
  for (const [at, part] of fields.u.entries()) expect(Math.abs(plain.fields.u[at] - part)).toBeLessThan(1e-11);
  for (const value of [1e30, "-inf", "nan"])
    expect(sameBits((await solveWith(value)).fields.u, plain.fields.u)).toBe(true);
  await expect(solveWith(0, (i) => (i === 1 ? "inf" : 0))).rejects.toThrow(/\[1, 1\].*not finite/);
});

describe("a source that is not 0 on zero walls", () => {
  // u = p(x) p(y), where p = sin(pi x) exp(x) has p'' other than 0 at both ends. It stands still if f = Lap u.
  const p = (x) => `sin(pi*${x})*exp(${x})`;
  const curvature = (x) => `((1 - pi^2)*sin(pi*${x}) + 2*pi*cos(pi*${x}))*exp(${x})`;
  const forced = (isPlane, intervals, scheme) => ({
    grid: { x: [0, 1], ...(isPlane && { y: [0, 1] }), intervals, boundary: "dirichlet" },
    equation: {
      kinetic: 1,
      source: `(${isPlane ? `${curvature("x")}*${p("y")} + ${p("x")}*${curvature("y")}` : curvature("x")})*x/x`,
    },
    exact: { u: isPlane ? `${p("x")}*${p("y")}` : p("x") },
    time: { end: 0.1, steps: 50 },
    method: { scheme, space: "compact" },
  });

  test.each([false, true])("keeps compact differences at order 4 (in the plane: %s)", async (isPlane) => {
    const errorAt = async (intervals) =>
      (await solve(forced(isPlane, intervals, "crank-nicolson"))).summary.error.u.max;
    expect(Math.log2((await errorAt(24)) / (await errorAt(48)))).toBeGreaterThan(3.8);
  });

  test("gives the same bits on several threads", async () => {
    const moving = withSettings(PLANE, {
      "equation.source": "cos(t + y)/x",
      "method.scheme": "adi",
      "grid.intervals": 40,
    });
    await expectSameOnThreads(moving, [3]);
  });
});
