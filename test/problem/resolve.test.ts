import { describe, expect, test } from "vitest";
import { describeEquation } from "../../src/problem/describe.js";
import { evaluate } from "../../src/problem/formula/evaluate.js";
import { resolveProblem } from "../../src/problem/resolve.js";
import { problemWith, refusal } from "./problems.js";

test("fills in the defaults", async () => {
  const problem = await problemWith({});
  expect(problem.axes).toEqual([
    { name: "x", from: 0, to: 5, intervals: 5, points: 5, spacing: 1, boundary: "periodic" },
  ]);
  expect(problem.equation).toStrictEqual({ kinetic: 1, components: ["u"], byComponent: [{ kinetic: 1 }] });
  expect(problem.time).toEqual({ kind: "fixed", start: 0, end: 1, steps: 10, dt: 0.1 });
  expect(problem.method).toStrictEqual({ tolerance: 1e-10, options: {} });
  expect(problem.output).toStrictEqual({ file: "output/run.h5", snapshotSpacing: 0.1 });
});

test("takes a formula for any number, and values per axis", async () => {
  const { axes, method } = await problemWith({
    "parameters.n": "2^3",
    "grid.y": ["-pi", "pi"],
    "grid.intervals": ["n", "0.6/0.1"],
    "grid.boundary": ["neumann", "periodic"],
    method: { scheme: "galerkin", penalty: "2*n", space: "compact" },
  });
  expect(axes.map(({ points, spacing }) => [points, spacing])).toEqual([
    [9, 5 / 8],
    [6, Math.PI / 3],
  ]);
  expect(method.options).toEqual({ penalty: 16, space: "compact" });
});

test("leaves out terms that are zero", async () => {
  const raman = { fraction: 0, tau1: 1, tau2: 1 };
  const equation = { kinetic: -1, potential: 0, nonlinearity: "g*rho", source: "0", steepening: [0, 0], raman };
  const problem = await problemWith({ "parameters.g": 0, equation, "grid.boundary": "dirichlet", "walls.u": 0 });
  expect(problem.equation).toStrictEqual({ kinetic: -1, components: ["u"], byComponent: [{ kinetic: -1 }] });
  expect(problem.walls).toEqual({});
});

test("the exact solution gives the walls, and the field at the start", async () => {
  const { initial, walls, exact } = await problemWith({
    initial: undefined,
    "exact.u": "x+t",
    "walls.u": "exact",
    "grid.boundary": "dirichlet",
    "time.start": 0.5,
  });
  expect(walls.u).toBe(exact.u);
  expect(initial.u.variables).toEqual(["x"]);
  expect(evaluate(initial.u.tree, { x: 2 }).re).toBe(2.5);
});

test.each([
  [0.3, 0.1, 3, false],
  [300, 0.001, 300000, false],
  [1, 0.3333333333, 3, false],
  [0.07, 0.01, 7, false],
  [1, 0.3, 4, true],
  [1, 5, 1, true],
])("end = %s with dt = %s takes %s steps", async (end, dt, steps, shortened) => {
  const { time, warnings } = await problemWith({ "time.end": end, "time.dt": dt });
  expect(time).toMatchObject({ steps, dt: end / steps });
  expect(warnings.some((warning) => warning.includes("shortened"))).toBe(shortened);
});

test("a ground state needs neither time nor an initial field", async () => {
  const problem = await problemWith(
    { time: undefined, initial: undefined, "ground_state.mass": 2 },
    { groundState: true },
  );
  expect(problem.time).toEqual({ kind: "ground-state", start: 0, mass: 2, tolerance: 1e-10 });
  expect(problem.initial).toEqual({});
});

describe("refuses", () => {
  const LONG_WAVE = { "equation.long_wave": { coupling: 1, drive: 1 } };
  test.each([
    [{ "equation.potental": "x" }, /^equation.potental: unknown key. Did you mean "potential"/],
    [{ "outputs.every": 1 }, /^outputs: .*"output"/],
    [{ "time.scheme": "adi" }, /^time.scheme: .*belongs under \[method\]/],
    [{ "grid.boundary": "Dirichelt" }, /^grid.boundary: .*Did you mean "dirichlet"/],
    [{ "grid.boundary": ["periodic", "periodic"] }, /^grid.boundary: .*one per axis/],
    [{ "grid.x": [1, -1] }, /^grid.x: .*reversed/],
    [{ "grid.x": [1, 1] }, /^grid.x: .*empty/],
    [{ "grid.x": [0, Infinity] }, /^grid.x: .*finite/],
    [{ "grid.x": [0, "x"] }, /^grid.x: .*constant/],
    [{ "grid.x": [-1e308, 1e308] }, /^grid.x: .*double precision/],
    [{ "grid.z": [0, 1] }, /^grid.y: missing/],
    [{ "grid.intervals": 3 }, /^grid.intervals: .*at least 4/],
    [{ "grid.intervals": 10.5 }, /^grid.intervals: .*whole/],
    [{ "grid.intervals": 1e300 }, /^grid.intervals: .*too large for memory/],
    [{ "equation.kinetic": undefined }, /^equation.kinetic: missing/],
    [{ "equation.kinetic": "i" }, /^equation.kinetic: .*real/],
    [{ "equation.kinetic": true }, /^equation.kinetic: expected a number/],
    [{ "equation.potential": { fiel: "v.npy" } }, /^equation.potential.fiel: .*"file"/],
    [{ "equation.potential": "v.npy" }, /^equation.potential: .*file = "v.npy"/],
    [{ "equation.potential": "rho" }, /^equation.potential: .*belongs in equation.nonlinearity/],
    [{ "equation.dispersion": "k*x" }, /^equation.dispersion: .*depend on x/],
    [{ "equation.components": ["u", "x"] }, /^equation.components: "x" is another object/],
    [{ "equation.components": ["u", "u"] }, /^equation.components: .*twice/],
    [{ "equation.components": ["a/b"] }, /^equation.components: .*no name/],
    [{ "equation.components": ["u", "v"] }, /^initial.v: missing/],
    [{ "equation.raman": { fraction: 2, tau1: 1, tau2: 1 } }, /^equation.raman.fraction: .*between/],
    [LONG_WAVE, /^initial.long_wave: missing/],
    [{ ...LONG_WAVE, "initial.long_wave": "i*x" }, /^initial.long_wave: .*real/],
    [{ "initial.psi": "1" }, /^initial.psi: .*fields here are: u/],
    [{ initial: "x" }, /^initial: expected a table/],
    [{ "walls.u": 0 }, /^walls.u: .*Dirichlet axis/],
    [{ "walls.u": "exact", "grid.boundary": "dirichlet" }, /^walls.u: .*needs exact.u/],
    [{ time: { end: 1, dt: 0.1, steps: 10 } }, /^time: steps and dt exclude/],
    [{ time: { end: 1 } }, /^time: .*steps, or dt, or tolerance/],
    [{ "time.end": 0 }, /^time.end: must differ from the start/],
    [{ "time.dt": 0 }, /^time.dt: .*above 0/],
    [{ "time.dt": 1e-300 }, /^time.dt: .*larger dt/],
    [{ "time.tolerance": 2 }, /^time.tolerance: .*below 1/],
    [{ output: { every: 1, snapshots: 2 } }, /^output: snapshots and every exclude/],
    [{ "method.phase": ["split"] }, /^method.phase: expected a word or a number/],
  ])("%j", async (settings, cause) => {
    expect(await refusal(problemWith(settings))).toMatch(cause);
  });

  test.each([[undefined], [null], ["run.toml"], [[]]])("%j as a run file", async (value) => {
    expect(await refusal(resolveProblem(value))).toMatch(/^run file: expected a table/);
  });
});

test("describes only the terms that are present", async () => {
  expect(describeEquation(await problemWith({}))).toBe("i du/dt = -Lap(u)");
  const problem = await problemWith({
    equation: { kinetic: -0.5, nonlinearity: "b*rho", steepening: [0, -2], long_wave: { coupling: 1, drive: -3 } },
    parameters: { a: 1, level: 0, b: "2*a" },
    "initial.long_wave": "level",
  });
  expect(describeEquation(problem).split("\n")).toEqual([
    "i du/dt = 0.5 Lap(u) + g u + L u - 2 i d(rho)/dx u",
    "dL/dt = -3 d(rho)/dx",
    "g = b*rho",
    "rho = |u|^2",
    "parameters: a = 1; b = 2*a",
  ]);
});
