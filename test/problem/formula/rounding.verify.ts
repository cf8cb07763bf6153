import { expect, test } from "vitest";
import { accepted, firstAmong, METHODS } from "../../schemes/methods.js";
import { maxDifference, solve } from "../../support/solve.js";
import { switched } from "./switched.js";

const SAMPLES = firstAmong(
  METHODS.flatMap((each) => each.scheme.dimensions.map((dimensions) => ({ ...each, dimensions }))),
  ({ scheme, dimensions }) => `${scheme.name} ${dimensions}`,
).filter(({ scheme }) => scheme.name !== "ground-state");

test.each(SAMPLES)("edges in space and time, by $name in $dimensions D", async ({ method, dimensions }) => {
  // In the first span the edges fall on whole steps, and in the second on their middles.
  for (const span of [
    [-0.0002, 0.0007],
    [0.00075, -0.00015],
  ]) {
    const [on, between] = await Promise.all(
      [0, 1].map((margin) => accepted(switched(dimensions, span, margin), method)),
    );
    expect(maxDifference((await solve(on.runFile)).fields.u, (await solve(between.runFile)).fields.u)).toBe(0);
  }
});
