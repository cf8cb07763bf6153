import { once } from "node:events";
import { frugalProcess } from "./addresses.js";

const IS_RELAUNCHED = "PSIGRID_RELAUNCHED";
/** Those that psigrid catches. Any other ends this process, and with it the child. */
const PASSED_ON = ["SIGHUP", "SIGINT", "SIGTERM", "SIGUSR1", "SIGUSR2"] as const;

/**
 * Under `ulimit -v`, Node needs options that it takes only as it starts. So this runs the program again with them, in a
 * child process, and ends as that does. Returns only in the process that is to do the work.
 */
export async function relaunchUnderAddressLimit(): Promise<void> {
  if (process.env[IS_RELAUNCHED]) {
    delete process.env[IS_RELAUNCHED];
    followParent();
    return;
  }
  const frugal = frugalProcess();
  if (!frugal) return;
  const { fork } = await import("node:child_process");
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
  const child = fork(process.argv[1], process.argv.slice(2), {
    execArgv: [...process.execArgv, ...frugal.execArgv],
    env: { ...frugal.env, [IS_RELAUNCHED]: "1" },
  });
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals | null];
  if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  process.exit(code ?? 1);
}

/** `kill -9` reaches only the parent, but is meant for the work. */
function followParent(): void {
  const die = (): boolean => process.kill(process.pid, "SIGKILL");
  if (!process.connected) die();
  process.on("disconnect", die);
  process.channel?.unref();
}
