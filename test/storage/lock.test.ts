import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { hostname, uptime } from "node:os";
import { basename, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { acquireLock, isLocked, refuseIfLocked } from "../../src/storage/lock.js";
import { temporaryFolder } from "../support/cli.js";

/** Leaves behind a claim like our own, with some of its parts changed. */
async function leftClaim(changes, secondsAgo = 0) {
  const path = join(temporaryFolder(), "run.h5");
  const own = await acquireLock(path);
  own.release();
  const [, pid, started, table] = /^(\d+)-(\d*)-(\w+)-/.exec(basename(own.claim));
  const parts = { pid, started, table, host: encodeURIComponent(hostname()), ...changes };
  const claim = join(`${path}.lock`, `${parts.pid}-${parts.started}-${parts.table}-0@${parts.host}`);
  const beat = (ago = 0) => utimesSync(claim, Date.now() / 1000 - ago, Date.now() / 1000 - ago);
  mkdirSync(`${path}.lock`);
  writeFileSync(claim, "");
  beat(secondsAgo);
  return { path, beat };
}

async function expectFree(path) {
  refuseIfLocked(path);
  const lock = await acquireLock(path);
  expect(isLocked(path)).toBe(true);
  lock.release();
  expect(existsSync(`${path}.lock`)).toBe(false);
}

test("a living process holds its lock, however old", async () => {
  const { path } = await leftClaim({}, 3600);
  expect(() => refuseIfLocked(path)).toThrow(`process ${process.pid} on`);
  await expect(acquireLock(path)).rejects.toThrow(/another run is writing/);
});

test("the lock of a process that has ended is free", async () => {
  await expectFree((await leftClaim({ pid: spawnSync(process.execPath, ["--version"]).pid })).path);
});

test.runIf(process.platform === "linux")("so is one whose number has passed to another process", async () => {
  await expectFree((await leftClaim({ started: "1" })).path);
});

test("so is one from before a reboot", async () => {
  await expectFree((await leftClaim({ table: "earlier" }, uptime() + 2)).path);
});

test("a run on another host holds its lock while its heart beats", async () => {
  const { path, beat } = await leftClaim({ table: "other", host: "node17" });
  const timer = setInterval(beat, 100);
  onTestFinished(() => clearInterval(timer));
  expect(isLocked(path)).toBe(true);
  await expect(acquireLock(path)).rejects.toThrow(/on node17/);
});

test("a killed run on another host is waited out", async () => {
  await expectFree((await leftClaim({ table: "other", host: "node17" }, 29.5)).path);
});
