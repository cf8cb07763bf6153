import { test } from "vitest";
import { BACKENDS_HERE } from "../support/backends.js";
import { CASES, GROUND_STATES, shareable } from "./cases.js";
import { expectSameInPieces, expectSameOnThreads } from "./invariance.js";

// ground-state.test.ts has a line that is long enough for threads.
const groundStates = GROUND_STATES.filter(({ dimensions }) => dimensions > 1);

test.each([...CASES, ...groundStates])("$name", async (each) => {
  await expectSameInPieces(each.runFile, BACKENDS_HERE);
  await expectSameOnThreads(shareable(each), [3], BACKENDS_HERE);
});
