// As on macOS and Windows, where no file tells when a process started.
import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { acquireLock, isLocked, refuseIfLocked } from "../../src/storage/lock.js";
import { temporaryFolder } from "../support/cli.js";
import { pretendPlatform } from "../support/platform.js";
import { findProgram, need } from "../support/tools.js";

vi.mock("node:fs", async (original) => {
  const fs = await original();
  const withoutProc =
    (read) =>
    (path, ...rest) =>
      read(String(path).replace(/^\/proc\//, "/no-proc/"), ...rest);
  return { ...fs, readFileSync: withoutProc(fs.readFileSync), readlinkSync: withoutProc(fs.readlinkSync) };
});
vi.mock("node:child_process", async (original) => {
  const programs = await original();
  return { ...programs, spawnSync: vi.fn(programs.spawnSync) };
});
afterEach(() => spawnSync.mockReset());

/** A claim in the name of a process that has just started. With `made: null`, in the form of version 0.1.0. */
async function claimOfNewProcess({ made, silentSeconds }) {
  const child = spawn("sleep", ["60"]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const path = join(temporaryFolder(), "run.h5");
  const own = await acquireLock(path);
  own.release();
  const name = basename(own.claim)
    .replace(/^\d+/, child.pid)
    .replace(/\d+_/, (now) => (made === undefined ? now : made === null ? "" : `${made}_`));
  const claim = join(`${path}.lock`, name);
  const beat = (ago = 0) => utimesSync(claim, Date.now() / 1000 - ago, Date.now() / 1000 - ago);
  mkdirSync(`${path}.lock`);
  writeFileSync(claim, "");
  beat(silentSeconds);
  return { path, child, beat };
}

async function expectFree(path) {
  refuseIfLocked(path);
  const lock = await acquireLock(path);
  expect(readdirSync(`${path}.lock`)).toEqual([basename(lock.claim)]);
  lock.release();
}

async function expectHeld(path) {
  expect(isLocked(path)).toBe(true);
  await expect(acquireLock(path)).rejects.toThrow(/another run is writing/);
}

const HOUR_AGO = Date.now() - 3600_000;

test.each([HOUR_AGO, null])("a silent lock whose number has passed to another process is free", async (made) => {
  const { path } = await claimOfNewProcess({ made, silentSeconds: 40 });
  expect(isLocked(path)).toBe(false);
  await expectFree(path);
});

test("a run that Ctrl-Z has stopped keeps its lock, however long it is silent", async (context) => {
  need(context, findProgram("ps"), "ps");
  const { path, child } = await claimOfNewProcess({ silentSeconds: 3600 });
  child.kill("SIGSTOP");
  expect(() => refuseIfLocked(path)).toThrow(`process ${child.pid} on`);
  await expectHeld(path);
});

test("where the system tells nothing, the heartbeat decides", async () => {
  spawnSync.mockReturnValue({ stdout: null });
  await expectFree((await claimOfNewProcess({ silentSeconds: 29.7 })).path);
  const { path, beat } = await claimOfNewProcess({ silentSeconds: 20 });
  const timer = setInterval(beat, 50);
  onTestFinished(() => clearInterval(timer));
  await expectHeld(path);
});

test.each([
  ["darwin", "T+   2-03:00:10\n", true],
  ["darwin", "S    01:00:30\n", true],
  ["darwin", "S       59:00\n", false],
  ["darwin", "Z    02:00:00\n", false],
  ["win32", `${new Date(HOUR_AGO - 100).toISOString().replace("Z", "1234Z")}\r\n`, true],
  ["win32", `${new Date(HOUR_AGO + 100).toISOString().replace("Z", "1234Z")}\r\n`, false],
])("an hour's lock and the answers of %s (%#)", async (platform, stdout, isHeld) => {
  const { path } = await claimOfNewProcess({ made: HOUR_AGO, silentSeconds: 600 });
  pretendPlatform(platform);
  vi.setSystemTime(HOUR_AGO + 3600_000);
  onTestFinished(() => void vi.useRealTimers());
  spawnSync.mockReturnValue({ stdout });
  expect(isLocked(path)).toBe(isHeld);
  expect(spawnSync.mock.lastCall[0]).toBe(platform === "win32" ? "powershell.exe" : "ps");
});
