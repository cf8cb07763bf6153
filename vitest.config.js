import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const minutes = 60_000;

/** These mock nothing and measure no memory, so their files share a process, with its modules and its optimised code. */
const SHARING = [
  "test/{equation,fields,operators,papers,problem,schemes,solvers,stepping,units}/**/*",
  "test/backend/{same-bits,sizes,remainders}",
];

function projects(name, testTimeout) {
  const common = { chaiConfig: { truncateThreshold: 120 }, testTimeout, hookTimeout: testTimeout };
  const sharing = SHARING.map((files) => `${files}.${name}.ts`);
  return [
    { test: { ...common, name, include: [`test/**/*.${name}.ts`], exclude: sharing } },
    { test: { ...common, name: `${name}-shared`, include: sharing, isolate: false } },
  ];
}

export default defineConfig({
  test: {
    // Many tests wait for another process, so three workers pay even on two cores.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    globalSetup: "test/support/global-setup.ts",
    projects: [...projects("test", 2 * minutes), ...projects("verify", 30 * minutes)],
  },
});
