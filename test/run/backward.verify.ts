import { test } from "vitest";
import { withSettings } from "../../src/problem/settings.js";
import { CASES } from "../schemes/cases.js";
import { EXACT_CASES, expectConvergence } from "../schemes/exact-solution.js";
import { firstAmong } from "../schemes/methods.js";
import { expectMirrored } from "./backward.js";

test.each(CASES)("$name mirrors the forward run", expectMirrored);

test.each(firstAmong(EXACT_CASES, ({ variant, dimensions }) => `${variant} ${dimensions}`))(
  "$name converges backwards",
  ({ runFile, ...rest }) => expectConvergence({ ...rest, runFile: withSettings(runFile, { "time.end": -0.05 }) }),
);
