import { describe, expect, test } from "vitest";
import { solve } from "../support/solve.js";

/** h = 0.1, and the data hold every mode. */
const noisy = (method, dt, equation = {}, steps = 2000) => ({
  grid: { x: [0, 6.4], intervals: 64 },
  equation: { kinetic: 0.5, ...equation },
  initial: { u: "1+1e-4*(x==0)" },
  time: { end: steps * dt, steps },
  method,
});

async function outcomeOf(runFile) {
  const summary = await solve(runFile).then(
    (solution) => solution.summary,
    (error) => {
      if (error.kind !== "numerical") throw error;
      return error.summary;
    },
  );
  const isBounded = summary.status === "completed" && summary.max_abs.u < 5;
  return { isBounded, warnings: summary.warnings.filter((warning) => warning.includes("stability")) };
}

const shownStep = (warning) => Number(/largest safe step is ([\d.e-]+)/.exec(warning)[1]);
const RK4 = 2 * Math.SQRT2;
const srk = (stencil) => ({ scheme: "split-step", linear: "runge-kutta", stencil });

describe("a step limit is sharp, and passing it brings one warning with the largest safe step", () => {
  test.each([
    ["leapfrog", { scheme: "leapfrog" }, {}, 0.01 / 2],
    ["leapfrog in a potential", { scheme: "leapfrog" }, { potential: 50 }, 1 / 250],
    ["hopscotch in a well", { scheme: "hopscotch" }, { potential: -4 }, 0.1 / (2 * Math.SQRT2)],
    ["five-point", { scheme: "runge-kutta", space: "five-point" }, {}, (RK4 * 0.02 * 3) / 16],
    [
      "five-point in a potential",
      { scheme: "runge-kutta", space: "five-point" },
      { potential: 30 },
      RK4 / (800 / 3 + 30),
    ],
    ["quadrature", { scheme: "runge-kutta", space: "quadrature", stencil: 7 }, {}, (RK4 * 0.02) / 6.044],
    ["Fourier", { scheme: "runge-kutta" }, {}, (RK4 * 0.02) / Math.PI ** 2],
    ["Fourier, 16 modes", { scheme: "runge-kutta", dispersion_modes: 16 }, {}, (RK4 * 0.08) / Math.PI ** 2],
    ["SRK3", srk(3), {}, (0.02 * Math.SQRT2) / 2],
    ["SRK5", srk(5), {}, (0.06 * Math.SQRT2) / 8],
  ])("%s", async (_, method, equation, limit) => {
    expect(await outcomeOf(noisy(method, 0.98 * limit, equation))).toEqual({ isBounded: true, warnings: [] });
    const { isBounded, warnings } = await outcomeOf(noisy(method, 1.05 * limit, equation));
    expect(isBounded).toBe(false);
    expect(warnings).toHaveLength(1);
    expect(shownStep(warnings[0]) / limit).toBeGreaterThan(0.99);
    expect(shownStep(warnings[0]) / limit).toBeLessThan(1.001);
  });
});

test("a step past both the linear limit and the full one is warned of once", async () => {
  const { warnings } = await outcomeOf(noisy({ scheme: "leapfrog" }, 0.006, { potential: 50 }, 5));
  expect(warnings).toEqual([expect.stringContaining("for the linear part")]);
});

test("a potential that grows later in the run counts from the start", async () => {
  const { warnings } = await outcomeOf(noisy({ scheme: "leapfrog" }, 0.004, { potential: "5000*t" }, 10));
  expect(shownStep(warnings[0])).toBe(0.0025);
});

test("hopscotch has no limit where a W is positive", async () => {
  expect(await outcomeOf(noisy({ scheme: "hopscotch" }, 0.1, { potential: 0.5 }))).toMatchObject({ warnings: [] });
});

test("Fehlberg's slow growth makes the safe step depend on the length of the run", async () => {
  const method = { scheme: "runge-kutta", tableau: "fehlberg" };
  const dt = (1.5 * 0.02) / Math.PI ** 2;
  expect(await outcomeOf(noisy(method, dt, {}, 100))).toEqual({ isBounded: true, warnings: [] });
  const { isBounded, warnings } = await outcomeOf(noisy(method, dt, {}, 2000));
  expect(isBounded).toBe(false);
  const steps = Number(/time.steps = (\d+)/.exec(warnings[0])[1]);
  expect(await outcomeOf(noisy(method, (2000 * dt) / steps, {}, steps))).toEqual({ isBounded: true, warnings: [] });
});

test("leapfrog stays bounded in an absorbing layer", async () => {
  const { summary } = await solve(noisy({ scheme: "leapfrog" }, 0.004, { potential: "-i*(x-3.2)^2" }));
  expect(summary.max_abs.u).toBeLessThan(0.1);
});

describe("refusals name the key", () => {
  const WALLS = { "grid.boundary": "dirichlet", "walls.u": 1 };
  const WAVE = { "equation.long_wave": { coupling: 1, drive: 1 }, "initial.long_wave": 0 };
  const quadrature = (stencil) => ({ scheme: "runge-kutta", space: "quadrature", stencil });
  test.each([
    [{ scheme: "hopscotch" }, { "grid.intervals": 63 }, /^grid.intervals: .*even.*Use 64/],
    [{ scheme: "hopscotch", long_wave: "staggered" }, {}, /^method.long_wave: .*no long wave/],
    [
      { scheme: "ablowitz-ladik" },
      { "equation.nonlinearity": "rho^2" },
      /^equation.nonlinearity: .*cubic.*crank-nicolson/,
    ],
    [{ scheme: "ablowitz-ladik" }, { "equation.nonlinearity": "x*rho" }, /^equation.nonlinearity: .*cubic/],
    [{ scheme: "ablowitz-ladik" }, { "equation.kinetic": 0 }, /^equation.kinetic/],
    [{ scheme: "leapfrog" }, { "equation.dispersion": "k^3" }, /^equation.dispersion: .*"fourier"/],
    [{ scheme: "leapfrog", space: "fourier" }, WALLS, /^walls: .*"central"/],
    [
      { scheme: "runge-kutta" },
      { "grid.boundary": "neumann", "equation.dispersion": "k^3" },
      /^equation.dispersion: .*periodic/,
    ],
    [quadrature(6), {}, /^method.stencil: .*odd/],
    [quadrature(67), {}, /^method.stencil: .*at most 65/],
    [quadrature(7), WALLS, /^method.stencil: .*wall data.*at most 5/],
    [{ scheme: "runge-kutta", stencil: 5 }, {}, /^method.stencil: .*quadrature/],
    [{ scheme: "runge-kutta", derivative_modes: 5 }, {}, /^method.derivative_modes: .*steepening/],
    [{ ...quadrature(5), dispersion_modes: 5 }, {}, /^method.dispersion_modes: .*fourier/],
    [{ scheme: "runge-kutta", tableau: "classical" }, { "time.tolerance": 1e-6 }, /^method.tableau: .*fehlberg/],
    [
      { scheme: "runge-kutta", long_wave: "staggered" },
      { ...WAVE, "time.tolerance": 1e-6 },
      /^method.long_wave: .*coupled/,
    ],
  ])("%j with %j", async (method, set, message) => {
    const refusal = { kind: "input", message: expect.stringMatching(message) };
    await expect(solve(noisy(method, 1e-3, {}, 2), { set })).rejects.toMatchObject(refusal);
  });
});

describe("Ablowitz-Ladik fails in words", () => {
  test("when the density is too high for the lattice", async () => {
    const runFile = noisy({ scheme: "ablowitz-ladik" }, 1e-3, { nonlinearity: "200*rho" }, 2);
    await expect(solve(runFile)).rejects.toMatchObject({
      kind: "numerical",
      message: expect.stringMatching(/rho below 0.5 /),
    });
  });

  test("when its iteration diverges", async () => {
    const runFile = noisy({ scheme: "ablowitz-ladik" }, 1, { nonlinearity: "-20*rho" }, 2);
    await expect(solve(runFile)).rejects.toMatchObject({
      kind: "numerical",
      message: expect.stringMatching(/iteration.*time.steps/),
    });
  });
});
