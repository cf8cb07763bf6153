import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseDuration } from "../../src/cli/flags.js";
import { SCHEMES } from "../../src/schemes/registry.js";
import { CLI, psigrid, start, temporaryFolder } from "../support/cli.js";
import { contentsOf, PACKET, SOLITON, saveRunFile } from "../support/run-files.js";
import { findProgram, need } from "../support/tools.js";

test("run prints its summary as JSON, and the run file in the result gives the same run again", async () => {
  const cwd = temporaryFolder();
  const { json, stderr } = await psigrid(
    ["run", saveRunFile(cwd, PACKET), "--set", "grid.intervals=[96,80]", "--threads", "2", "--json"],
    { cwd },
  );
  expect(stderr).not.toContain("Warning");
  expect(json).toMatchObject({
    status: "completed",
    output: "output/run.h5",
    scheme: "adi",
    threads: 2,
    t: 0.5,
    steps: 10,
  });
  expect(json).toMatchObject({ iterations: { linear: 0, nonlinear: 0 }, warnings: [] });
  expect(json.error.u.max).toBeLessThan(1e-3);
  expect(json.max_abs.u).toBeCloseTo(1 / Math.hypot(1, 0.5), 2);
  expect(json.invariants.mass.final).toBeCloseTo(Math.PI, 10);
  expect(json.invariants.energy.initial).toBeCloseTo(Math.PI / 2, 3);
  expect(json.seconds.setup + json.seconds.stepping + json.seconds.output).toBeCloseTo(json.seconds.total, 9);

  const { json: info } = await psigrid(["info", "output/run.h5", "--json"], { cwd });
  expect(info).toMatchObject({ status: "completed", snapshots: 11, axes: [{ points: 97 }, { points: 81 }] });
  writeFileSync(join(cwd, "again.toml"), info.attributes.run_file);
  const again = await psigrid(["run", "again.toml", "--out", "again.h5"], { cwd });
  expect(again.stdout).toMatch(/^Completed at t = 0.5 after 10 steps of 0.05\.\n.*error of u/s);
  expect(await contentsOf(join(cwd, "again.h5"))).toEqual(await contentsOf(join(cwd, "output/run.h5")));
});

test("check tells the equation, the default scheme and the sizes", async () => {
  const cwd = temporaryFolder();
  const { json } = await psigrid(["check", saveRunFile(cwd, SOLITON), "--json"], { cwd });
  expect(json).toMatchObject({ scheme: "split-step", threads: 1, snapshots: 11, disk_bytes: 13 * 128 * 16 });
  expect(json.equation).toContain("-rho");
  const forced = await psigrid(["check", "run.toml", "--set", "equation.source=sech(x)"], { cwd });
  expect(forced.stdout).toMatch(/crank-nicolson \(.*space = compact/);
});

test("an input path in --set is looked for beside the run file, and then in the working directory", async () => {
  const [home, cwd] = [temporaryFolder(), temporaryFolder()];
  const words = ["run", saveRunFile(home, SOLITON), "--set", "initial.u.file=u.txt", "--force", "--json"];
  writeFileSync(join(cwd, "u.txt"), "1\n".repeat(128));
  expect((await psigrid(words, { cwd })).json.invariants.mass.initial).toBeCloseTo(40, 9);
  writeFileSync(join(home, "u.txt"), "2\n".repeat(128));
  expect((await psigrid(words, { cwd })).json.invariants.mass.initial).toBeCloseTo(160, 9);
});

test("check warns of output that cannot fit the disk", async () => {
  const cwd = temporaryFolder();
  const settings = { "grid.intervals": 2 ** 16, "time.steps": 1e9, "output.snapshots": 1e9 };
  const { json } = await psigrid(["check", saveRunFile(cwd, SOLITON, settings), "--json"], { cwd });
  expect(json.warnings).toEqual([expect.stringMatching(/planned output takes .*iB, but the disk has/)]);
});

test("schemes lists the registry, and an example can be printed and checked", async () => {
  const cwd = temporaryFolder();
  expect((await psigrid(["schemes", "--json"])).json.schemes.map(({ name }) => name)).toEqual(
    SCHEMES.map(({ name }) => name),
  );
  expect((await psigrid(["examples"])).stdout).toMatch(/^trap +\S/m);
  writeFileSync(join(cwd, "mine.toml"), (await psigrid(["examples", "trap"])).stdout);
  expect(await psigrid(["check", "mine.toml", "--backend", "wasm"], { cwd })).toMatchObject({ code: 0, stderr: "" });
});

test("progress is a bar on a terminal, and plain lines elsewhere", async (context) => {
  const script = need(context, process.platform === "linux" && findProgram("script"), "script, for a terminal");
  const cwd = temporaryFolder();
  saveRunFile(cwd, SOLITON, { "time.steps": 1e9 });
  const run = ["run", "run.toml", "--max-time", "4s", "--out"];
  const line = `stty cols 100; "$NODE" "$CLI" ${run.join(" ")} a.h5`;
  const env = { ...process.env, TERM: "xterm", NODE: process.execPath, CLI };
  const [terminal, piped] = await Promise.all([
    start(script, ["-qec", line, "/dev/null"], { cwd, env }).finished,
    psigrid([...run, "b.h5"], { cwd }),
  ]);
  expect(terminal.stdout).toMatch(/░ 0% .*steps\/s, .* left/);
  expect(piped.stderr).toMatch(/^0%: t = .*steps\/s, .* left$/m);
  expect(piped.stderr).not.toContain("\u001b");
});

test("lengths of time", () => {
  expect(["0.5s", "10m", "2h", "1h30m", "3d"].map((text) => parseDuration("--max-time", text))).toEqual([
    0.5, 600, 7200, 5400, 259200,
  ]);
  for (const text of ["", "0s", "-1s", "2 weeks", "1,5h"])
    expect(() => parseDuration("--max-time", text)).toThrow(/^--max-time: /);
});
