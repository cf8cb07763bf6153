import { describe, expect, test } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { distance } from "../../src/studies/distance.js";
import { solve } from "../support/solve.js";
import { accepted, METHODS } from "./methods.js";

const END = 0.2;
const BOX = [0, "2*pi"];

/** A smooth problem with as many of these terms as the method takes. */
async function problemFor({ scheme, method }, kinetic) {
  const moving = { "equation.potential": "cos(x+3*t)" };
  const walls = { "grid.boundary": "dirichlet", "initial.u": "sin(x)^3*(1+0.3*i*cos(x))" };
  const longWave = { "equation.long_wave": { coupling: 1, drive: -1 }, "initial.long_wave": "sin(x)" };
  for (const dimensions of scheme.dimensions) {
    const runFile = {
      grid: { x: BOX, ...(dimensions === 2 && { y: BOX }), intervals: 16 },
      equation: { kinetic, nonlinearity: "0.8*rho" },
      initial: { u: `1+0.3*cos(x)+0.2*i*sin(${dimensions === 2 ? "x+y" : "2*x"})` },
      time: { end: END, steps: 1 },
      output: { snapshots: 1, diagnostic_steps: 1e6 },
    };
    for (const settings of [moving, {}, { ...moving, ...longWave }, walls]) {
      const found = await accepted(withSettings(runFile, settings), { ...method, tolerance: 1e-13 });
      if (found) return found;
    }
  }
  throw new Error("no test problem suits this method");
}

/** The differences between successive levels, in which the error that is not refined cancels. */
async function differences(runFile, levels) {
  const solutions = [];
  for (const [intervals, steps] of levels) {
    solutions.push(await solve(runFile, { threads: 1, set: { "grid.intervals": intervals, "time.steps": steps } }));
  }
  return solutions.slice(1).map((solution, index) => distance(solutions[index], solution));
}

const orderOf = ([coarse, fine]) => Math.log2(coarse / fine);

describe.each([0.5, -1])("a = %d", (kinetic) => {
  // A pair takes no fixed steps. tableaux.test.ts has its order.
  test.each(METHODS.filter(({ method }) => method.tableau !== "embedded"))(
    "$name has its stated orders",
    async (each) => {
      const { runFile, plan } = await problemFor(each, kinetic);
      const { time, space, dtPerSpacing } = plan.order;
      async function stableSteps(intervals) {
        const { plan } = await accepted(withSettings(runFile, { "grid.intervals": intervals }), runFile.method);
        return Math.ceil((1.5 * END) / (plan.stableStep ?? Infinity));
      }

      // The order in time shows once the step resolves the grid's fastest mode, which in a Galerkin cell is very fast.
      const [coarse, steps] = plan.unknownsPerPoint
        ? [4, 256]
        : [16, Math.max(time > 2 ? 12 : 64, await stableSteps(16))];
      const jointly = dtPerSpacing === 1;
      const levels = [1, 2, 4].map((factor) => (jointly ? [96 * factor, 4 * factor] : [coarse, factor * steps]));
      const inTime = await differences(runFile, levels);
      expect(orderOf(inTime), "in time").toBeGreaterThan(time - 0.2);
      expect(orderOf(inTime), "in time").toBeLessThan(time + 0.3);

      const grids = runFile.grid.y ? [16, 32, 64] : space > 4 ? [40, 80, 160] : [48, 96, 192];
      const sameSteps = Math.max(jointly ? 400 : 20, await stableSteps(grids[2]));
      const stepsOn = (intervals) => (dtPerSpacing === 2 ? Math.round(intervals ** 2 / 16) : sameSteps);
      const inSpace = await differences(
        runFile,
        grids.map((intervals) => [intervals, stepsOn(intervals)]),
      );
      if (space === Infinity) expect(inSpace[1], "spectral accuracy").toBeLessThan(1e-11);
      else expect(Math.abs(orderOf(inSpace) - space), `order ${orderOf(inSpace)} in space`).toBeLessThan(0.1 * space);
    },
  );
});
