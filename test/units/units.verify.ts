import { expect, test } from "vitest";
import { resolveProblem } from "../../src/problem/resolve.js";
import { withSettings } from "../../src/problem/settings.js";
import { isGroundState } from "../../src/run/prepare.js";
import { review } from "../../src/run/review/review.js";
import { selectScheme } from "../../src/schemes/select.js";
import { FORCES, FREE } from "../run/events.js";
import * as guarded from "../run/guard.js";
import * as reviewed from "../run/review/samples.js";
import { CASES, GROUND_STATES } from "../schemes/cases.js";
import { solve } from "../support/solve.js";
import { FAILING, SPECIAL, WARNED } from "./problems.js";
import { binaryUnits, extremeUnits, factorsOf, randomUnits, rescaled } from "./rescale.js";
import { expectSameInUnits, gist } from "./same.js";

/** In 2D the free-space Phi is a logarithm, whose zero lies at one unit of length. */
const isLogarithmic = ({ dimensions, runFile }) => dimensions === 2 && runFile.equation.poisson?.boundary === "free";

test.each([...CASES, ...GROUND_STATES])("$name", (each) =>
  expectSameInUnits(each.runFile, [{ ...randomUnits(each.name), ...(isLogarithmic(each) && { length: 1 }) }]),
);

test.each(CASES.filter(isLogarithmic))("$name: another length takes M ln(L)/(2 pi) from Phi", async ({ runFile }) => {
  const units = { length: 2, time: 1, amplitude: 1, wave: 1, action: 1 };
  const { fields, diagnostics } = await solve(runFile);
  const other = await solve(rescaled(runFile, units));
  const factor = factorsOf(runFile, units).ofField("poisson_potential");
  const shift = (diagnostics.mass.at(-1) * Math.log(units.length)) / (2 * Math.PI);
  const misses = fields.poisson_potential.map((phi, at) => other.fields.poisson_potential[at] / factor - phi + shift);
  expect(Math.max(...misses.map(Math.abs))).toBeLessThan(1e-9);
});

/** Rounding decides a tie only in some units. */
const severalUnits = (name) =>
  [randomUnits, extremeUnits, binaryUnits, extremeUnits].map((by, seed) => by(`${name} ${seed}`));

test.each([...SPECIAL, ...WARNED, ...FAILING])("$name", ({ name, runFile }) =>
  expectSameInUnits(runFile, severalUnits(name)),
);

test.each([...reviewed.WARNED, ...reviewed.SOUND])("the review of %s", async (name, runFile) => {
  async function warningsOf(source) {
    const problem = await resolveProblem(source, { groundState: isGroundState(source) });
    return review({ problem, plan: selectScheme(problem).plan }).map(([, message]) => gist(message));
  }
  const expected = await warningsOf(runFile);
  for (const drawn of severalUnits(name)) {
    // The advice differs once equation.hbar is given.
    const units = runFile.equation.hbar === undefined ? { ...drawn, action: 1 } : drawn;
    expect(await warningsOf(rescaled(runFile, units)), JSON.stringify(units)).toEqual(expected);
  }
});

test.each([
  ["a hard wall", guarded.HARD_WALL],
  ["a constant potential", guarded.CONSTANT_POTENTIAL],
  ["a hard wall along the rows", guarded.wallAcross("y", { x: [0, 1], intervals: [4, 96] })],
  ["a constant potential in ADI", guarded.spreadingWith({ scheme: "adi" }, { y: [-8, 8], intervals: [16, 64] })],
  ["a trap", guarded.trappedWith({}, 200)],
  ["a fast drive", guarded.forcedBy("cos(200*pi*t)", 0)],
  ["a pulse between two steps", guarded.forcedBy("exp(-((t - 1.2345)/1e-3)^2)/(1e-3*sqrt(pi))", 1)],
  ["a fast source", guarded.FAST_SOURCE],
  ["a fast barrier", guarded.FAST_BARRIER],
])("the step's guard on %s", async (name, { runFile, cause }) => {
  const { summary } = await expectSameInUnits(runFile, severalUnits(name));
  expect(summary.warnings.join("\n")).toMatch(cause);
});

/** The rounding of t near 2 is this share of the narrowest pulse, and so of its kick. */
const PULSE_ROUNDING = (8 * Number.EPSILON) / 1e-6;

test.each(Object.entries(FORCES))("adaptive steps through %s", (name, force) =>
  expectSameInUnits(withSettings(FREE, { "equation.potential": `x*(${force})` }), severalUnits(name), PULSE_ROUNDING),
);
