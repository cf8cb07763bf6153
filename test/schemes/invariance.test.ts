import { describe, expect, test } from "vitest";
import { SCHEMES } from "../../src/schemes/registry.js";
import { BACKENDS_HERE } from "../support/backends.js";
import { extremeUnits } from "../units/rescale.js";
import { expectSameInUnits } from "../units/same.js";
import { CASES, firstOfEach, GROUND_STATES, shareable } from "./cases.js";
import { expectSameInPieces, expectSameOnThreadPerRow, expectSameOnThreads } from "./invariance.js";
import { firstAmong, METHODS } from "./methods.js";

test("every variant meets a problem here, and the variants use every choice", () => {
  expect(new Set(CASES.map((each) => each.variant))).toEqual(new Set(METHODS.map((each) => each.name)));
  for (const scheme of SCHEMES) {
    const plans = CASES.filter((each) => each.scheme === scheme.name).map((each) => each.plan);
    expect(plans.length, scheme.name).toBeGreaterThan(0);
    for (const [option, { choices = [] }] of Object.entries(scheme.options)) {
      const used = [...scheme.variants, ...plans.map((plan) => plan.options)].map((options) => options[option]);
      expect(used, `${scheme.name} ${option}`).toEqual(
        expect.arrayContaining(choices.filter((choice) => choice !== "auto")),
      );
    }
  }
});

const groundStates = firstAmong(
  GROUND_STATES,
  ({ dimensions }) => dimensions,
  ({ kind }) => kind,
);

describe("neither a stop and a resume on another back end, nor the output schedule, changes a bit", () => {
  // invariance.verify.ts takes every case, and stops it after every step.
  const cases = firstOfEach(
    ({ variant }) => variant,
    ({ scheme, dimensions }) => `${scheme} ${dimensions}`,
    ({ scheme, kind }) => `${scheme} ${kind}`,
  );
  test.each([...cases, ...groundStates])("$name", ({ runFile }) => expectSameInPieces(runFile, BACKENDS_HERE, 4));
});

describe("other units give the same steps, iterations, warnings and result", () => {
  const cases = firstOfEach(
    ({ scheme, dimensions }) => `${scheme} ${dimensions}`,
    ({ kind }) => kind,
    ({ scheme, kind }) => /fibre|adaptive/.test(kind) && `${scheme} ${kind}`,
  );
  test.each([...cases, ...groundStates])("$name", ({ name, runFile }) =>
    expectSameInUnits(runFile, [extremeUnits(name)]),
  );
});

describe("3 threads give the bits of 1", () => {
  const cases = firstOfEach(
    ({ scheme, dimensions, plan }) => `${scheme} ${dimensions} ${plan.options.solver}`,
    ({ dimensions, kind }) => dimensions > 1 && kind,
    ({ scheme, plan }) => plan.options.long_wave && `${scheme} ${plan.options.long_wave}`,
    ({ dimensions, kind, plan }) => kind === "moving walls, Poisson" && `${dimensions} ${plan.options.space}`,
    ({ dimensions, kind }) => dimensions === 1 && /walls|fibre/.test(kind) && kind,
  );
  const withPoisson = GROUND_STATES.filter(({ dimensions, kind }) => dimensions > 1 && kind.includes("Poisson"));
  // Here the back ends take turns. invariance.verify.ts gives every variant to all of them.
  const inTurn = (each, index) => ({ ...each, backend: BACKENDS_HERE[index % BACKENDS_HERE.length] });
  test.each([...cases, ...withPoisson].map(inTurn))("$name, on $backend", (each) =>
    expectSameOnThreads(shareable(each), [3], [each.backend]),
  );
});

describe.each([
  { scheme: "adi" },
  { scheme: "crank-nicolson", space: "compact", solver: "fft" },
  { scheme: "crank-nicolson", space: "compact", solver: "multigrid" },
  { scheme: "split-step" },
])("%j", (method) => {
  const runFile = (intervals) => ({
    grid: { x: [-6, 7], y: [-5, 5], intervals, boundary: "dirichlet" },
    equation: { kinetic: 0.5, potential: "x*y/9", nonlinearity: "-rho" },
    initial: { u: "exp(-x^2/2-y^2+i*x)" },
    time: { end: 0.1, steps: 4 },
    method,
  });
  test("gives the same bits on 1, 2, 3 and 7 threads", () => expectSameOnThreads(runFile([70, 131]), [2, 3, 7]));
  test("and on a thread for each row, if asked for more", () => expectSameOnThreadPerRow(runFile([30, 4]), 5));
});
