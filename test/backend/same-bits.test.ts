import { beforeEach, describe, test } from "vitest";
import { CASES, GROUND_STATES } from "../schemes/cases.js";
import { expectSameOnBackends } from "../schemes/invariance.js";
import { BACKENDS_HERE, needNative } from "../support/backends.js";

beforeEach((context) => needNative(context));

describe("all back ends give the same bits", () => {
  test.each([...CASES, ...GROUND_STATES])("$name", ({ runFile }) => expectSameOnBackends(runFile, BACKENDS_HERE));
});
