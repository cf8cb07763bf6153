import { expect, test } from "vitest";
import { converge } from "../../src/studies/converge.js";
import { evenly, tableOf } from "./data.js";
import { folder, refusal } from "./problems.js";

test("resample lets converge refine space", async () => {
  const file = tableOf("bump.csv", evenly(0, 2 * Math.PI, 9).slice(0, 8), (x) => 2 + Math.cos(x));
  const study = (resample) =>
    converge(
      {
        inputs: { a: { file, resample } },
        grid: { x: [0, "2*pi"], intervals: 8 },
        equation: { kinetic: 1 },
        initial: { u: "a" },
        exact: { u: "2 + cos(x)*exp(-i*t)" },
        time: { end: 0.1, steps: 100 },
        method: { scheme: "crank-nicolson" },
      },
      { refine: "space", levels: 3, out: folder, threads: 1 },
    );
  expect(await refusal(study(false))).toMatch(/^inputs.a: .*Add resample = true/);
  expect((await study(true)).rows.at(-1).order).toBeCloseTo(2, 1);
});
