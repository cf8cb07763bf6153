import { test } from "vitest";
import { BACKENDS_HERE } from "../../support/backends.js";
import { expectSameOnRanks, needMpi, plainRun } from "./job.js";
import { PROBLEMS, TEAMS } from "./problems.js";

// Here the teams and the back ends take turns. same-bits.verify.ts gives every problem to every team.
const ORDER = [6, 7, 5, 0, 2, 4, 1, 3];
const cases = Object.keys(PROBLEMS).map((name, index) => ({
  name,
  ...TEAMS[ORDER[index]],
  backend: BACKENDS_HERE[index % BACKENDS_HERE.length],
}));

test.for(cases)(
  "$ranks ranks of $threads threads on $backend give the plain run's bits: $name",
  async (each, context) => {
    needMpi(context);
    await expectSameOnRanks(await plainRun(PROBLEMS[each.name]), each.ranks, each.threads, {
      flags: ["--backend", each.backend],
    });
  },
);
