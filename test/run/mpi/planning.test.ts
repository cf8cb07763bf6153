import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { check } from "../../../src/index.js";
import { withSettings } from "../../../src/problem/settings.js";
import { rankPlanOf } from "../../../src/run/mpi/machine.js";
import { prepare } from "../../../src/run/prepare.js";
import { psigrid, temporaryFolder } from "../../support/cli.js";
import { PACKET, SOLITON, saveRunFile } from "../../support/run-files.js";
import { needMpi, onRanks } from "./job.js";
import { CONDENSATE } from "./problems.js";

const GIB = 2 ** 30;
const withPoisson = (settings) => withSettings(CONDENSATE, { "equation.poisson": { coupling: 1 }, ...settings });

test.each([
  [SOLITON, 2, /^grid: .*2D and 3D.*without --mpi/],
  [PACKET, 2, /^method\.scheme: .*not adi/],
  [{ grid: CONDENSATE.grid, equation: CONDENSATE.equation }, 2, /^--mpi: a ground state/],
  [withPoisson({ "equation.poisson.boundary": "free" }), 2, /^equation\.poisson: .*periodic/],
  [withPoisson({ "grid.boundary": "dirichlet" }), 1, /^equation\.poisson: .*periodic/],
  [CONDENSATE, 48, /^grid\.intervals: the 47 points along z .* 47 ranks at most/],
  [{ ...PACKET, method: {} }, 14, /^grid\.intervals: the 25 points along y .* 13 ranks at most/],
  [CONDENSATE, 0.5, /^--ranks: /],
])("what ranks cannot share is refused (%#)", (runFile, ranks, message) =>
  expect(check(runFile, { ranks })).rejects.toMatchObject({ kind: "input", message: expect.stringMatching(message) }),
);

test("one rank says what is refused, and --mpi with no MPI is refused too", async (context) => {
  needMpi(context);
  const cwd = temporaryFolder();
  const file = saveRunFile(cwd, PACKET);
  const refused = await onRanks(2, ["run", file, "--json"], { cwd });
  expect(refused.stderr.match(/Error: .*/g)).toEqual([expect.stringContaining("not adi")]);
  expect({ code: refused.code, ...refused.json }).toMatchObject({ code: 2, status: "failed" });

  const env = { ...process.env, PATH: cwd, PSIGRID_CACHE: cwd };
  const { code, stderr } = await psigrid(["run", file, "--mpi"], { cwd, env });
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(/^Error: --mpi: there is no mpicc.*\n$/) });
  expect(readdirSync(cwd)).toEqual(["run.toml"]);
});

const machine = (host, processors, more = {}) => ({
  host,
  processors,
  cores: 16,
  physicalCores: 8,
  bytes: 64 * GIB,
  versions: "1",
  ...more,
});

test("ranks divide the cores that they share, and the smallest host bounds the grid", async () => {
  const bound = [machine("a", "0-15"), machine("a", "16-31"), machine("b", "0-15", { bytes: 8 * GIB })];
  expect(rankPlanOf(bound)).toEqual({ count: 3, cores: 16, physicalCores: 8, mostPerHost: 2, hostBytes: 8 * GIB });
  const ranks = rankPlanOf(Array(4).fill(machine("a", "0-15", { bytes: 4 * GIB })));
  const cube = (intervals) => withSettings(CONDENSATE, { "grid.intervals": intervals });
  expect(await prepare(cube(128), { ranks })).toMatchObject({ threads: 2 });
  await expect(prepare(cube(600), { ranks })).rejects.toThrow(
    /on a host with 4 of its ranks, but the smallest host allows 4 GiB.*fits is \[4\d\d,/,
  );
  expect(() => rankPlanOf([machine("a", ""), machine("b", "", { versions: "2" })])).toThrow(/rank 1 on b runs 2/);
});

test("check gives the memory of each rank", async () => {
  const cwd = temporaryFolder();
  const words = ["check", saveRunFile(cwd, CONDENSATE, { "grid.intervals": 256 }), "--threads", "1", "--ranks", "4"];
  const { json } = await psigrid([...words, "--json"], { cwd });
  // A quarter each of the state, the copy that is observed and the writer's copy; and the process itself.
  const others = json.other_rank_memory_bytes - (3 * 256 ** 3 * 16) / 4;
  expect(others).toBeGreaterThan(0);
  expect(others).toBeLessThan(128 * 2 ** 20);
  expect(json.memory_bytes).toBeGreaterThan(json.other_rank_memory_bytes);
});
