import { expect, test } from "vitest";
import { resolveProblem } from "../../src/problem/resolve.js";
import { isGroundState } from "../../src/run/prepare.js";
import { review } from "../../src/run/review/review.js";
import { selectScheme } from "../../src/schemes/select.js";
import * as reviewed from "../run/review/samples.js";
import { CASES, GROUND_STATES } from "../schemes/cases.js";
import { FAILING, SPECIAL, WARNED } from "./problems.js";
import { binaryUnits, extremeUnits, randomUnits, rescaled } from "./rescale.js";
import { expectSameInUnits, gist } from "./same.js";

test.each([...CASES, ...GROUND_STATES])("$name", ({ name, runFile }) =>
  expectSameInUnits(runFile, [randomUnits(name)]),
);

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
