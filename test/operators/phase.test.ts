import { expect, it } from "vitest";
import { plus } from "../../src/fields/algebra.js";
import { complexField, realField, rowValues } from "../../src/fields/field.js";
import { lower } from "../../src/fields/formulas/lower.js";
import { compilePass } from "../../src/fields/pass.js";
import { phaseFlow } from "../../src/operators/phase.js";
import { formula, meshAt, spaced } from "../fields/support.js";
import { testTeam } from "../support/team.js";

const x = spaced(-2, 2, 9);
const Y = 1.5;
const T = 0.25;

/** The largest error of the flow from u = x + i in each component. `expected` gives the phase and the log of the gain. */
function flowError({ V = "0", g = "0", components = 1, s, extra, rho }, expected) {
  const team = testTeam();
  const mesh = meshAt({ x, y: [0, Y] });
  const u = Array.from({ length: components }, () => complexField(team, mesh));
  const [extraField, rhoField] = [extra, rho].map((given) => given && realField(team, mesh));
  const flow = compilePass({ team, mesh }, (t, s) => {
    const nonlinear = (own) => lower(formula(g), { t, rho: plus(0, rhoField ?? own) });
    return phaseFlow(mesh, u, (own) => plus(lower(formula(V), { t }), nonlinear(own), extraField ?? 0), s);
  });
  team.start();
  const withSpare = (field) => rowValues(team, { ...field, width: x.length + 1 }, 1);
  for (const field of u) withSpare(field).set([...x.flatMap((x) => [x, 1]), 7, 7]);
  if (extra) withSpare(extraField).set(x.map(extra));
  if (rho) withSpare(rhoField).set(x.map(rho));
  flow(T, s);
  const values = withSpare(u.at(-1));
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
