import { expect, test } from "vitest";
import { firstAmong, METHODS } from "../schemes/methods.js";
import { solve } from "../support/solve.js";
import { evolving, expectWallsIgnored, wallCases } from "./zero-walls.js";

test.each(await wallCases())("values on zero walls do not count: $name", expectWallsIgnored);

const onLine = METHODS.filter(({ scheme }) => scheme.dimensions.includes(1) && scheme.name !== "ground-state");
test.each(firstAmong(onLine, ({ scheme }) => scheme.name))(
  "radial hydrogen stands still under $name",
  async ({ method }) => {
    const { summary } = await solve({ ...evolving(0), method });
    expect(summary.warnings.join()).not.toMatch(/stability/);
    expect(summary.error.u.max).toBeLessThan(0.01);
  },
);
