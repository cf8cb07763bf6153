// What the system tells of another process on this host.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

const PATIENCE_MS = 20_000;

export function processExists(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return true;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

/** When a process started, in clock ticks since boot: "ended" for a zombie, and empty where /proc does not say. */
export function startTicks(pid: number): string {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, "utf8");
    const [state, ...fields] = status.slice(status.lastIndexOf(")") + 2).split(" ");
    return state === "Z" ? "ended" : fields[18];
  } catch {
    return "";
  }
}

function outputOf(program: string, ...args: string[]): string {
  return spawnSync(program, args, { encoding: "utf8", timeout: PATIENCE_MS, windowsHide: true }).stdout?.trim() ?? "";
}

/** The `Date.now()` at which a living process started, or up to a second earlier. Needs no /proc, but starts a program. */
export function startTime(pid: number): number | undefined {
  if (process.platform === "win32") {
    const command = `(Get-Process -Id ${pid}).StartTime.ToUniversalTime().ToString('o')`;
    return Date.parse(outputOf("powershell.exe", "-NoProfile", "-NonInteractive", "-Command", command)) || undefined;
  }
  const askedAt = Date.now();
  const answer = outputOf("ps", "-o", "stat=", "-o", "etime=", "-p", String(pid));
  const age = /^[^Z]\S*\s+(?:(\d+)-)?(?:(\d+):)?(\d+):(\d+)$/.exec(answer);
  if (!age) return undefined;
  const [days, hours, minutes, seconds] = age.slice(1).map((part) => Number(part ?? 0));
  return askedAt - 1000 * (((days * 24 + hours) * 60 + minutes) * 60 + seconds + 1);
}
