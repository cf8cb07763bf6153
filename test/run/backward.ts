// If u(t) solves the equation, u(-t) solves the one with every term negated. A scheme does the same arithmetic on both.
import { expect } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { maxDifference, solve } from "../support/solve.js";

const atMinusT = (formula) => `(${String(formula).replace(/\bt\b/g, "(-t)")})`;
const mapValues = (table, change) =>
  Object.fromEntries(Object.entries(table).map(([name, value]) => [name, change(value)]));

function negated(term) {
  if (typeof term === "object") return mapValues(term, negated);
  return typeof term === "number" ? -term : `-${atMinusT(term)}`;
}

const reversedField = ({ rate, kernel, of = "rho" }) => (rate ? { rate: negated(rate) } : { kernel, of: atMinusT(of) });

function reversed(runFile) {
  const { equation, fields, walls, time } = runFile;
  const terms = ["kinetic", "potential", "nonlinearity", "source", "dispersion", "coupling", "rotation"].filter(
    (name) => name in equation,
  );
  return withSettings(runFile, {
    ...Object.fromEntries(terms.map((name) => [`equation.${name}`, negated(equation[name])])),
    ...(equation.steepening && { "equation.steepening": equation.steepening.map(negated) }),
    ...(equation.poisson && { "equation.poisson.coupling": negated(equation.poisson.coupling) }),
    ...(equation.vector_potential && { "equation.vector_potential": equation.vector_potential.map(atMinusT) }),
    ...(fields && { fields: mapValues(fields, reversedField) }),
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
