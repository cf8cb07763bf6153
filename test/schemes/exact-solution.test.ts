import { test } from "vitest";
import { EXACT_CASES, expectConvergence } from "./exact-solution.js";
import { firstAmong } from "./methods.js";

// exact-solution.verify.ts has them all.
const cases = firstAmong(
  EXACT_CASES,
  ({ variant, dimensions }) => dimensions < 3 && `${variant} ${dimensions}`,
  ({ scheme, dimensions, boundary, plan }) => `${scheme} ${dimensions} ${boundary} ${plan.options.long_wave}`,
);

test.each(cases)("$name", expectConvergence);
