import { expect, test } from "vitest";
import { compare } from "../../src/studies/compare/compare.js";
import { CLI, psigrid, start, temporaryFolder } from "../support/cli.js";
import { PACKET, SOLITON, saveRunFile } from "../support/run-files.js";
import { solve } from "../support/solve.js";

test("without an exact solution, every ranked setting reaches the true error, and half its steps do not", async () => {
  const { exact, ...rest } = SOLITON;
  const study = await compare({ ...rest, initial: exact }, { error: 1e-2, budget: 1000, out: temporaryFolder() });
  expect(study.reference).toBe("computed");
  const ranked = study.rows.filter((row) => row.reached);
  expect(ranked.map((row) => row.seconds)).toEqual(ranked.map((row) => row.seconds).sort((a, b) => a - b));
  expect(study.rows.filter((row) => !(row.reached && row.search_finished))).toEqual([]);
  expect(new Set(ranked.map((row) => row.scheme)).size).toBeGreaterThanOrEqual(7);
  const errorWith = (set) =>
    solve(SOLITON, { set }).then(
      ({ summary }) => summary.error.u.max,
      () => Infinity,
    );
  for (const { settings, steps, scheme, label } of ranked) {
    expect(await errorWith(settings), `${scheme} ${label}`).toBeLessThanOrEqual(1e-2);
    if (steps === 1) continue;
    expect(await errorWith({ ...settings, "time.steps": Math.floor(steps / 2) }), `${scheme} ${label}`).toBeGreaterThan(
      0.9e-2,
    );
  }
});

test("the command that compare prints reaches the error", async () => {
  const cwd = temporaryFolder();
  const { stdout } = await psigrid(["compare", saveRunFile(cwd, PACKET), "--error", "3e-2", "--budget", "10m"], {
    cwd,
  });
  const command = /^psigrid run .*/m.exec(stdout)[0].replace("psigrid", '"$NODE" "$CLI"');
  const env = { ...process.env, NODE: process.execPath, CLI };
  const { json } = await start("sh", ["-c", `${command} --json`], { cwd, env }).finished;
  expect(json.error.u.max).toBeLessThanOrEqual(3e-2);
});
