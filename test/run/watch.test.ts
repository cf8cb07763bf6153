import { expect, test } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { SOLITON } from "../support/run-files.js";
import { solve } from "../support/solve.js";
import { box, LENS } from "./review/samples.js";

const warningsOf = async (set) => (await solve(SOLITON, { set })).summary.warnings;

test.each([
  ["a grid too coarse", { "grid.intervals": 48 }, /spectrum has reached the grid's limit.*Raise grid\.intervals/],
  ["a pulse that crosses the box", { time: { end: 20, steps: 2000 } }, /edge of the periodic box in x.*widen grid\.x/],
  [
    "a scheme that loses mass",
    { method: { scheme: "crank-nicolson", nonlinear: "lagged" }, "initial.u": "2*sech(x)" },
    /mass.*drifted by.*Raise time\.steps/,
  ],
  [
    "a step too long for the energy",
    { "initial.u": "2*sech(x)", "grid.intervals": 512, "time.steps": 8 },
    /energy.*drifted by/,
  ],
])("%s is warned of, once", async (_, settings, message) => {
  expect((await warningsOf(settings)).filter((warning) => message.test(warning))).toHaveLength(1);
});

test.each([
  ["a soliton", {}],
  ["a plane wave", { "exact.u": "exp(i*pi*x/10)" }],
  ["a flat field of zero energy", { "exact.u": 1, "equation.nonlinearity": 0 }],
  ["a zero field", { "exact.u": 0 }],
  ["an energy whose parts cancel", { "exact.u": "sech(x)*exp(i*x/sqrt(3))", "time.steps": 10 }],
  ["loss", { "equation.potential": "-0.5*i" }],
  ["a moving potential", { "equation.potential": "3*t" }],
])("%s raises no alarm", async (_, settings) => {
  expect(await warningsOf(settings)).toEqual([]);
});

const about = async (runFile, subject) =>
  (await solve(runFile)).summary.warnings.filter((warning) => subject.test(warning));
const method = (scheme, options = {}) => ({ method: { scheme, ...options } });
const TOO_COARSE = /too coarse for the field/;

test.each([
  [1, 4, method("crank-nicolson", { space: "central" })],
  [1, 6, method("crank-nicolson", { space: "compact" })],
  [1, 4, method("leapfrog")],
  [1, 4, method("hopscotch")],
  [1, 6, method("runge-kutta", { space: "five-point" })],
  [1, 4, { ...method("ablowitz-ladik"), "equation.nonlinearity": "-rho" }],
  [2, 6, method("adi")],
  [2, 4, method("galerkin", { degree: 1 })],
  [2, 11, method("galerkin", { degree: 2 })],
])("in %iD a carrier of k = %i is unresolved, and a third of it is not, by %j", async (dimensions, k, settings) => {
  const axis = "xy"[dimensions - 1];
  const carrying = (k) =>
    box(dimensions, {
      ...(dimensions === 2 && { "grid.x": [-3, 3], "grid.y": [-4, 4], "grid.intervals": [16, 32] }),
      "initial.u": `packet*exp(i*${k}*${axis})`,
      time: { end: 0.2, steps: 20 },
      ...settings,
    });
  const [warning] = await about(carrying(k), TOO_COARSE);
  expect(warning).toMatch(new RegExp(`^At t = 0 .* faster in ${axis} than`));
  expect(await about(carrying(k / 3), TOO_COARSE)).toEqual([]);
  const advised = JSON.parse(/at least (\[.*\]|\d+)/.exec(warning)[1]);
  const finer = withSettings(carrying(k), { "grid.intervals": advised, "time.steps": dimensions === 1 ? 400 : 2 });
  expect(await about(finer, TOO_COARSE)).toEqual([]);
});

test("differences warn of the field behind a lens", async () => {
  expect(await about(LENS, TOO_COARSE)).toEqual([expect.stringMatching(/^At t = 0 /)]);
});

test("differences warn when a force has driven the field past the grid", async () => {
  const falling = box(1, {
    "equation.potential": "5*x",
    time: { end: 1, steps: 100 },
    ...method("crank-nicolson", { space: "central" }),
  });
  const [warning] = await about(falling, TOO_COARSE);
  // k = 5 t reaches ten points to a wavelength at t = 0.5, and the packet's spread comes a little sooner.
  expect(Number(/At t = (\S+)/.exec(warning)[1])).toBeCloseTo(0.45, 0.7);
});

test.each([
  ["a hard wall", { "equation.potential": "5000*(x > 2)", "initial.u": "packet*exp(3*i*x)" }],
  ["a slit", { "initial.u": "abs(x) < 2" }],
])("%s is no unresolved field for differences", async (_, settings) => {
  const runFile = box(1, {
    "grid.intervals": 256,
    time: { end: 1, steps: 200 },
    ...method("crank-nicolson", { space: "central" }),
    ...settings,
  });
  expect(await about(runFile, TOO_COARSE)).toEqual([]);
});

test.each([
  [1, "0", /add an absorbing layer/],
  [1, "-0.01*i", /add an absorbing layer/],
  [1, "-0.1*i*max(abs(x) - 6, 0)^2", /other side\. The absorbing layer lets it through/],
  [2, "-0.1*i*max(abs(y) - 6, 0)^2", /in x.*add an absorbing layer/],
])("in %iD with V = %s the edge's advice is %s", async (dimensions, potential, advice) => {
  const runFile = box(dimensions, { "equation.potential": potential, "initial.u": "packet*exp(6*i*x)" });
  expect(await about(runFile, /edge of the periodic box/)).toEqual([expect.stringMatching(advice)]);
});

test.each([
  ["a narrow packet", { "initial.u": "exp(-16*x^2)" }, /Raise grid\.intervals\.$/],
  ["a wave that does not fit the box", { "initial.u": "exp(i*x)" }, /initial field is periodic in x\.$/],
  ["a wave that fits the box", { "initial.u": "exp(i*pi*x*30/8)" }, /Raise grid\.intervals\.$/],
  ["a field that a wall cuts off", { "initial.u": 1, "grid.boundary": "dirichlet" }, /not 0 on the walls in x/],
  ["a force", { "equation.potential": "12*x", "time.steps": 100 }, /raise time\.steps\.$/],
  [
    "a force, with adaptive steps",
    { "equation.potential": "12*x", time: { end: 1, tolerance: 1e-4 } },
    /lower time\.tolerance\.$/,
  ],
])("the spectrum of %s is put down to its own causes", async (_, settings, causes) => {
  expect(await about(box(1, settings), /spectrum/)).toEqual([expect.stringMatching(causes)]);
});

test.each([1e-15, 1e15])("the energy's drift is judged alike with times of %d", async (unit) => {
  const inUnits = (u, g, more = {}) => ({
    grid: { x: [-20, 20], intervals: 512 },
    equation: { kinetic: 0.5 / unit, nonlinearity: `${g / unit}*rho`, ...more },
    initial: { u },
    time: { end: unit, steps: 8 },
  });
  expect(await about(inUnits("2*sech(x)", -1), /energy.*drifted/)).toHaveLength(1);
  // The two parts of its energy cancel, and it has no kinetic one.
  expect(await about(inUnits(1, 1, { potential: -0.5 / unit }), /drifted/)).toEqual([]);
});
