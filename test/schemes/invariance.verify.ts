import { test } from "vitest";
import { BACKENDS_HERE } from "../support/backends.js";
import { CASES, firstOfEach, GROUND_STATES, shareable } from "./cases.js";
import { expectSameInPieces, expectSameOnThreads } from "./invariance.js";

// ground-state.test.ts has a line that is long enough for threads.
const groundStates = GROUND_STATES.filter(({ dimensions }) => dimensions > 1);

// Jitter takes time, so each variant meets every back end on threads once, and after that they take turns.
const onAll = new Set([...firstOfEach(({ variant, dimensions }) => `${variant} ${dimensions}`), ...groundStates]);
const cases = [...CASES, ...groundStates].map((each, index) => ({
  ...each,
  backends: onAll.has(each) ? BACKENDS_HERE : [BACKENDS_HERE[index % BACKENDS_HERE.length]],
}));

test.each(cases)("$name", async (each) => {
  await expectSameInPieces(each.runFile, BACKENDS_HERE);
  await expectSameOnThreads(shareable(each), [3], each.backends);
});
