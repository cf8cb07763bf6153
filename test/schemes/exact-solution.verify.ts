import { test } from "vitest";
import { EXACT_CASES, expectConvergence } from "./exact-solution.js";

test.each(EXACT_CASES)("$name", expectConvergence);
