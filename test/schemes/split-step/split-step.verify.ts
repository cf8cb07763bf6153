// Check values from independent NumPy computations.
import FFT from "fft.js";
import { expect, it } from "vitest";
import { example, maxDifference, solve } from "../../support/solve.js";

it("reaches the known errors on the trap", async () => {
  const field = async (steps, method) => {
    const set = { method: { scheme: "split-step", ...method }, "time.steps": steps, "output.snapshots": 1 };
    return (await solve(example("trap"), { set })).fields.u;
  };
  const reference = await field(1000, { order: 4 });
  const centre = 2 * (128 * 256 + 128);
  expect(reference[centre]).toBeCloseTo(0.04491417, 8);
  expect(reference[centre + 1]).toBeCloseTo(-0.12422637, 8);
  const errors = [
    await field(1000, {}),
    await field(400, { order: 4, composition: "triple-jump" }),
    await field(100, { order: 4 }),
    await field(200, { order: 4 }),
  ].map((u) => maxDifference(u, reference).toExponential(1));
  expect(errors).toEqual(["4.6e-7", "1.0e-8", "4.6e-8", "8.7e-10"]);
});

it("reaches the known error on the trap with 512 intervals", async () => {
  const field = async (steps) => {
    const set = { "grid.intervals": 512, "method.order": 4, "time.steps": steps, "output.snapshots": 1 };
    return (await solve(example("trap"), { set })).fields.u;
  };
  expect(maxDifference(await field(100), await field(400)).toExponential(1)).toBe("2.6e-7");
});

/** Where the modulus peaks, in points, by a parabola through the three largest values. */
function peakOf(values) {
  const moduli = Array.from({ length: values.length / 2 }, (_, j) => Math.hypot(values[2 * j], values[2 * j + 1]));
  const top = moduli.indexOf(Math.max(...moduli));
  const [left, middle, right] = moduli.slice(top - 1, top + 2);
  return top + (left - right) / (2 * (left - 2 * middle + right));
}

it("shifts a soliton by Raman scattering as far as Luna.jl does", async () => {
  const { fields } = await solve({
    grid: { x: [-800, 800], intervals: 8192 },
    equation: { kinetic: 0.5, nonlinearity: "-rho", raman: { fraction: 0.18, tau1: 1.22, tau2: 3.2 } },
    initial: { u: "sech(x)/sqrt(0.82)" },
    time: { end: 141.372, steps: 15000 },
  });
  const spectrum = new Float64Array(2 * 8192);
  new FFT(8192).transform(spectrum, fields.u);
  // To the grid's spacing in x and in k.
  expect(Math.abs(-800 + (peakOf(fields.u) * 1600) / 8192 - 608)).toBeLessThan(1600 / 8192);
  expect(Math.abs((peakOf(spectrum) * 2 * Math.PI) / 1600 - 8.584)).toBeLessThan((2 * Math.PI) / 1600);
});
