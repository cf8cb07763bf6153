import { test } from "vitest";
import { firstAmong } from "./cases.js";
import { EXACT_CASES, expectConvergence } from "./exact-solution.js";

// exact-solution.verify.ts has them all.
const cases = firstAmong(
  EXACT_CASES,
  ({ variant, dimensions }) => dimensions < 3 && `${variant} ${dimensions}`,
  ({ scheme, dimensions, boundary, plan }) => `${scheme} ${dimensions} ${boundary} ${plan.options.long_wave}`,
);

test.each(cases)("$name", expectConvergence);
