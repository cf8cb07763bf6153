import { expect, it } from "vitest";
import { createPhaseFlow } from "../../src/operators/phase.js";
import { formula, meshAt, rowOf, spaced } from "../fields/support.js";
import { testTeam } from "../support/team.js";

const x = spaced(-2, 2, 9);
const Y = 1.5;
const T = 0.25;

/** The largest error of the flow from u = x + i in each component. `expected` gives the phase and the log of the gain. */
function flowError({ V, g, components = 1, s, extra, rho }, expected) {
  const team = testTeam();
  const flow = createPhaseFlow(team, meshAt({ x, y: [0, Y] }), {
    potential: V && formula(V),
    nonlinearity: g && formula(g),
  });
  const u = Array.from({ length: components }, () => rowOf(team, [...x.flatMap((x) => [x, 1]), 7, 7]));
  const rows = [extra, rho].map((row) => row && rowOf(team, x.map(row)));
  team.start();
  flow(u, { row: 1, start: 0, count: x.length }, T, s, ...rows);
  const values = team.doubles(u.at(-1), 2 * x.length + 2);
  expect([...values.slice(-2)]).toEqual([7, 7]);
  const errors = x.map((x, index) => {
    const [phase, growth = 0] = expected(x, components * (x * x + 1));
    const [re, im] = [Math.cos(phase), -Math.sin(phase)].map((part) => part * Math.exp(growth));
    return Math.hypot(values[2 * index] - (x * re - im), values[2 * index + 1] - (x * im + re));
  });
  return Math.max(...errors);
}

it.each([1e-4, 0.008, 0.3, -2, 2 ** 24])("turns by s (V + g) for s = %d", (s) => {
  const error = flowError({ V: "(x^2 + y^2)/2 - t*(x - y)", g: "1 + 2*rho", s }, (x, rho) => [
    s * ((x * x + Y * Y) / 2 - T * (x - Y) + 1 + 2 * rho),
  ]);
  expect(error).toBeLessThan(3e-15);
});

it.each([
  ["2*rho", (rho) => 2 * rho],
  ["y*rho/(1 + rho)", (rho) => (Y * rho) / (1 + rho)],
])("takes g = %s at the summed or the given density, and an extra potential", (g, exact) => {
  expect(
    flowError({ g, components: 3, s: 0.1, extra: Math.sin }, (x, rho) => [0.1 * (exact(rho) + Math.sin(x))]),
  ).toBeLessThan(3e-15);
  expect(flowError({ g, s: 0.1, rho: Math.exp }, (x) => [0.1 * exact(Math.exp(x))])).toBeLessThan(3e-15);
});

it("damps exactly under a complex V, and to fifth order in s together with g", () => {
  expect(flowError({ V: "x - i*x^2*y", s: 0.3 }, (x) => [0.3 * x, -0.3 * x * x * Y])).toBeLessThan(1e-15);
  const error = (s) => flowError({ V: "-i", g: "rho", s }, (_, rho) => [(-rho * Math.expm1(-2 * s)) / 2, -s]);
  expect(Math.log2(error(0.02) / error(0.01))).toBeCloseTo(5, 0.8);
});
