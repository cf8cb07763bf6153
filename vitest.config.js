import { defineConfig } from "vitest/config";

const minutes = 60_000;
const project = (name, include, testTimeout) => ({ test: { name, include, testTimeout, hookTimeout: testTimeout } });

export default defineConfig({
  test: {
    projects: [
      project("test", ["test/**/*.test.ts"], 2 * minutes),
      project("verify", ["test/**/*.verify.ts"], 30 * minutes),
    ],
  },
});
