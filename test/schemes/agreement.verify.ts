// Schemes that share no discretisation must agree. One that dropped a term, or turned its sign, would stand out here.
import { expect, test } from "vitest";
import { distance } from "../../src/studies/distance.js";
import { solve } from "../support/solve.js";
import { CASES } from "./cases.js";

/** `limit` is about twice the largest error of any method on these grids. */
const FINE = {
  1: { intervals: 256, steps: 1500, limit: 4e-3 },
  2: { intervals: [88, 72], steps: 60, limit: 3e-2 },
};

/** Higher dispersion turns the top modes fast, and the mixture's white noise fills them. */
const MORE_STEPS = { fibre: 6000, mixture: 240 };

// `lagged` is left out: its error is several times that of the rest.
const groups = Object.entries(FINE).flatMap(([dimensions, { intervals, steps, limit }]) => {
  const cases = CASES.filter((each) => each.dimensions === Number(dimensions) && !each.variant.includes("lagged"));
  const set = { "grid.intervals": intervals, "time.end": 0.3, "output.snapshots": 1 };
  const kinds = [...new Set(cases.map((each) => each.kind))].filter(
    // Some have one scheme alone.
    (kind) => cases.filter((each) => each.kind === kind).length > 1,
  );
  return kinds.map((kind) => ({
    name: `${dimensions}D, ${kind}`,
    cases: cases.filter((each) => each.kind === kind),
    set: kind === "adaptive" ? set : { ...set, "time.steps": MORE_STEPS[kind] ?? steps },
    limit,
  }));
});

test.each(groups)(
  "$name: every method gives the first one's field",
  async ({ cases: [first, ...others], set, limit }) => {
    const reference = await solve(first.runFile, { set });
    expect(others.length).toBeGreaterThan(0);
    for (const { runFile, variant } of others) {
      expect(distance(await solve(runFile, { set }), reference), variant).toBeLessThan(limit);
    }
  },
);
