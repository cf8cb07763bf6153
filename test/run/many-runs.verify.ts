import { test } from "vitest";
import { BACKENDS_HERE } from "../support/backends.js";
import { expectNoGrowth } from "./many-runs.js";

const cases = BACKENDS_HERE.slice(0, 2).flatMap((backend) => [
  { backend, intervals: 128, threads: 1 },
  { backend, intervals: 512, threads: 2 },
]);

test.runIf(process.platform === "linux").each(cases)(
  "200 runs in a row do not grow the process: $intervals intervals, $threads threads, $backend",
  (options) => expectNoGrowth({ count: 200, ...options }),
);
