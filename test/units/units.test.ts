// schemes/invariance.test.ts has a sample of the registry's cases, and units.verify.ts all of them.
import { describe, expect, test } from "vitest";
import { FAILING, SPECIAL, WARNED } from "./problems.js";
import { extremeUnits } from "./rescale.js";
import { expectSameInUnits } from "./same.js";

describe("other units give the same steps, iterations, warnings and result", () => {
  test.each(SPECIAL)("$name", ({ name, runFile }) => expectSameInUnits(runFile, [extremeUnits(name)]));

  test.each(WARNED)("$name", async ({ name, runFile, message }) => {
    const { summary } = await expectSameInUnits(runFile, [extremeUnits(name)]);
    expect(summary.warnings.join("\n")).toMatch(message);
  });

  test.each(FAILING)("$name fails alike", async ({ name, runFile, message }) => {
    expect((await expectSameInUnits(runFile, [extremeUnits(name)])).failure).toMatch(message);
  });
});
