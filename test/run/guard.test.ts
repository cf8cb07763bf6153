import { expect, test } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { modesOf } from "../../src/run/guard/frequencies.js";
import { solve } from "../support/solve.js";
import {
  BRISK_SOURCE,
  CONSTANT_POTENTIAL,
  expectGoodAdvice,
  FAST_SOURCE,
  forcedBy,
  HARD_WALL,
  LINE,
  RESONANT_SOURCE,
  spreadingWith,
  stepWarningsOf,
  trappedWith,
} from "./guard.js";

// guard.verify.ts has more schemes, threads and resumes.
test.each([
  ["a hard wall", HARD_WALL],
  ["a constant potential", CONSTANT_POTENTIAL],
  ["a constant potential in ADI", spreadingWith({ scheme: "adi" }, { y: [-8, 8], intervals: [16, 64] })],
  ["a trap with an absorbing layer", trappedWith({}, 200)],
  ["a drive that turns once in a step", forcedBy("cos(200*pi*t)", 0)],
  ["a pulse between two steps", forcedBy("exp(-((t - 1.2345)/1e-3)^2)/(1e-3*sqrt(pi))", 1)],
  ["a fast source", FAST_SOURCE],
  ["a slower one", BRISK_SOURCE],
  ["a source in resonance", RESONANT_SOURCE],
])("%s gets a warning, whose step is right", (_, sample) => expectGoodAdvice(sample));

test.each([
  ["a wall that the field never meets", { "equation.potential": "1e9*(x > 15)*(x < 17)" }],
  ["a uniform force", { "equation.potential": "x", "time.steps": 10 }],
  ["a constant potential, split off", { "equation.potential": 1e4, method: { linear: "crank-nicolson" } }],
  ["a fast drive that is the same everywhere", { "equation.potential": "30*cos(200*pi*t)" }],
  ["a switch within a step", { "equation.potential": "x^2/2*(t > 1.2345)" }],
  ["a pulse as wide as a step", { "equation.potential": "x*50*exp(-((t - 1.2345)/0.012)^2)" }],
  ["a source that starts within a step", { "equation.source": "exp(-x^2)*(t > 0.503)", "initial.u": 0 }],
  [
    "a stationary state, whose phase alone is off",
    {
      "equation.potential": "x^2/8 + 3",
      time: { end: 300, steps: 3000 },
      method: { scheme: "crank-nicolson", space: "compact" },
    },
  ],
  [
    "a faint spray of short waves",
    {
      "initial.u": "exp(-x^2/4) + 0.005*(abs(x) < 3)",
      time: { end: 40, steps: 800 },
      "method.scheme": "crank-nicolson",
    },
  ],
])("%s gets none", async (_, set) => {
  expect(stepWarningsOf((await solve(LINE, { set })).summary)).toEqual([]);
});

test.each([
  [1e-15, 1e15, 1e-15],
  [1e15, -1e-15, 1e15],
])("the advice holds in units of %s, %s and %s", async (X, T, U) => {
  const inUnits = (parameters, potential, method) =>
    withSettings(LINE, {
      parameters,
      "grid.x": ["-20*X", "20*X"],
      equation: { kinetic: "0.5*X^2/T", potential: `(${potential})/T` },
      "initial.u": "U*exp(-(x/X + 3)^2/4 + 2*i*x/X)",
      "time.end": "2*T",
      method,
    });
  for (const [potential, method] of [
    ["1300*(x > 0.1*X)", {}],
    ["300", { scheme: "crank-nicolson" }],
    ["x/X*cos(630*t/T)", {}],
  ]) {
    const adviceIn = async (units) =>
      stepWarningsOf((await solve(inUnits(units, potential, method))).summary).map((warning) =>
        warning.replace(/t = [^\s,]+/g, ""),
      );
    const plain = await adviceIn({ X: 1, T: 1, U: 1 });
    expect(plain).not.toEqual([]);
    expect(await adviceIn({ X, T, U })).toEqual(plain);
  }
});

test("three modes are told apart by four levels", () => {
  const modes = [
    { turn: 2.9, share: 0.2 },
    { turn: 3, share: 0.5 },
    { turn: 3.05, share: 0.3 },
  ];
  const levels = [0, 1, 2, 3].map((step) =>
    modes.flatMap(({ turn, share }) => [Math.cos, Math.sin].map((part) => Math.sqrt(share) * part(-step * turn))),
  );
  const found = modesOf(levels, 0).sort((a, b) => a.turn - b.turn);
  // The differences weaken a mode by cos^6 of half its distance from the mean.
  expect(found).toEqual(
    modes.map(({ turn, share }) => ({ turn: expect.closeTo(turn, 9), share: expect.closeTo(share, 2) })),
  );
});
