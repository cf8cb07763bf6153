import { describe, expect, it } from "vitest";
import { SHARED_LENGTH } from "../../../src/operators/spectral/choose-fft.js";
import { withSettings } from "../../../src/problem/settings.js";
import { EVOLUTIONS, evolving, expectCheckValues } from "../../equation/evolutions.js";
import { BACKENDS_HERE } from "../../support/backends.js";
import { drift } from "../../support/solve.js";
import { expectSameInPieces, expectSameOnThreads } from "../invariance.js";
import { bySplitting, COMBINATIONS, distance, run } from "./combinations.js";

const METHODS = [
  { order: 1 },
  { order: 1, first: "linear" },
  { order: 2 },
  { order: 2, first: "linear" },
  { order: 4 },
  { order: 4, first: "linear" },
  { order: 4, composition: "triple-jump" },
];

async function expectOrder(runFile, method, steps, reference) {
  const error = async (count) => distance(await bySplitting(runFile, method, count), reference);
  const observed = Math.log2((await error(steps)) / (await error(2 * steps)));
  expect(Math.abs(observed - method.order), JSON.stringify(method)).toBeLessThan(0.2);
}

describe.each([
  ["mixture", 4],
  ["soft core", 4],
  ["expansion", 4],
  ["damped rotation", 2],
])("the %s", (name, highestOrder) => {
  const evolution = EVOLUTIONS.find((each) => each.name === name);

  it("matches its check values by adaptive steps", async () => {
    const method = { scheme: "split-step" };
    expectCheckValues(evolution, await run(evolving(evolution, method, { tolerance: 1e-11 }), {}));
  });

  it("shows each order", async () => {
    const runFile = evolving(evolution, {}, {});
    const reference = await bySplitting(runFile, { order: highestOrder }, highestOrder === 4 ? 100 : 2500);
    expectCheckValues(evolution, reference);
    for (const order of [1, 2, 4].filter((each) => each <= highestOrder))
      await expectOrder(runFile, { order }, order === 4 ? 16 : 50, reference);
  });
});

describe.each(COMBINATIONS)("$name", ({ runFile, highestOrder }) => {
  it("converges to what interaction-picture gives, at each order and by adaptive steps", async () => {
    const reference = await run(runFile, { "method.scheme": "interaction-picture", "time.tolerance": 1e-12 });
    for (const method of METHODS.filter(({ order }) => order <= highestOrder))
      await expectOrder(runFile, method, method.order === 1 ? 32 : 16, reference);
    const method = { scheme: "split-step", order: highestOrder };
    expect(distance(await run(runFile, { method, "time.tolerance": 1e-8 }), reference)).toBeLessThan(5e-6);
  });

  it("has the same bits after a resume, on any back end, and on threads", async () => {
    const short = withSettings(runFile, { "method.scheme": "split-step", "time.end": 0.02, "time.steps": 4 });
    await expectSameInPieces(short, BACKENDS_HERE);
    const intervals = { 2: [150, 37], 3: [20, 18, 13] }[runFile.grid.intervals.length];
    if (intervals) await expectSameOnThreads(withSettings(short, { "grid.intervals": intervals }), [3]);
  });
});

describe("rows of several segments, and a line that threads share", () => {
  const named = (start) => COMBINATIONS.find(({ name }) => name.startsWith(start)).runFile;
  const wide = { grid: { x: [-400, 400], y: [-5, 6], intervals: [2700, 17] } };
  const long = { grid: { x: ["-1000*pi", "1000*pi"], intervals: SHARED_LENGTH } };
  const train = { "parameters.r2": "4*sin(x/2)^2", "initial.b": "sin(x)*exp(-r2)" };
  const noisy = { "equation.coupling": 0, "noise.xi": { kind: "real" }, "equation.potential": "xi/99" };

  it.each([
    ["rotation and a coupling", withSettings(named("rotation of unlike"), wide)],
    ["rotation and noise", withSettings(named("rotation of unlike"), { ...wide, ...noisy })],
    ["a kernel of the phases", withSettings(named("a kernel of the phases"), long)],
  ])("with %s", async (_, given) => {
    const runFile = withSettings(given, { ...train, "time.end": 1e-4, "time.steps": 3 });
    const solution = await expectSameOnThreads(withSettings(runFile, { "method.scheme": "split-step" }), [3]);
    expect(distance(solution, await run(runFile, { "method.scheme": "interaction-picture" }))).toBeLessThan(1e-6);
  });
});

it("with a = 0 and V = xi each path keeps its mass, and the mean of u decays as exp(-t/2)", async () => {
  const runFile = {
    grid: { x: [0, 1], intervals: 4 },
    equation: { kinetic: 0, potential: "xi" },
    noise: { xi: { kind: "real", spatial: false } },
    initial: { u: 1 },
    time: { end: 1 },
    output: { snapshots: 1 },
  };
  // With few steps, a draw that counted for half a step too much or too little would show.
  for (const steps of [2, 50]) {
    const paths = [];
    for (let seed = 1; seed <= 200; seed++) paths.push(await bySplitting({ ...runFile, seed }, {}, steps));
    expect(Math.max(...paths.map(({ diagnostics }) => drift(diagnostics.mass)))).toBeLessThan(1e-14);
    for (const [part, expected] of [Math.exp(-1 / 2), 0].entries()) {
      const values = paths.map(({ fields }) => fields.u[part]);
      const mean = values.reduce((sum, value) => sum + value) / values.length;
      const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
      expect(Math.abs(mean - expected)).toBeLessThan(4 * Math.sqrt(variance / values.length));
    }
  }
});
