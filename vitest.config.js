import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const minutes = 60_000;
const project = (name, include, testTimeout) => ({
  test: { chaiConfig: { truncateThreshold: 120 }, name, include, testTimeout, hookTimeout: testTimeout },
});

export default defineConfig({
  test: {
    // Many tests wait for another process, so two workers pay even on two cores.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      project("test", ["test/**/*.test.ts"], 2 * minutes),
      project("verify", ["test/**/*.verify.ts"], 30 * minutes),
    ],
  },
});
