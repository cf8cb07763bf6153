import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { groundState } from "../../../src/index.js";
import { temporaryFolder } from "../../support/cli.js";
import { example, maxDifference, solve } from "../../support/solve.js";
import { expectSameOnThreadPerRow, expectSameOnThreads } from "../invariance.js";

function trap(dimensions, intervals, halfWidth, equation = {}, boundary = "periodic") {
  const names = ["x", "y", "z"].slice(0, dimensions);
  return {
    grid: { ...Object.fromEntries(names.map((name) => [name, [-halfWidth, halfWidth]])), intervals, boundary },
    equation: { kinetic: 0.5, potential: names.map((name) => `${name}^2/2`).join(" + "), ...equation },
  };
}

const find = (runFile) => solve(runFile, { groundState: true, threads: 1 });
const line = trap(1, 256, 16, { nonlinearity: "31.371*rho" });

function expectState({ summary }, energy, mu, peak, digits) {
  expect(summary.energy).toBeCloseTo(energy, digits);
  expect(summary.chemical_potential).toBeCloseTo(mu, digits);
  expect(summary.max_abs.u).toBeCloseTo(peak, digits);
}

describe("independent values", () => {
  it.each(["periodic", "dirichlet", "neumann"])("a condensate on a %s line", async (boundary) => {
    const result = await find({ ...line, grid: { ...line.grid, boundary } });
    expectState(result, 3.981004, 6.552683, 0.455673, 6);
    expect(result.summary.invariants.mass.final).toBeCloseTo(1, 13);
    expect(result.summary.steps).toBeLessThan(80);
  });

  it("the example's condensate in the plane", async () => {
    const result = await find(example("condensate-ground-state"));
    expectState(result, 3.945944, 5.759754, 0.238098, 6);
    expect(result.summary.warnings).toEqual([]);
  });

  it("the oscillator in 3D, with mixed boundaries", async () => {
    const result = await find(trap(3, [32, 36, 30], 7, {}, ["dirichlet", "periodic", "neumann"]));
    expectState(result, 1.5, 1.5, Math.PI ** -0.75, 8);
  });

  it("a box, whose walls stay exactly zero", async () => {
    const result = await find(trap(2, 16, 2.45, { potential: 0 }, "dirichlet"));
    expectState(result, (Math.PI / 4.9) ** 2, (Math.PI / 4.9) ** 2, 1 / 2.45, 9);
    const wallValues = result.fields.u.filter((_, at) => ((at >> 1) % 17) % 16 === 0 || Math.floor(at / 34) % 16 === 0);
    expect(Math.max(...wallValues.map(Math.abs))).toBe(0);
  });

  it("a free soliton of mass 2, and not the flat saddle", async () => {
    const result = await find({
      ...trap(1, 512, 30, { potential: 0, nonlinearity: "-rho" }),
      ground_state: { mass: 2 },
    });
    expectState(result, -1 / 3, -1 / 2, 1, 9);
  });

  it("the Gaussian of a logarithmic nonlinearity, which is infinite on the walls", async () => {
    const result = await find(trap(1, 128, 10, { potential: 0, nonlinearity: "-log(rho)" }, "dirichlet"));
    const mu = 1 + Math.log(Math.PI / 2) / 2;
    expectState(result, mu + 1, mu, (2 / Math.PI) ** 0.25, 9);
  });

  it.each([5, -1])("the virial theorem with a Poisson coupling of %i", async (coupling) => {
    // Between walls at -L and L, Phi = L/2 - (|x| * rho)/2. So W, the Poisson energy less b L/4, grows like the width.
    const { summary, fields } = await find(trap(1, 256, 10, { poisson: { coupling } }, "dirichlet"));
    const h = 20 / 256;
    const trapEnergy = fields.u.reduce((sum, value, at) => sum + (h * (((at >> 1) * h - 10) * value) ** 2) / 2, 0);
    const poissonEnergy = summary.chemical_potential - summary.energy;
    const kinetic = summary.energy - trapEnergy - poissonEnergy;
    expect(2 * kinetic - 2 * trapEnergy).toBeCloseTo(poissonEnergy - (coupling * 10) / 4, 7);
  });
});

describe("what must not matter", () => {
  it("an odd, complex first guess", async () => {
    expectState(await find({ ...line, initial: { u: "x*exp(-x^2 + i*x)" } }), 3.981004, 6.552683, 0.455673, 6);
  });

  it("a large constant in V", async () => {
    const raised = await find({ ...line, equation: { ...line.equation, potential: "1e7 + x^2/2" } });
    expect(maxDifference(raised.fields.u, (await find(line)).fields.u)).toBeLessThan(1e-9);
  });

  it("reversing every sign", async () => {
    const result = await find(trap(1, 256, 16, { kinetic: -0.5, potential: "-x^2/2", nonlinearity: "-31.371*rho" }));
    expectState(result, -3.981004, -6.552683, 0.455673, 6);
    expect(result.summary.warnings.join()).toMatch(/greatest energy/);
  });

  it.each([
    trap(1, 32768, 16, { nonlinearity: "31.371*rho" }),
    trap(2, [33, 40], 6, { nonlinearity: "10*rho", poisson: { coupling: 2 } }, ["dirichlet", "periodic"]),
    trap(3, [12, 13, 10], 4, { nonlinearity: "rho" }, ["periodic", "neumann", "dirichlet"]),
  ])("the number of threads, on $grid.intervals intervals", async (runFile) => {
    await expectSameOnThreads(runFile, [3]);
  });

  it("a thread for each row, if asked for more", async () => {
    const runFile = trap(2, [40, 4], 3, { nonlinearity: "rho" }, ["dirichlet", "periodic"]);
    await expectSameOnThreadPerRow(runFile, 4);
  });
});

it("fills both wells of a double trap, or one if the attraction is strong", async () => {
  const leftMass = async (equation) => {
    const { fields } = await find(trap(1, 256, 8, equation));
    return fields.u.slice(0, 256).reduce((sum, value) => sum + value ** 2 / 16, 0);
  };
  expect(await leftMass({ potential: "(x^2 - 16)^2", nonlinearity: "rho" })).toBeCloseTo(0.5, 7);
  expect(await leftMass({ potential: "(x^2 - 4)^2/2", nonlinearity: "-rho" })).toBeGreaterThan(0.99);
});

it("gives a file from which a run stands still", async () => {
  const file = join(temporaryFolder(), "ground.h5");
  await groundState({ ...line, output: { file } }, { threads: 1 });
  const { fields } = await solve({
    ...line,
    initial: { u: { file } },
    time: { end: 1, steps: 400 },
    method: { scheme: "split-step", order: 4 },
  });
  expect(fields.u[256]).toBeCloseTo(0.455673 * Math.cos(6.552683), 5);
  expect(fields.u[257]).toBeCloseTo(-0.455673 * Math.sin(6.552683), 5);
});

describe("failures", () => {
  it.each([
    ["the Townes mass", trap(2, 32, 6, { nonlinearity: "-5.85045*rho" }), /no ground state exists.*collapses/],
    ["the quintic's critical mass", trap(1, 64, 6, { nonlinearity: "-3.71*rho^2" }), /no ground state exists/],
    ["collapse under another g", trap(2, 48, 6, { nonlinearity: "-5.9*rho^1.001" }), /collapsed.*no ground state/],
    ["collapse in 3D", trap(3, 24, 4, { nonlinearity: "-8*rho" }), /collapsed/],
    ["a tolerance below rounding", { ...line, ground_state: { tolerance: 1e-18 } }, /stagnated.*rounding/],
    ["a jump in g", trap(1, 64, 8, { nonlinearity: "rho > 0.3 ? 5 : 0" }), /stagnated.*not smooth/],
    ["a g that is not finite", trap(1, 64, 8, { nonlinearity: "log(rho - 5)" }), /nonlinearity is not finite/],
  ])("%s", async (_, runFile, message) => {
    await expect(find(runFile)).rejects.toMatchObject({ kind: "numerical", message: expect.stringMatching(message) });
  });

  it("but not just short of collapse", async () => {
    const { summary } = await find(trap(2, 96, 4, { nonlinearity: "-5.7*rho" }));
    expect(summary.energy).toBeGreaterThan(0);
    expect(summary.warnings).toEqual([]);
  });

  it.each([
    ["initial.u", { ...line, initial: { u: 0 } }],
    ["equation.potential", trap(1, 64, 8, { potential: "-i*x^2" })],
  ])("bad input in %s", async (key, runFile) => {
    await expect(find(runFile)).rejects.toMatchObject({ kind: "input", message: expect.stringContaining(key) });
  });
});
