// Every variant, in each dimension and within each kind of wall that it accepts, against a solution that fills the box.
import { expect } from "vitest";
import { solve } from "../support/solve.js";
import { accepted, METHODS } from "./methods.js";

const [KINETIC, COUPLING, DRIVE] = [0.5, 1.5, -0.7];
const PHASES = { dirichlet: 0, neumann: "pi/2", periodic: 1 };
const BOUNDARIES = Object.keys(PHASES);

/** Two beating modes of the free equation. V cancels g and the long wave along them, and only along them. */
function beatingModes(boundaries, hasLongWave) {
  const names = ["x", "y", "z"].slice(0, boundaries.length);
  const phases = boundaries.map((boundary) => PHASES[boundary]);
  const across = names.slice(1).map((name, index) => `*sin(${name}+${phases[index + 1]})*exp(-i*a*t)`);
  const box = (boundary) => [0, boundary === "periodic" ? "2*pi" : "pi"];
  return {
    parameters: {
      a: KINETIC,
      A: `sin(x+${phases[0]})`,
      B: `sin(2*x+${phases[0]})/2`,
      Ax: `cos(x+${phases[0]})`,
      Bx: `cos(2*x+${phases[0]})`,
      wave: `(A*exp(-i*a*t)+B*exp(-4*i*a*t))${across.join("")}`,
      long: hasLongWave ? `2*(${DRIVE})*(t*(A*Ax+B*Bx)+(Ax*B+A*Bx)*sin(3*a*t)/(3*a))` : 0,
    },
    grid: {
      ...Object.fromEntries(names.map((name, index) => [name, box(boundaries[index])])),
      intervals: 16,
      boundary: boundaries,
    },
    equation: {
      kinetic: KINETIC,
      nonlinearity: "2*rho",
      potential: `-2*abs(wave)^2-${COUPLING}*long`,
      ...(hasLongWave && { long_wave: { coupling: COUPLING, drive: DRIVE } }),
    },
    exact: { u: "wave", ...(hasLongWave && { long_wave: "long" }) },
    time: { end: 0.05, steps: 1 },
    output: { snapshots: 1, diagnostic_steps: 1e6 },
  };
}

export const EXACT_CASES = [];
for (const { scheme, method, name } of METHODS) {
  for (const dimensions of scheme.dimensions) {
    for (const boundary of BOUNDARIES) {
      for (const hasLongWave of dimensions === 1 ? [false, true] : [false]) {
        const found = await accepted(beatingModes(Array(dimensions).fill(boundary), hasLongWave), method);
        const title = `${name}, ${dimensions}D, ${boundary}${hasLongWave ? ", long wave" : ""}`;
        if (found)
          EXACT_CASES.push({ ...found, scheme: scheme.name, variant: name, dimensions, boundary, name: title });
      }
    }
  }
}

const ROUNDING = 1e-10;

export async function expectConvergence({ runFile, dimensions, plan: { order, unknownsPerPoint } }) {
  const [intervals, steps] = dimensions === 1 ? [32, 16] : [unknownsPerPoint || dimensions === 3 ? 8 : 16, 4];
  async function errors(factor) {
    const set = { "grid.intervals": factor * intervals, "time.steps": factor ** 2 * steps };
    return (await solve(runFile, { threads: 1, set })).summary.error;
  }
  const [coarse, fine] = [await errors(1), await errors(2)];
  // dt goes with h^2. orders.test.ts tells the orders above 4 apart.
  const expected = Math.min(order.space, 2 * order.time, 4);
  expect(Object.keys(fine)).toEqual(Object.keys(runFile.exact));
  for (const [field, { max }] of Object.entries(fine)) {
    // Two blow-ups could have any ratio. Linear cells, the coarsest here, err by about 0.03.
    expect(max, field).toBeLessThan(0.05);
    expect(max, field).toBeLessThan(Math.max(ROUNDING, coarse[field].max / 2 ** (0.85 * expected)));
  }
}
