import { solve } from "../../support/solve.js";

export const find = (runFile) => solve(runFile, { groundState: true, threads: 1 });

/** A harmonic trap. */
export function trap(dimensions, intervals, equation = {}, ground_state = {}, edge = 8) {
  const names = ["x", "y", "z"].slice(0, dimensions);
  return {
    grid: { ...Object.fromEntries(names.map((name) => [name, [-edge, edge]])), intervals },
    equation: { kinetic: 0.5, potential: `(${names.map((name) => `${name}^2`).join(" + ")})/2`, ...equation },
    ground_state,
  };
}

const components = ["a", "b"];

/** The least energies are from independent NumPy computations on these grids. */
export const MINIMA = [
  {
    name: "a Josephson pair",
    energy: 1.009233548,
    runFile: trap(
      1,
      128,
      {
        components,
        potential: { a: "x^2/2 + 0.5", b: "x^2/2" },
        nonlinearity: { a: "10*rho_a + 8*rho_b", b: "8*rho_a + 9*rho_b" },
        coupling: { a: "b", b: "a" },
      },
      {},
      10,
    ),
  },
  {
    name: "a nonlocal cloud",
    energy: 1.344696637,
    runFile: { ...trap(2, 64, { nonlinearity: "w" }, {}, 9), fields: { w: { kernel: "6*exp(-k^2/4)*(1 + kx^2/3)" } } },
  },
  { name: "one vortex", energy: 1.969135997, runFile: trap(2, 64, { nonlinearity: "20*rho", rotation: 0.7 }) },
  {
    name: "two species",
    energy: 3.14726182,
    runFile: trap(
      2,
      64,
      {
        components,
        potential: { a: "(x^2+y^2)/2", b: "(x^2+y^2)/2 + x" },
        nonlinearity: { a: "30*rho_a + 10*rho_b", b: "10*rho_a + 20*rho_b" },
      },
      { mass: { a: 1, b: 0.5 } },
    ),
  },
];

/** Tiny, and soon over: for the tests of threads, back ends and resumes. */
export const SMALL_SEARCHES = Object.entries({
  mixture: trap(
    2,
    [10, 9],
    { components, nonlinearity: { a: "3*rho", b: "3*rho + rho_b" } },
    { mass: { a: 1, b: 2 }, tolerance: 0.05 },
    4,
  ),
  "complex levels": trap(2, [10, 9], { rotation: 0.3 }, { states: 2, tolerance: 1e-3 }, 4),
  "real levels": trap(2, [10, 9], {}, { states: 3, tolerance: 1e-3 }, 4),
  "a given vortex": {
    ...trap(2, 18, { nonlinearity: "40*rho", rotation: 0.5 }, { guess: "as-given", tolerance: 1e-11 }, 6),
    initial: { u: "(x + i*y)*exp(-(x^2+y^2)/2)" },
  },
}).map(([name, runFile]) => ({ name, runFile }));
