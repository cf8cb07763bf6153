import { test } from "vitest";
import { BACKENDS_HERE } from "../../support/backends.js";
import { expectSameOnRanks, needMpi, plainRun } from "./job.js";
import { PROBLEMS, TEAMS } from "./problems.js";

test.for(Object.keys(PROBLEMS))(
  "every number of ranks and threads gives the plain run's bits: %s",
  async (name, context) => {
    needMpi(context);
    const plain = await plainRun(PROBLEMS[name]);
    for (const [index, { ranks, threads }] of TEAMS.entries()) {
      const backend = BACKENDS_HERE[(index + name.length) % BACKENDS_HERE.length];
      await expectSameOnRanks(plain, ranks, threads, { flags: ["--backend", backend] });
    }
  },
);
