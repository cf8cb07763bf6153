// If u(t) solves the equation, u(-t) solves the one with every term negated. A scheme does the same arithmetic on both.
import { expect } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { maxDifference, solve } from "../support/solve.js";

const atMinusT = (formula) => `(${String(formula).replace(/\bt\b/g, "(-t)")})`;
const negated = (formula) => (typeof formula === "number" ? -formula : `-${atMinusT(formula)}`);

function reversed(runFile) {
  const { equation, walls, time } = runFile;
  const terms = ["kinetic", "potential", "nonlinearity", "source", "dispersion"].filter((name) => name in equation);
  return withSettings(runFile, {
    ...Object.fromEntries(terms.map((name) => [`equation.${name}`, negated(equation[name])])),
    ...(equation.steepening && { "equation.steepening": equation.steepening.map(negated) }),
    ...(equation.poisson && { "equation.poisson.coupling": -equation.poisson.coupling }),
    ...(equation.long_wave && {
      "equation.long_wave": { coupling: -equation.long_wave.coupling, drive: -equation.long_wave.drive },
    }),
    ...(walls && { "walls.u": atMinusT(walls.u) }),
    "time.end": -time.end,
  });
}

export async function expectMirrored({ runFile }) {
  const [forward, backward] = [await solve(runFile), await solve(reversed(runFile))];
  expect(backward.times).toEqual(forward.times.map((t) => 0 - t));
  expect(backward.summary.steps).toBe(forward.summary.steps);
  expect(maxDifference(backward.fields.u, forward.fields.u)).toBeLessThan(1e-12);
}
