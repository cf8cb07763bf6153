// Runs of the command under Open MPI's mpirun, which talk through shared memory and loopback alone.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { run } from "../../../src/index.js";
import { readCheckpoint } from "../../../src/storage/read-checkpoint.js";
import { CLI, start, temporaryFolder } from "../../support/cli.js";
import { contentsOf, saveRunFile } from "../../support/run-files.js";
import { findProgram, need } from "../../support/tools.js";

export const LOOPBACK = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_oob_tcp_if_include: "lo",
  // After an exit code other than 0, mpirun would sleep twice for a second.
  OMPI_MCA_odls_base_sigkill_timeout: "0",
};

export const needMpi = (context) => need(context, findProgram("mpicc") && findProgram("mpirun"), "Open MPI");

export function startRanks(ranks, words, { env, launcher = [], program = [process.execPath, CLI], ...options } = {}) {
  const args = [
    "--oversubscribe",
    "--bind-to",
    "none",
    ...launcher,
    "-n",
    String(ranks),
    ...program,
    ...words,
    "--mpi",
  ];
  const job = start("mpirun", args, { ...options, env: { ...process.env, ...LOOPBACK, ...env } });
  onTestFinished(() => void job.child.kill());
  return job;
}

export const onRanks = (...args) => startRanks(...args).finished;

/** The processes of a job on this host, by rank. */
export function processesOf({ child: { pid } }) {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").trim().split(" ").map(Number);
  const rankOf = (child) =>
    Number(/OMPI_COMM_WORLD_RANK=(\d+)/.exec(readFileSync(`/proc/${child}/environ`, "latin1"))[1]);
  return children.sort((first, second) => rankOf(first) - rankOf(second));
}

/** All that a finished run has found: its result, and what it keeps in its checkpoint, the guard's readings included. */
export async function findingsOf(path) {
  const { standing, baseline, warnings } = (await readCheckpoint(path)).record;
  return { ...(await contentsOf(path)), standing, baseline, warnings };
}

const answerOf = (summary) =>
  JSON.parse(JSON.stringify({ ...summary, seconds: 0, threads: 0, ranks: 0, output: "", backend: "" }));

/** Saves the run file, and solves it without MPI. */
export async function plainRun(runFile) {
  const cwd = temporaryFolder();
  const file = saveRunFile(cwd, typeof runFile === "function" ? await runFile(cwd) : runFile);
  const out = join(cwd, "plain.h5");
  const summary = await run(file, { out, threads: 1 });
  return { cwd, file, out, summary, findings: await findingsOf(out) };
}

/** `ended` is a run or a resume with --json, which has finished the result `out`. */
export async function expectSameAs(plain, ended, out, expected) {
  expect(ended.code, ended.stderr).toBe(0);
  expect(ended.json).toMatchObject(expected);
  expect(answerOf(ended.json)).toEqual(answerOf(plain.summary));
  const { snapshots, ...rest } = await findingsOf(join(plain.cwd, out));
  expect({ ...rest, snapshots: 0 }).toEqual({ ...plain.findings, snapshots: 0 });
  expect(snapshots.join() === plain.findings.snapshots.join(), "the same snapshots").toBe(true);
}

export async function expectSameOnRanks(plain, ranks, threads, { flags = [], ...options } = {}) {
  const words = ["run", plain.file, "--out", "ranks.h5", "--force", "--json", "--threads", String(threads), ...flags];
  await expectSameAs(plain, await onRanks(ranks, words, { ...options, cwd: plain.cwd }), "ranks.h5", {
    ranks,
    threads,
  });
}
