import { test } from "vitest";
import { BACKENDS_HERE } from "../support/backends.js";
import { CASES, GROUND_STATES } from "./cases.js";
import { expectSameInPieces, expectSameOnThreads } from "./invariance.js";

// A line of 4000 intervals is too short for the threads to share a ground state's transforms.
const groundStates = GROUND_STATES.filter(({ dimensions }) => dimensions > 1);

test.each([...CASES, ...groundStates])("$name", async ({ runFile }) => {
  await expectSameInPieces(runFile, BACKENDS_HERE);
  await expectSameOnThreads(runFile, [3], BACKENDS_HERE);
});
