import { expect, test } from "vitest";
import { l2Distance, modulusAt } from "../operators/galerkin/polynomials.js";
import { drift, example, solve } from "../support/solve.js";

const CNCFD = { scheme: "crank-nicolson", space: "compact" };
const attractive = (method, intervals, more = {}) =>
  solve(example("yi-attractive"), { set: { method, "grid.intervals": intervals, ...more } });

test.each([
  [{ scheme: "split-step" }, 128],
  [CNCFD, 128],
  [{ scheme: "semi-implicit" }, 128],
  [{ scheme: "galerkin", degree: 2 }, 100],
  [{ scheme: "galerkin", degree: 3 }, 50],
])("%j finds |u(2.5, 2.5)| = 4.6745 in Yi and Liu's Example 4.1", async (method, intervals) => {
  // A leap of the semi-implicit scheme is two steps long.
  const run = await attractive(method, intervals, method.scheme === "semi-implicit" ? { "time.steps": 200 } : {});
  const centre = 2 * (intervals / 2) * (intervals + 2);
  const modulus =
    method.scheme === "galerkin" ? modulusAt(run, 2.5, 2.5) : Math.hypot(...run.fields.u.slice(centre, centre + 2));
  expect(Math.abs(modulus - 4.6745)).toBeLessThan(0.001);
});

test.each([1, 2])("galerkin of degree %i has the order of Yi and Liu's Table 1", async (degree) => {
  const runs = [];
  for (const cells of [50, 100, 200])
    runs.push(await attractive({ scheme: "galerkin", degree, wall_penalty: 10 }, cells));
  const order = Math.log2(l2Distance(runs[0], runs[1]) / l2Distance(runs[1], runs[2]));
  expect(Math.abs(order - (degree + 1))).toBeLessThan(0.25);
});

test.each([
  [{ ...CNCFD, solver: "fft" }, 64],
  [{ ...CNCFD, solver: "multigrid" }, 32],
  [{ scheme: "galerkin" }, 30],
])("%j keeps mass and energy over 1000 steps of Example 4.1", async (method, intervals) => {
  const { diagnostics } = await attractive({ ...method, tolerance: 1e-14 }, intervals, {
    "time.end": 1,
    "time.steps": 1000,
  });
  expect(drift(diagnostics.mass)).toBeLessThan(1e-11);
  expect(drift(diagnostics.energy)).toBeLessThan(1e-11);
});
