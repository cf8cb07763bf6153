import { expect, test } from "vitest";
import { converge } from "../../src/studies/converge.js";
import { temporaryFolder } from "../support/cli.js";
import { PACKET, SOLITON } from "../support/run-files.js";

const study = (runFile, refine, set) => converge(runFile, { refine, levels: 3, set, out: temporaryFolder() });
const withoutExact = ({ exact, ...rest }) => ({ ...rest, initial: exact });
const method = (scheme, options) => ({ method: { scheme, ...options } });

test.each([
  ["time", 2, SOLITON, { "grid.intervals": 256 }],
  ["time", 4, SOLITON, { "grid.intervals": 256, ...method("split-step", { order: 4, composition: "triple-jump" }) }],
  ["space", 4, SOLITON, { "time.steps": 2000, ...method("crank-nicolson", { space: "compact" }) }],
  ["both", 2, SOLITON, { "grid.intervals": 256, "time.steps": 200, ...method("leapfrog") }],
  ["both", 2, PACKET, { "grid.intervals": [64, 48], ...method("crank-nicolson", { space: "central" }) }],
  ["space", 3, PACKET, { "time.end": 0.05, ...method("galerkin", { degree: 2 }) }],
])("refining %s finds order %i, with and without the exact solution", async (refine, order, runFile, set) => {
  const exact = await study(runFile, refine, set);
  const blind = await study(withoutExact(runFile), refine, set);
  expect([exact.reference, blind.reference, exact.expected_order]).toEqual(["exact", "levels", order]);
  for (const { rows } of [exact, blind]) expect(Math.abs(rows[2].order - order)).toBeLessThan(0.1 * order);
  for (const [level, { error }] of exact.rows.entries()) {
    expect(Math.abs(Math.log(blind.rows[level].error / error))).toBeLessThan(Math.log(1.5));
  }
});

test("an error that the refinement does not touch is pointed out", async () => {
  const { rows, warnings } = await study(PACKET, "time", { "time.steps": 40 });
  expect(rows[2].difference_order).toBeCloseTo(2, 1);
  expect(warnings[0]).toMatch(/stalled.*error in space/);
});

test("a level that is too large is refused before any is run", async () => {
  const notes = [];
  const options = { refine: "space", levels: 12, out: temporaryFolder(), onNote: (note) => notes.push(note) };
  await expect(converge(PACKET, options)).rejects.toThrow(/^--levels: .*memory/);
  expect(notes).toEqual([]);
});
