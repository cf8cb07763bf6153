import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withH5py } from "../../storage/made-up-run.js";
import { CLI, temporaryFolder, until } from "../../support/cli.js";
import { saveRunFile } from "../../support/run-files.js";
import { expectSameAs, needMpi, onRanks, plainRun, processesOf, startRanks } from "./job.js";
import { killRanksAndResume, resumeOn, savedStep } from "./kills.js";
import { CONDENSATE } from "./problems.js";

test("after kill -9 of a rank, the result opens and resumes on other ranks bit for bit", async (context) => {
  const kills = await killRanksAndResume(context, 1, [3]);
  expect(kills).toMatchObject([{ whole: false }]);
});

test("--max-time, and a signal to one rank or to mpirun, stop all with a checkpoint that any ranks go on from", async (context) => {
  needMpi(context);
  const plain = await plainRun(CONDENSATE);
  const { cwd } = plain;
  const path = join(cwd, "run.h5");
  const first = await onRanks(3, ["run", plain.file, "--out", "run.h5", "--max-time", "1ms", "--json"], { cwd });
  expect(first.json).toMatchObject({ status: "stopped", ranks: 3, steps: await savedStep(path) });
  expect(first.code).toBe(75);
  expect(first.stderr.match(/To go on: .*/g)).toEqual(["To go on: mpirun -n 3 psigrid resume run.h5 --mpi"]);

  for (const signal of [(job) => process.kill(processesOf(job)[1], "SIGINT"), (job) => job.child.kill("SIGUSR2")]) {
    const before = await savedStep(path);
    const job = startRanks(2, ["resume", "run.h5", "--checkpoint-every", "5ms", "--json"], { cwd });
    await until(async () => (await savedStep(path)) > before);
    signal(job);
    const { code, json } = await job.finished;
    expect({ code, ...json }).toMatchObject({ code: 143, status: "stopped", steps: await savedStep(path) });
  }
  expect(existsSync(`${path}.lock`)).toBe(false);
  await expectSameAs(plain, await resumeOn(0, ["run.h5", "--json"], { cwd }), "run.h5", { ranks: 1 });
});

test("a blow-up is reported once, and keeps the snapshots", async (context) => {
  needMpi(context);
  const cwd = temporaryFolder();
  const file = saveRunFile(cwd, CONDENSATE, {
    "equation.potential": "z > 2 ? 1e5*i : 0",
    "equation.nonlinearity": "0*rho",
  });
  const { code, json, stderr } = await onRanks(2, ["run", file, "--out", "run.h5", "--json"], { cwd });
  expect({ code, ...json }).toMatchObject({ code: 3, status: "failed", ranks: 2 });
  expect(stderr.match(/Error: .*/g)).toEqual([expect.stringContaining("no longer finite")]);
  expect(stderr).not.toContain("MPI_ABORT");
  expect(withH5py(context, 'print(len(h5py.File(sys.argv[1])["t"]))', join(cwd, "run.h5"))).toBe(1);
});

test("a table's end that only the last rank passes is named", async (context) => {
  needMpi(context);
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "well.csv"), "-9,1\n-2,0\n2,0\n7,1\n");
  const settings = { tables: { well: { file: "well.csv" } }, "equation.potential": "well(z + 30*sin(pi*t))" };
  const { code, stderr } = await onRanks(2, ["run", saveRunFile(cwd, CONDENSATE, settings), "--out", "run.h5"], {
    cwd,
  });
  expect(stderr.match(/Error: .*/g)).toEqual([expect.stringMatching(/tables\.well.* 7/)]);
  expect(code).toBe(2);
});

/** Only the last rank runs these shell commands first. */
const withLastRank = (commands) => ({
  program: ["sh", "-c", `[ "$OMPI_COMM_WORLD_RANK" = 1 ] && ${commands}; exec "$@"`, "sh", process.execPath, CLI],
});

test("a rank that cannot write ends the job with its cause, and the run resumes", async (context) => {
  needMpi(context);
  const plain = await plainRun({ ...CONDENSATE, time: { end: 0.1, steps: 24 }, output: { snapshots: 24 } });
  const { cwd } = plain;
  const words = ["run", plain.file, "--out", "run.h5"];
  const { code, stderr } = await onRanks(2, words, { cwd, ...withLastRank("ulimit -f 20000") });
  expect(stderr.match(/Error: .*/g)).toEqual([expect.stringMatching(/cannot write .*run\.h5: .*file-size limit/)]);
  expect(code).toBe(1);
  await expectSameAs(plain, await resumeOn(0, ["run.h5", "--json"], { cwd }), "run.h5", { ranks: 1 });
});

test("a rank that fails alone in its set-up ends the job, and nothing is written", async (context) => {
  needMpi(context);
  const cwd = temporaryFolder();
  mkdirSync(join(cwd, "output"));
  const words = ["run", saveRunFile(cwd, CONDENSATE), "--out", "output/run.h5", "--backend", "native128"];
  const { code, stderr } = await onRanks(2, words, { cwd, ...withLastRank("export CXX=/nowhere/c++") });
  expect(stderr.match(/Error: .*/g)).toEqual([expect.stringContaining("native128 cannot be built")]);
  expect(code).toBe(2);
  expect(readdirSync(join(cwd, "output"))).toEqual([]);
});
