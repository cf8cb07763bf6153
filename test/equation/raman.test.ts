import { describe, expect, it } from "vitest";
import { add, divide, exp, multiply, ONE, scale, subtract } from "../../src/complex.js";
import { distance } from "../operators/spectral/helpers.js";
import { boxOf, nonlocalValues } from "./nonlocal-values.js";

const LENGTH = 12.5;
const z = (re, im = 0) => ({ re, im });
/** The transforms of exp(-x/tau), of x times it, and of it times sin(x/period), from 0 to infinity. */
const ofDecay = (tau, k) => divide(ONE, z(1 / tau, k));
const ofRamp = (tau, k) => multiply(ofDecay(tau, k), ofDecay(tau, k));
const ofSine = (period, tau, k) =>
  divide(subtract(ofDecay(tau, k - 1 / period), ofDecay(tau, k + 1 / period)), z(0, 2));
const ofStep = (width, k) => (k === 0 ? z(width) : divide(subtract(ONE, exp(z(0, -k * width))), z(0, k)));
const blowWood = (k) => scale(ofSine(0.0122, 0.032, k), 1 / ofSine(0.0122, 0.032, 0).re);

/** The largest error of the filtered density, or of its slope, for a density of a few waves up to the Nyquist mode. */
async function errorOf(settings, intervals, fraction, transform, name = "rho") {
  const modes = [1, 7, Math.floor(intervals / 3), Math.floor((intervals - 1) / 2), Math.floor(intervals / 2)];
  const waves = modes.map((mode) => `cos(2*pi*${mode}*j/${intervals} + 1)`);
  const values = await nonlocalValues(
    {
      ...boxOf([[-5, LENGTH - 5]], intervals),
      parameters: { j: `floor((x + 5)*${intervals / LENGTH} + 0.5)` },
      "equation.nonlinearity": "rho",
      "initial.u": `sqrt(6 + ${waves.join(" + ")})`,
      ...settings,
    },
    { slope: name === "slope" },
  );
  const exact = Array.from({ length: intervals }, (_, j) =>
    modes.reduce(
      (sum, mode) => {
        const k = (2 * Math.PI * mode) / LENGTH;
        const filter = add(z(1 - fraction), scale(transform(k), fraction / transform(0).re));
        const factor = name === "slope" ? multiply(z(0, k), filter) : filter;
        const wave = exp(z(0, (2 * Math.PI * ((mode * j) % intervals)) / intervals + 1));
        return sum + (2 * mode === intervals ? factor.re * wave.re : multiply(factor, wave).re);
      },
      name === "slope" ? 0 : 6,
    ),
  );
  return distance(values[name], exact);
}

const withResponse = (response, fraction = 1) => ({ "equation.raman": { fraction, response } });

describe("the Raman filter", () => {
  const twoTimes = { "equation.raman": { fraction: 0.18, tau1: 0.0122, tau2: 0.032 } };

  it.each([512, 225, 134])("has the analytic transform of two times, on %i points", async (intervals) => {
    expect(await errorOf(twoTimes, intervals, 0.18, blowWood)).toBeLessThan(2e-12);
    expect(await errorOf(twoTimes, intervals, 0.18, blowWood, "slope")).toBeLessThan(2e-10);
  });

  it.each([
    ["that the grid does not resolve", "7*exp(-x/0.032)*sin(x/0.0122)", blowWood],
    [
      "with a spike far narrower than a cell",
      "1e7*exp(-1e7*x) + exp(-5*x)",
      (k) => add(scale(ofDecay(1e-7, k), 1e7), ofDecay(0.2, k)),
    ],
    ["that is a narrow echo", "exp(-((x - 5.0437)/1e-3)^2)", (k) => exp(z(-((k * 1e-3) ** 2) / 4, -5.0437 * k))],
    ["that jumps just inside a cell", "x < 0.97657", (k) => ofStep(0.97657, k)],
    ["that fills the box", "1 + (x < 3)", (k) => add(ofStep(LENGTH, k), ofStep(3, k))],
    [
      "that is singular at 0",
      "exp(-4*x)/sqrt(x)",
      (k) => scale(exp(z(0, -Math.atan2(k, 4) / 2)), Math.hypot(4, k) ** -0.5),
    ],
  ])("integrates a response %s", async (_, response, transform) => {
    for (const intervals of [128, 75])
      expect(await errorOf(withResponse(response), intervals, 1, transform)).toBeLessThan(2e-12);
  });

  it("has the analytic transform of Lin and Agrawal's response", async () => {
    const boson = (k) => subtract(scale(ofDecay(0.096, k), 2 / 0.096), scale(ofRamp(0.096, k), 0.096 ** -2));
    const transform = (k) => add(scale(blowWood(k), 0.79), scale(boson(k), 0.21));
    const fibre = { wavelength: 835, gamma: 1, raman: "lin-agrawal" };
    expect(await errorOf({ fibre }, 1024, 0.245, transform)).toBeLessThan(2e-12);
  });

  it("delays each component's density by itself, and only where it is read", async () => {
    const { rho, rho_a, rho_b } = await nonlocalValues({
      ...boxOf([[0, "2*pi"]], 8),
      ...withResponse("x < pi"),
      "equation.components": ["a", "b"],
      "equation.nonlinearity": { a: "rho_b", b: "rho" },
      initial: { a: "sqrt(2 + cos(x))", b: "1e-10*sqrt(2 + sin(x))" },
    });
    const along = (value) => Array.from({ length: 8 }, (_, j) => value((Math.PI * j) / 4));
    expect(
      distance(
        rho_a,
        along((x) => 2 + Math.cos(x)),
      ),
    ).toBeLessThan(1e-14);
    expect(
      distance(
        rho,
        along((x) => 2 + (2 / Math.PI) * Math.sin(x)),
      ),
    ).toBeLessThan(1e-13);
    expect(
      distance(
        rho_b,
        along((x) => 1e-20 * (2 - (2 / Math.PI) * Math.cos(x))),
      ),
    ).toBeLessThan(1e-33);
  });

  it.each([
    ["exp(-x)/x", /equation.raman.response: .* cannot be integrated, near x = 0\./],
    ["1/(x - 1.234)^2", /cannot be integrated, near x = 1.234\./],
    ["sqrt(2 - x)", /not finite, .* near x = 2\./],
    ["(1 - 5*x)*exp(-5*x)", /cannot be scaled to 1/],
    ["x < 0 ? exp(x) : 0", /cannot be scaled to 1. x is the lag/],
  ])("refuses the response %s", async (response, message) => {
    await expect(nonlocalValues({ ...boxOf([[0, LENGTH]], 64), ...withResponse(response) })).rejects.toThrow(message);
  });
});
