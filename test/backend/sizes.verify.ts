// A transform has a path for each kind of length. Each must give WebAssembly's bits.
import { beforeEach, describe, test } from "vitest";
import { expectSameOnBackends, expectSameOnThreads } from "../schemes/invariance.js";
import { BACKENDS_HERE, needNative } from "../support/backends.js";

beforeEach((context) => needNative(context));

describe.each(["periodic", "dirichlet", "neumann"])("transforms of every kind of length, %s", (boundary) => {
  const SHORT = [4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];
  const POWERS_OF_TWO = [32, 64, 128, 256, 512, 1024, 2048];
  const SMOOTH = [27, 49, 125, 96, 210, 343, 360, 1000];
  const AWKWARD = [22, 97, 194, 1009, 1023];
  const LENGTHS = [...SHORT, ...POWERS_OF_TWO, ...SMOOTH, ...AWKWARD];

  // The Poisson term brings in the transforms of real fields.
  const runFile = (intervals) => ({
    grid: { ...Object.fromEntries(intervals.map((_, axis) => ["xyz"[axis], [-5, 6]])), intervals, boundary },
    equation: { kinetic: 0.5, nonlinearity: "rho", ...(boundary !== "neumann" && { poisson: { coupling: 1 } }) },
    initial: { u: `exp(i*x${intervals.map((_, axis) => `-${"xyz"[axis]}^2/${axis + 2}`).join("")})` },
    time: { end: 0.02, steps: 2 },
    method: { scheme: "split-step" },
    output: { snapshots: 1 },
  });

  test.each(LENGTHS)("%i intervals, in a line and along x and y", async (length) => {
    for (const intervals of [[length], [length, 11], [11, length]])
      await expectSameOnBackends(runFile(intervals), BACKENDS_HERE);
  });
  test.each([16, 45, 97])("%i intervals along z", (length) =>
    expectSameOnBackends(runFile([7, 5, length]), BACKENDS_HERE),
  );
  test.each([4096, 8192, 10_000, 32_768, 33_075, 32_771, 131_072])("a long line of %i intervals", (length) =>
    expectSameOnBackends(runFile([length]), BACKENDS_HERE),
  );
});

test("the threads share a long line's transform alike on every back end", () => {
  const line = {
    grid: { x: [-600, 700], intervals: 65_536 },
    equation: { kinetic: 0.5, nonlinearity: "-rho" },
    initial: { u: "sech(x/40)*exp(i*x)" },
    time: { end: 0.02, steps: 2 },
  };
  return expectSameOnThreads(line, [3], BACKENDS_HERE);
});
