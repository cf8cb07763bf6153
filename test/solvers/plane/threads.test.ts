import { test } from "vitest";
import { expectSameInPieces, expectSameOnThreads } from "../../schemes/invariance.js";
import { RUNS } from "./runs.js";

test.each(["an odd torus with a moving complex potential", "a barrier that needs Krylov"])(
  "3 threads give the bits of 1 for %s",
  (name) => expectSameOnThreads(RUNS[name], [3]),
);

test("a resume is exact although the last level changes", () =>
  expectSameInPieces(RUNS["a well that deepens past the coarse levels"]));
