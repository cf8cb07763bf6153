// A lock is a folder beside the result. A run puts an empty file in it, named after its process, and holds the lock if
// it then finds no other living run there. Each name is used once, so clearing a dead run's file cannot hit a live one.
import { createHash, randomBytes } from "node:crypto";
import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readlinkSync, rmdirSync, rmSync } from "node:fs";
import { utimes } from "node:fs/promises";
import { hostname, uptime } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { inputError, type PsigridError } from "../errors.js";
import { processExists, startTicks, startTime } from "../system/processes.js";
import { errorCode, makeFolders } from "./disk.js";
import { realPath } from "./real-path.js";

const HEARTBEAT_MS = 2000;
/** A run whose process cannot be recognised counts as dead after this long without a heartbeat. */
const SILENCE_MS = 30_000;
const ATTEMPTS = 5;
const CLAIM_NAME = /^(\d+)-(\d*)-(\w+)-(?:(\d+)_)?\w+@(.*)$/;

export interface Lock {
  /** The lock is held as long as this file exists. */
  claim: string;
  release(): void;
}

interface Claim {
  path: string;
  pid: number;
  started: string;
  processTable: string;
  /** A `Date.now()`. Version 0.1.0 does not record it. */
  made?: number;
  host: string;
}

/** Throws if a run that can be seen from here holds the result. Writes nothing. */
export function refuseIfLocked(resultPath: string): void {
  const holder = claimsOn(resultPath).find((claim) => isRunning(claim) ?? isOlderThanClaim(claim));
  if (holder) throw heldError(resultPath, holder);
}

/** A run that cannot be recognised counts until its heartbeat has been silent for long. */
export function isLocked(resultPath: string): boolean {
  return claimsOn(resultPath).some(
    (claim) => isRunning(claim) ?? (Date.now() < (lastBeat(claim) ?? 0) + SILENCE_MS || isOlderThanClaim(claim)),
  );
}

export async function acquireLock(resultPath: string): Promise<Lock> {
  const folder = lockFolder(resultPath);
  for (let attempt = 1; ; attempt++) {
    await clearDeadClaims(resultPath);
    const unique = `${Date.now()}_${randomBytes(4).toString("hex")}`;
    const name = [process.pid, startTicks(process.pid), processTable(), unique].join("-");
    const claim = join(folder, `${name}@${encodeURIComponent(hostname())}`);
    try {
      makeFolders(folder);
      closeSync(openSync(claim, "wx"));
    } catch (error) {
      // A run that was just ending removed the folder.
      if (errorCode(error) === "ENOENT" && attempt < ATTEMPTS) continue;
      throw error;
    }
    const rival = claimsOn(resultPath).find(({ path }) => path !== claim);
    if (!rival) return hold(folder, claim);
    // Two that came together both step back, for different times.
    withdraw(folder, claim);
    if (attempt === ATTEMPTS) throw heldError(resultPath, rival);
    await sleep(100 * Math.random());
  }
}

function hold(folder: string, claim: string): Lock {
  const beat = (): Promise<void> => utimes(claim, new Date(), new Date()).catch(() => {});
  const heartbeat = setInterval(beat, HEARTBEAT_MS).unref();
  const release = (): void => {
    clearInterval(heartbeat);
    process.off("exit", release);
    withdraw(folder, claim);
  };
  process.on("exit", release);
  return { claim, release };
}

function withdraw(folder: string, claim: string): void {
  try {
    rmSync(claim, { force: true });
    rmdirSync(folder);
  } catch {
    // Another run is in the folder, or the disk is gone. A claim that stays behind blocks nobody once we have ended.
  }
}

async function clearDeadClaims(resultPath: string): Promise<void> {
  for (const claim of claimsOn(resultPath)) {
    const isHeld = isRunning(claim) ?? (isOlderThanClaim(claim) || (await hasHeartbeat(claim)));
    if (isHeld) throw heldError(resultPath, claim);
    rmSync(claim.path, { force: true });
  }
}

/** For a run on another host, in another container, before a reboot or without /proc: waits for its next heartbeat, or its silence. */
async function hasHeartbeat(claim: Claim): Promise<boolean> {
  const last = lastBeat(claim);
  if (last === undefined) return false;
  if (claim.host === encodeURIComponent(hostname()) && last < Date.now() - 1000 * uptime()) return false;
  const deadline = Math.min(last, Date.now()) + SILENCE_MS;
  while (Date.now() < deadline) {
    await sleep(HEARTBEAT_MS / 10);
    const latest = lastBeat(claim);
    if (latest !== last) return latest !== undefined;
  }
  return false;
}

function lastBeat({ path }: Claim): number | undefined {
  return orUndefined(() => {
    // Opening makes NFS ask the server, where `stat` would answer from a cache.
    const descriptor = openSync(path, "r");
    const { mtimeMs } = fstatSync(descriptor);
    closeSync(descriptor);
    return mtimeMs;
  });
}

function lockFolder(resultPath: string): string {
  return `${realPath(resultPath)}.lock`;
}

function claimsOn(resultPath: string): Claim[] {
  const folder = lockFolder(resultPath);
  return (orUndefined(() => readdirSync(folder)) ?? []).flatMap((name) => {
    const [matched, pid, started, processTable, made, host] = CLAIM_NAME.exec(name) ?? [];
    if (!matched) return [];
    return { path: join(folder, name), pid: Number(pid), started, processTable, made: Number(made) || undefined, host };
  });
}

function isVisible(claim: Claim): boolean {
  return claim.processTable === processTable();
}

/** Undefined if the process cannot be seen from here, or /proc does not tell whether its number has passed to another. */
function isRunning(claim: Claim): boolean | undefined {
  if (!isVisible(claim)) return undefined;
  if (!processExists(claim.pid)) return false;
  const started = startTicks(claim.pid);
  return started === "" ? undefined : started === claim.started;
}

/**
 * A process that had the number already when the claim was made is the one that made it. So a run keeps its lock though
 * its heart stands still: after Ctrl-Z, in a long write, or on a laptop that has just woken.
 */
function isOlderThanClaim(claim: Claim): boolean {
  return isVisible(claim) && (startTime(claim.pid) ?? Infinity) <= (claim.made ?? lastBeat(claim) ?? 0);
}

/** Equal for two processes if each can look the other up by its number. */
function processTable(): string {
  const boot = orUndefined(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8"));
  const namespace = orUndefined(() => readlinkSync("/proc/self/ns/pid"));
  return createHash("sha256")
    .update(`${boot ?? hostname()} ${namespace}`)
    .digest("hex")
    .slice(0, 12);
}

function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function heldError(resultPath: string, { pid, host }: Claim): PsigridError {
  return inputError(
    resultPath,
    `another run is writing this file (process ${pid} on ${host}); wait for it, stop it, or write to another file`,
  );
}
