// Every variant of every registered scheme, on every kind of problem that it accepts.
import { SHARED_LENGTH } from "../../src/operators/spectral/choose-fft.js";
import { withSettings } from "../../src/problem/settings.js";
import { GENERAL_KINDS } from "./general-kinds.js";
import { accepted, firstAmong, METHODS } from "./methods.js";

const GRIDS = {
  1: { x: [-6, 7], intervals: 40 },
  2: { x: [-6, 7], y: [-5, 5], intervals: [22, 18] },
  3: { x: [-6, 7], y: [-5, 5], z: [-4, 5], intervals: [10, 9, 7] },
};
const RADII = { 1: "x^2", 2: "(x^2+y^2+x*y)", 3: "(x^2+y^2+z^2+x*z)" };

const KINDS = {
  cubic: {},
  "moving potential": { "equation.potential": "r2*cos(t)/9", "equation.nonlinearity": "rho/(1+rho)" },
  "absorbing, linear": { "equation.potential": "(1-i/5)*r2/9", "equation.nonlinearity": 0 },
  "two components": { "equation.components": ["u", "v"], "initial.v": "x*exp(-r2)" },
  "zero walls": { "grid.boundary": "dirichlet" },
  "moving walls, source": { "grid.boundary": "dirichlet", "walls.u": "t*x/9", "equation.source": "sin(t+x)" },
  Neumann: { "grid.boundary": "neumann" },
  Poisson: { "grid.boundary": "dirichlet", "equation.poisson": { coupling: 2 } },
  "periodic Poisson": { "equation.poisson": { coupling: -1 } },
  "moving walls, Poisson": {
    "grid.boundary": "dirichlet",
    "walls.u": "t*x/9",
    "equation.poisson": { coupling: 2 },
  },
  "Poisson with walls of its own": { "equation.poisson": { coupling: 2, background: 0.01, boundary: "dirichlet" } },
  "long wave": { "equation.long_wave": { coupling: 1, drive: -2 }, "initial.long_wave": "-sech(x)^2" },
  fibre: {
    "equation.dispersion": "0.02*k^3",
    "equation.steepening": [0.1, 0.1],
    "equation.raman": { fraction: 0.18, tau1: 1.22, tau2: 3.2 },
  },
  adaptive: { "time.tolerance": 1e-7 },
};

const isOf = (each, { name }, dimensions, kind) =>
  each.scheme === name && each.dimensions === dimensions && each.kind === kind;

async function allCases() {
  const cases = [];
  for (const { scheme, method, name } of METHODS) {
    for (const dimensions of scheme.dimensions) {
      const plain = {
        parameters: { r2: RADII[dimensions] },
        grid: GRIDS[dimensions],
        equation: { kinetic: 0.5, nonlinearity: "-rho" },
        initial: { u: "exp(-r2/2+i*x)" },
        time: { end: 0.07, steps: 7 },
        output: { snapshots: 2 },
      };
      // One variant of a scheme has to do for these.
      const general = Object.entries(GENERAL_KINDS)
        .map(([kind, byDimensions]) => [kind, byDimensions[dimensions]])
        .filter(([kind, settings]) => settings && !cases.some((each) => isOf(each, scheme, dimensions, kind)));
      for (const [kind, settings] of [...Object.entries(KINDS), ...general]) {
        const found = await accepted(withSettings(plain, settings), method);
        if (found)
          cases.push({
            ...found,
            scheme: scheme.name,
            variant: name,
            dimensions,
            kind,
            name: `${name}, ${dimensions}D, ${kind}`,
          });
      }
    }
  }
  return cases;
}

export const CASES = await allCases();

/** A case's run file, on a grid that 3 threads share. A line must be long for that, and longer still for a transform. */
export function shareable({ runFile, dimensions, plan }) {
  if (dimensions > 1) return runFile;
  const intervals = plan.mostThreads === 1 ? SHARED_LENGTH : 4000;
  const stretch = intervals / GRIDS[1].intervals;
  const { poisson } = runFile.equation;
  return withSettings(runFile, {
    // The spacing stays, and with it the stable step.
    grid: { ...runFile.grid, x: GRIDS[1].x.map((end) => end * stretch), intervals },
    // A train of pulses: a lone one would leave zeros where the threads meet, and a race there would change nothing.
    "parameters.r2": "4*sin(x/2)^2",
    ...(runFile.initial.v && { "initial.v": "sin(x)*exp(-r2)" }),
    // Phi grows with the square of the length.
    ...(poisson && { "equation.poisson.coupling": poisson.coupling / stretch ** 2 }),
  });
}

const GROUND_STATE_KINDS = {
  periodic: {},
  "zero walls": { "grid.boundary": "dirichlet" },
  Neumann: { "grid.boundary": "neumann" },
  saturable: { "equation.nonlinearity": "5*rho/(1+rho)" },
  Poisson: { "grid.boundary": "dirichlet", "equation.poisson": { coupling: 2 } },
  "periodic Poisson": { "equation.poisson": { coupling: -1 } },
  "free space, kernel": {
    "equation.poisson": { coupling: -2, boundary: "free" },
    "equation.nonlinearity": "5*w",
    "fields.w": { kernel: "exp(-k^2/4)" },
  },
};

/** The search for a ground state is no value of `method.scheme`, so its cases stand apart. */
export const GROUND_STATES = [1, 2, 3].flatMap((dimensions) =>
  Object.entries(GROUND_STATE_KINDS).map(([kind, settings]) => {
    const plain = {
      parameters: { r2: RADII[dimensions] },
      grid: GRIDS[dimensions],
      equation: { kinetic: 0.5, potential: "r2/2", nonlinearity: "5*rho" },
      ground_state: { tolerance: 1e-6 },
    };
    const name = `ground-state, ${dimensions}D, ${kind}`;
    return { runFile: withSettings(plain, settings), scheme: "ground-state", dimensions, kind, name };
  }),
);

export const firstOfEach = (...keys) => firstAmong(CASES, ...keys);
