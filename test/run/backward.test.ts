import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, run } from "../../src/index.js";
import { withSettings } from "../../src/problem/settings.js";
import { nearestIndex } from "../../src/report/pictures/raster.js";
import { SCHEMES } from "../../src/schemes/registry.js";
import { SOLITON } from "../support/run-files.js";
import { maxDifference, solve } from "../support/solve.js";
import { expectMirrored } from "./backward.js";

const SPREADING = {
  grid: { x: [-15, 15], intervals: 128 },
  equation: { kinetic: 0.5 },
  exact: { u: "exp(-x^2/(2*(1 + i*t)))/sqrt(1 + i*t)" },
  time: { end: -1, steps: 10 },
};

test.each([
  ["fixed", { "time.dt": 0.05 }],
  ["adaptive", { "time.tolerance": 1e-10 }],
])("%s steps go back to the exact solution, and store falling times", async (_, step) => {
  const { summary, times } = await solve(SPREADING, { set: { ...step, "output.every": 0.3 } });
  expect(summary.error.u.max).toBeLessThan(1e-13);
  expect(times).toEqual([0, -0.3, -0.6, -0.9, -1]);
  expect(summary).toMatchObject({ t: -1, warnings: [], ...("time.dt" in step && { dt: 0.05, steps: 20 }) });
});

// backward.verify.ts has them all.
test.each(SCHEMES)("$name mirrors the forward run", ({ name, dimensions }) =>
  expectMirrored({
    runFile: {
      grid: { x: [-6, 7], ...(!dimensions.includes(1) && { y: [0, 3] }), intervals: 16 },
      equation: { kinetic: 0.5, potential: "cos(x+t)-0.1*i", nonlinearity: "-rho" },
      initial: { u: "exp(-x^2/2+i*x)" },
      time: { end: 0.07, steps: 7 },
      method: { scheme: name },
    },
  }),
);

test("a lossy run is undone from its result, with a warning", async () => {
  const out = join(mkdtempSync(join(tmpdir(), "psigrid-")), "there.h5");
  const lossy = withSettings(SOLITON, { "equation.potential": "cos(3*t)*sin(pi*x/10)-0.2*i", "time.steps": 50 });
  await run(lossy, { out });
  const back = await solve(lossy, { set: { initial: { u: { file: out } }, "time.start": 1, "time.end": 0 } });
  const first = [];
  await solve(lossy, { onSnapshot: (_, { u }) => first.push(u.slice()) });
  expect(maxDifference(back.fields.u, first[0])).toBeLessThan(1e-12);
  expect(back.summary.warnings).toEqual([expect.stringMatching(/backwards.*loss in equation\.potential amplifies/)]);
});

describe("check", () => {
  const warningsOf = async (set) => (await check(SPREADING, { set })).warnings;

  test("warns of an absorbing layer, unless its sign was reversed", async () => {
    expect(await warningsOf({ "equation.potential": "-i*max(abs(x)-12,0)^2" })).toHaveLength(1);
    expect(await warningsOf({ "equation.potential": "i*max(abs(x)-12,0)^2" })).toEqual([]);
  });

  test("finds the stability limit of the forward run", async () => {
    const method = { scheme: "runge-kutta", tableau: "fehlberg" };
    const limitOf = async (end) => (await warningsOf({ method, "time.end": end }))[0].split("largest safe")[1];
    expect(await limitOf(-100)).toBe(await limitOf(100));
  });

  test("counts the snapshots, and refuses a run of no length", async () => {
    expect((await check(SPREADING)).snapshots).toBe(11);
    await expect(check(SPREADING, { set: { "time.end": 0 } })).rejects.toThrow(/time\.end: must differ from the start/);
  });
});

test("a picture finds its snapshot among falling times", () => {
  const times = Float64Array.of(0, -1, -2, -3);
  expect([0.2, -0.9, -2.4, -5].map((t) => nearestIndex(times, t))).toEqual([0, 1, 2, 3]);
});
