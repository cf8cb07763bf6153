import { describe, expect, it } from "vitest";
import { solve } from "../../support/solve.js";
import { expectSameOnThreads } from "../invariance.js";

const find = (runFile) => solve(runFile, { groundState: true, threads: 1 });
const line = (potential, grid = {}) => ({
  grid: { x: [-1, 1], intervals: 200, ...grid },
  equation: { kinetic: 0.5, potential },
});
const disc = (height) => line(`x^2 + y^2 < 0.64 ? 0 : ${height}`, { y: [-1, 1], intervals: 48 });
const massOf = (values) => values.reduce((sum, part) => sum + part ** 2, 0);

it("shares the mass equally between symmetric wells with sharp edges", async () => {
  const { fields } = await find(line("(abs(x) > 0.1)*(abs(x) < 0.7) ? 0 : 1000", { boundary: "dirichlet" }));
  expect(massOf(fields.u.slice(0, 200)) / massOf(fields.u)).toBeCloseTo(0.5, 5);
});

describe("high walls", () => {
  // The lowest eigenvalue of the Fourier second derivative on the 99 inner points, from NumPy's eigvalsh.
  const BOX = 4.958574598593;

  it.each(["1e10", "1e30", "1e300"])("of %s make a box", async (height) => {
    const { summary } = await find(line(`abs(x) > 0.495 ? ${height} : 0`));
    expect(summary.energy).toBeCloseTo(BOX, height === "1e10" ? 6 : 10);
    expect(summary.steps).toBeLessThan(100);
  });

  it("are cleared of a guess that reaches into them", async () => {
    const { summary } = await find({ ...line("abs(x) > 0.495 ? 1e300 : 0"), initial: { u: "1" } });
    expect(summary.energy).toBeCloseTo(BOX, 10);
  });

  it("below the kinetic energy of a fine grid give a finite well", async () => {
    const { summary } = await find(line("abs(x) > 0.495 ? 1e6 : 0", { intervals: 2000 }));
    // 991 points wide, and the field reaches 1/sqrt(2 V) into each wall.
    expect(summary.energy / (Math.PI ** 2 / 2 / (0.991 + 2 / Math.sqrt(2e6)) ** 2)).toBeCloseTo(1, 3);
    expect(summary.steps).toBeLessThan(400);
  });

  it("make a drum in the plane, on any number of threads", async () => {
    const { summary } = await find(disc("1e30"));
    // The staircase moves the rim by a fraction of a cell.
    expect(Math.abs(2.404826 / Math.sqrt(2 * summary.energy) - 0.8)).toBeLessThan(1 / 24 / 4);
    await expectSameOnThreads(disc("1e30"), [3]);
  });
});

describe("the guess", () => {
  const trap = (u, grid = {}) => ({
    grid: { x: [-8, 8], intervals: 48, ...grid },
    equation: { kinetic: 0.5, potential: grid.y ? "(x^2 + y^2)/2" : "x^2/2" },
    initial: { u },
  });

  it("loses a vortex with a warning", async () => {
    const { summary } = await find(trap("(x + i*y)*exp(-(x^2 + y^2)/2)", { y: [-8, 8] }));
    expect(summary.energy).toBeCloseTo(1, 9);
    expect(summary.warnings).toEqual([expect.stringMatching(/^The phase of initial\.u was dropped/)]);
  });

  it.each(["x*exp(-x^2/2)", "1e-20*i*tanh(x - 1)*exp(-x^2/2)"])("%s loses its node with a warning", async (u) => {
    expect((await find(trap(u))).summary.warnings).toEqual([
      expect.stringMatching(/^The sign of initial\.u was dropped/),
    ]);
  });

  it.each(["-exp(-x^2)", "exp(2*i - x^2)", "exp(-x^2) - 1e-4"])("%s loses nothing", async (u) => {
    expect((await find(trap(u))).summary.warnings).toEqual([]);
  });

  it("picks the same of several equal wells in any units", async () => {
    const peaks = [];
    for (const L of [1, 1.3e-14, 7.7e-5, 3.1e7, 0.9e15]) {
      const { fields, summary } = await find({
        parameters: { L },
        grid: { x: ["-3.6*L", "3.6*L"], intervals: 96 },
        equation: { kinetic: "0.5*L^2", potential: "9*cos(2*pi*x/(1.8*L) + 1)", nonlinearity: "-4*L*rho" },
      });
      peaks.push([fields.u.indexOf(Math.max(...fields.u)), summary.steps]);
    }
    expect(peaks).toEqual(peaks.map(() => peaks[0]));
  });
});
