import { expect } from "vitest";
import { PsigridError } from "../../src/errors.js";
import { coefficientAt } from "../../src/problem/components.js";
import { isGroundState, prepare } from "../../src/run/prepare.js";
import { solvePrepared } from "../../src/run/solve.js";
import { factorsOf, rescaled } from "./rescale.js";

/** Some thousand roundings, and a tenth of `method.tolerance`. */
const AGREEMENT = 1e-11;

/** Without what has a unit, which is every number but a count of steps or intervals, and the text of formulas. */
export const gist = (message) =>
  message.replace(/"[^"]*"|((?:steps =|at least) [\d[][\d, ]*)|-?\d+(\.\d+)?(e[-+]?\d+)?/g, (_, count) => count ?? "#");

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

async function outcomeOf(runFile) {
  const prepared = await prepare(runFile, { threads: 1, groundState: isGroundState(runFile) });
  return solvePrepared(prepared).then(
    (solution) => ({ ...solution, problem: prepared.problem }),
    (error) => {
      if (!(error instanceof PsigridError && error.kind === "numerical")) throw error;
      return { failure: error.message };
    },
  );
}

/** All that must be equal, and not merely close. */
function countsOf({ failure, summary, times, diagnostics }) {
  if (failure) return { failure: gist(failure) };
  const { scheme, method, steps, rejected_steps, iterations, warnings } = summary;
  const [snapshots, rows] = [times.length, diagnostics.t.length];
  return { scheme, method, steps, rejected_steps, iterations, snapshots, rows, warnings: warnings.map(gist) };
}

/** How large the parts of an invariant can be, whose sum may well be 0. */
function scaleOf(name, { problem: { axes, equation }, diagnostics }) {
  const { hbar = 1, byComponent } = equation;
  const kinetic = coefficientAt(byComponent[0].kinetic, 0) || 0;
  const [{ spacing, from, to }] = axes;
  if (name.startsWith("momentum_")) return largest(diagnostics.mass) / spacing;
  if (name === "angular_momentum") return (largest(diagnostics.mass) * (to - from)) / spacing;
  if (name === "energy") return (largest(diagnostics.mass) * Math.abs(hbar * kinetic)) / spacing ** 2;
  return name === "long_wave_mass" ? largest(diagnostics.max_abs_long_wave) * (to - from) : 0;
}

/**
 * Solves the problem as it is and in each system of units, and returns the first outcome. A numerical failure is an
 * outcome too.
 */
export async function expectSameInUnits(runFile, systems, tolerance = AGREEMENT) {
  const reference = await outcomeOf(runFile);
  for (const units of systems) {
    const outcome = await outcomeOf(rescaled(runFile, units));
    const label = `in ${JSON.stringify(units)}`;
    expect(countsOf(outcome), label).toEqual(countsOf(reference));
    if (reference.failure) continue;

    function expectClose(name, actual, factor, expected, scale = 0) {
      const distance = largest(expected.map((value, at) => actual[at] / factor - value));
      expect(distance, `${name} ${label}`).toBeLessThanOrEqual(tolerance * Math.max(scale, largest(expected)));
    }
    const { ofField, ofColumn } = factorsOf(runFile, units);
    expectClose("times", outcome.times, units.time, reference.times);
    for (const [name, values] of Object.entries(reference.fields))
      expectClose(name, outcome.fields[name], ofField(name), values);
    for (const [name, ends] of Object.entries(reference.summary.invariants)) {
      const actual = Object.values(outcome.summary.invariants[name]);
      expectClose(name, actual, ofColumn(name), Object.values(ends), scaleOf(name, reference));
    }
    for (const [name, { max }] of Object.entries(reference.summary.error ?? {})) {
      const size = reference.summary.max_abs[name];
      expectClose(`error of ${name}`, [outcome.summary.error[name].max], ofField(name), [max], size);
    }
  }
  return reference;
}
