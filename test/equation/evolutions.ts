// Evolutions of the general equation. Their values at t = 1 come from an independent NumPy computation on the same grids.
import { expect } from "vitest";
import { SPIN_ORBIT_GAS } from "../../scripts/bench/problems.js";

/** By field, `values` has the value at the origin and the integral of the squared modulus. Both are good to 1e-7. */
export const EVOLUTIONS = [
  {
    name: "damped rotation",
    runFile: {
      grid: { x: [-9, 9], y: [-9, 9], intervals: [72, 64] },
      equation: {
        kinetic: 0.5,
        potential: "(x^2 + 1.5*y^2)/2 - 2",
        nonlinearity: "3*rho",
        rotation: 0.6,
        damping: 0.05,
      },
      initial: { u: "exp(-((x-1)^2+y^2)/2)" },
    },
    values: { u: { origin: [0.651016788, -0.079290677], mass: 2.890650049 } },
  },
  {
    name: "expansion",
    runFile: {
      grid: { x: ["-pi", "pi"], y: ["-pi", "pi"], z: ["-pi", "pi"], intervals: [32, 24, 28] },
      equation: { kinetic: "0.5/(1+t)^2", poisson: { coupling: "-2/(1+t)" } },
      initial: { u: "1 + 0.3*cos(x)*sin(y) + 0.2*i*cos(z)" },
    },
    values: { u: { origin: [1.012307397, 0.285997019], mass: 258.592347514 } },
  },
  {
    name: "magnetic",
    runFile: {
      grid: { x: [-10, 10], y: [-10, 10], intervals: [72, 80] },
      equation: { kinetic: 0.5, vector_potential: ["-y/2 + 0.3*exp(-(x^2+y^2)/4)", "x/2"] },
      initial: { u: "exp(-(x^2+y^2)/2 + i*x)" },
    },
    values: { u: { origin: [0.369640914, -0.558622633], mass: Math.PI } },
  },
  {
    name: "mixture",
    runFile: {
      grid: { x: [-12, 12], intervals: [128] },
      equation: {
        components: ["a", "b"],
        kinetic: { a: 0.5, b: 0.3 },
        potential: { a: "x^2/2", b: "(x-1)^2/4" },
        nonlinearity: { a: "3*rho_a + 2*rho_b", b: "2*rho_a - rho_b" },
        coupling: { a: "cos(t)*exp(i*x)*b", b: "cos(t)*exp(-i*x)*a" },
      },
      initial: { a: "exp(-x^2/2)", b: "x*exp(-x^2/2)/2" },
    },
    values: {
      a: { origin: [-0.40754346, -0.383432506], mass: 1.333795817 },
      b: { origin: [-0.547069409, 0.289389758], mass: 0.660214765 },
    },
  },
  {
    name: "rashba",
    runFile: { ...SPIN_ORBIT_GAS, grid: { ...SPIN_ORBIT_GAS.grid, intervals: [64, 72] } },
    values: {
      a: { origin: [0.117957347, -0.404163051], mass: 1.921261534 },
      b: { origin: [0.253280385, 0.143995114], mass: 2.005729283 },
    },
  },
  {
    name: "reservoir",
    runFile: {
      grid: { x: [-16, 16], intervals: [192] },
      equation: { kinetic: 0.5, nonlinearity: "rho + n/2 + i*(n - 1)/2" },
      fields: { n: { rate: "3*exp(-x^2/9) - (1.5 + rho)*n" } },
      initial: { u: "exp(-x^2/2)", n: "exp(-x^2/9)" },
    },
    values: {
      u: { origin: [-0.10240382, -0.804981172], mass: 2.06325134 },
      n: { origin: [1.293433231, 0.0], mass: 8.465126154 },
    },
  },
  {
    name: "second harmonic",
    runFile: {
      grid: { x: [-16, 16], intervals: [192] },
      equation: {
        components: ["f", "h"],
        kinetic: { f: 0.1, h: 0.05 },
        dispersion: { h: "k" },
        coupling: { f: "h*conj(f)*exp(-i*t)", h: "f^2*exp(i*t)" },
      },
      initial: { f: "exp(-x^2/2)", h: 0 },
    },
    values: {
      f: { origin: [0.706385747, 0.030952532], mass: 1.073493816 },
      h: { origin: [0.258951256, -0.494471728], mass: 0.698960035 },
    },
  },
  {
    name: "soft core",
    runFile: {
      grid: { x: [-9, 9], y: [-9, 9], intervals: [64, 64] },
      equation: { kinetic: 0.5, potential: "(x^2+y^2)/2", nonlinearity: "w" },
      fields: { w: { kernel: "6*exp(-k^2/4)*(1 + kx^2/3)" } },
      initial: { u: "exp(-(x^2+y^2)/2)" },
    },
    values: { u: { origin: [-0.539739058, -0.021702276], mass: Math.PI } },
  },
  {
    name: "spin one",
    runFile: {
      grid: { x: [-12, 12], intervals: [128] },
      parameters: { c: -2 },
      equation: {
        components: ["p", "o", "m"],
        kinetic: 0.5,
        potential: "x^2/2",
        nonlinearity: { p: "4*rho + c*(rho - 2*rho_m)", o: "4*rho + c*(rho - rho_o)", m: "4*rho + c*(rho - 2*rho_p)" },
        coupling: { p: "c*o^2*conj(m)", o: "2*c*p*m*conj(o)", m: "c*o^2*conj(p)" },
      },
      initial: { p: "0.3*exp(-x^2/2)", o: "exp(-x^2/2)", m: "0.2*exp(-x^2/2)" },
    },
    values: {
      p: { origin: [-0.247052408, -0.389475358], mass: 0.548824712 },
      o: { origin: [-0.400150498, -0.21212827], mass: 0.993846121 },
      m: { origin: [-0.207037358, -0.368262531], mass: 0.460202019 },
    },
  },
  {
    name: "taper",
    runFile: {
      grid: { x: [-30, 30], intervals: [384] },
      equation: {
        kinetic: "0.5*exp(-t)",
        dispersion: "0.01*k^3*(1 + t) + i*(0.2 - 0.05*k^2)",
        nonlinearity: "-rho - 0.1*i*rho^2",
        source: "0.1*exp(-x^2 - i*t)",
      },
      initial: { u: "1.5*sech(x)" },
    },
    values: { u: { origin: [-0.049674463, 1.41662851], mass: 3.910801417 } },
  },
];

/** The run file, with this `[method]` and these steps, such as { steps: 100 } or { tolerance: 1e-9 }. */
export const evolving = ({ runFile }, method, steps) => ({
  ...runFile,
  method,
  time: { end: 1, ...steps },
  output: { snapshots: 1 },
});

/** The largest distance of a solution from the check values. */
export function missOf({ values }, { axes, fields }) {
  const points = axes.reduce((count, axis) => count * axis.points, 1);
  const volume = axes.reduce((product, axis) => product * axis.spacing, 1);
  const centre = axes.reduceRight((index, axis) => index * axis.points + axis.points / 2, 0);
  const misses = Object.entries(values).flatMap(([name, { origin, mass }]) => {
    const field = fields[name];
    const [re, im = 0] = field.length === points ? [field[centre]] : field.subarray(2 * centre);
    const integral = volume * field.reduce((sum, part) => sum + part * part, 0);
    return [Math.hypot(re - origin[0], im - origin[1]), Math.abs(integral - mass)];
  });
  return Math.max(...misses);
}

export function expectCheckValues(evolution, solution) {
  expect(missOf(evolution, solution), evolution.name).toBeLessThan(1e-7);
}
