import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { runProgram } from "../../src/backend/compiler.js";
import { readCheckpoint } from "../../src/storage/read-checkpoint.js";
import { CLI, start, startPsigrid, temporaryFolder, until } from "../support/cli.js";
import { contentsOf, SOLITON, saveRunFile } from "../support/run-files.js";
import { findPython, need } from "../support/tools.js";

const ENDLESS = { ...SOLITON, time: { end: 1e6, steps: 1e9 }, output: { every: 50 } };

const savedStep = async (path) => (await readCheckpoint(path)).record.standing.position.step;

/** Sends SIGHUP until the checkpoint has moved on twice, which it otherwise does every ten minutes. */
async function expectCheckpointsOnHangup(path, pid) {
  await until(() => existsSync(path));
  for (let hangups = 0; hangups < 2; hangups++) {
    const before = await savedStep(path);
    await until(async () => process.kill(pid, "SIGHUP") && (await savedStep(path).catch(() => 0)) > before, 20);
  }
}

function inOwnGroup({ child, finished }) {
  onTestFinished(() => void (child.exitCode === null && !child.signalCode && process.kill(-child.pid, "SIGKILL")));
  return { child, finished };
}

/** Runs a command on a terminal, which is closed once a file exists. Prints the exit code, or minus the signal. */
const ON_TERMINAL = `
import os, pty, sys, time
path, log, *command = sys.argv[1:]
pid, terminal = pty.fork()
if pid == 0:
    if log:
        os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT), 1)
        os.dup2(1, 2)
    os.execv(command[0], command)
while not os.path.exists(path): time.sleep(0.01)
os.close(terminal)
if log:
    while "SIGHUP" not in open(log).read() and not os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
        time.sleep(0.01)
    os.kill(pid, 15)
print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;

describe.skipIf(process.platform === "win32")("on SIGHUP", () => {
  test.each([
    ["a run", ""],
    ["a run under ulimit -v", "ulimit -v 8388608;"],
  ])("%s under nohup saves a checkpoint and goes on, though the readers of its output are gone", async (_, limit) => {
    const cwd = temporaryFolder();
    const command = [process.execPath, CLI, "run", saveRunFile(cwd, ENDLESS), "--out", "run.h5"];
    const { child, finished } = inOwnGroup(
      start("sh", ["-c", `${limit} exec nohup "$@"`, "sh", ...command], { cwd, detached: true }),
    );
    for (const stream of [child.stdout, child.stderr]) stream.destroy();
    await expectCheckpointsOnHangup(join(cwd, "run.h5"), child.pid);
    child.kill("SIGTERM");
    expect((await finished).code).toBe(143);
  });

  test("so do the points of a sweep, whether it reaches the sweep alone or the whole job", async () => {
    const cwd = temporaryFolder();
    const command = ["sweep", saveRunFile(cwd, ENDLESS), "--vary", "grid.intervals=64", "--out", ".", "--json"];
    const { child, finished } = inOwnGroup(startPsigrid(command, { cwd, detached: true }));
    // This one comes as the point's process starts.
    child.stderr.once("data", () => setTimeout(() => process.kill(-child.pid, "SIGHUP"), 15));
    for (const pid of [child.pid, -child.pid]) await expectCheckpointsOnHangup(join(cwd, "intervals=64.h5"), pid);
    child.kill("SIGTERM");
    const { code, json } = await finished;
    expect([code, json.points[0].status]).toEqual([143, "stopped"]);
  });

  test("a compiler that it kills is started again", async () => {
    const script = '[ -e "$0" ] || { : >"$0"; kill -HUP $$; }';
    await expect(runProgram(["sh", "-c", script, join(temporaryFolder(), "tried")], 60)).resolves.toBeUndefined();
  });

  test.for([
    ["stops with a checkpoint and exits 129", "", 129],
    ["goes on if only its input came from there", "log", 143],
  ])("a run whose terminal closes %s", async ([, log, code], context) => {
    const python = need(context, findPython("pty"), "Python");
    const cwd = temporaryFolder();
    const command = [process.execPath, CLI, "run", saveRunFile(cwd, ENDLESS), "--out", "run.h5"];
    const { stdout, stderr } = await start(python, ["-c", ON_TERMINAL, "run.h5", log, ...command], { cwd }).finished;
    expect(Number(stdout), stderr).toBe(code);
    const { record } = await readCheckpoint(join(cwd, "run.h5"));
    expect(record.standing.recordedStep).toBeGreaterThanOrEqual(0);
    expect((await contentsOf(join(cwd, "run.h5"))).times[0]).toBe(0);
    expect(existsSync(join(cwd, "run.h5.lock"))).toBe(false);
  });
});
