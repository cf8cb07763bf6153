import { join } from "node:path";
import { expect, test } from "vitest";
import { resume, run } from "../../src/index.js";
import { withSettings } from "../../src/problem/settings.js";
import { CASES } from "../schemes/cases.js";
import { EXACT_CASES, expectConvergence } from "../schemes/exact-solution.js";
import { firstAmong } from "../schemes/methods.js";
import { temporaryFolder } from "../support/cli.js";
import { contentsOf, SOLITON } from "../support/run-files.js";
import { expectMirrored } from "./backward.js";

test.each(CASES.filter(({ runFile }) => !runFile.time.imaginary))("$name mirrors the forward run", expectMirrored);

test.each(firstAmong(EXACT_CASES, ({ variant, dimensions }) => `${variant} ${dimensions}`))(
  "$name converges backwards",
  ({ runFile, ...rest }) => expectConvergence({ ...rest, runFile: withSettings(runFile, { "time.end": -0.05 }) }),
);

test.each([{ "time.steps": 20 }, { "time.tolerance": 1e-9 }])("with %j a run goes on backwards only", async (step) => {
  const folder = temporaryFolder();
  const out = join(folder, "back.h5");
  await run(SOLITON, { out, set: { ...step, "time.end": -1, "output.every": 0.5 } });
  await expect(resume(out, { end: 0.5 })).rejects.toThrow(/must be earlier.*cannot turn round/);
  expect((await resume(out, { end: -2 })).error.u.max).toBeLessThan(0.01);
  expect((await contentsOf(out)).times).toEqual([0, -0.5, -1, -1.5, -2]);
});
