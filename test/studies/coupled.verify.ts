import { expect, test } from "vitest";
import { compare } from "../../src/studies/compare/compare.js";
import { converge } from "../../src/studies/converge.js";
import { pair } from "../run/coupled.js";
import { temporaryFolder } from "../support/cli.js";

const RESERVOIR = pair({
  nonlinearity: "rho + n/2 + i*(n - 1)/2",
  fields: { n: { rate: "3*exp(-x^2/9) - (1.5 + rho)*n" }, w: { kernel: "exp(-k^2)" } },
  time: { steps: 20 },
});

test("converge finds the order of interaction-picture with a reservoir, which has no energy", async () => {
  const { scheme, rows, warnings } = await converge(RESERVOIR, { refine: "time", out: temporaryFolder() });
  expect([scheme, warnings]).toEqual(["interaction-picture", []]);
  expect(Math.abs(rows.at(-1).order - 4)).toBeLessThan(0.2);
});

test("compare ranks both schemes that support a coupling", async () => {
  const runFile = pair({ potential: "x^2/20", coupling: { a: "b", b: "a" } });
  const { rows } = await compare(runFile, { error: 1e-3, budget: 10, threads: 1, out: temporaryFolder() });
  const reached = new Set(rows.filter((row) => row.reached).map((row) => row.scheme));
  expect(reached).toEqual(new Set(["split-step", "interaction-picture"]));
});

test("both refuse noise, unless its factor is 0", async () => {
  const runFile = { ...pair({ potential: "s*xi", noise: { xi: { kind: "real" } } }), parameters: { s: 1 } };
  await expect(converge(runFile, { refine: "time", out: temporaryFolder() })).rejects.toThrow(
    /^noise\.xi: converge cannot/,
  );
  await expect(compare(runFile, { error: 1e-3, out: temporaryFolder() })).rejects.toThrow(/^noise\.xi: compare cannot/);
  const quiet = await converge(runFile, {
    refine: "time",
    levels: 2,
    set: { "parameters.s": 0 },
    out: temporaryFolder(),
  });
  expect(quiet.rows).toHaveLength(2);
});
