import { test } from "vitest";
import { CASES } from "./cases.js";
import { expectSameInPieces, expectSameOnThreads } from "./invariance.js";

test.each(CASES)("$name", async ({ runFile }) => {
  await expectSameInPieces(runFile);
  await expectSameOnThreads(runFile, [3]);
});
