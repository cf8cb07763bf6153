import { requestCheckpoint } from "../run/checkpoint-request.js";
import { outliveTerminal } from "../system/hangup.js";
import { printNote } from "./output.js";

const EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
/** npm and shells pass on a Ctrl-C that the terminal has delivered already. */
const ECHO_MILLISECONDS = 100;

let isDetached = false;

/** For every command. One that writes to no terminal, as under `nohup`, goes on after SIGHUP. */
export function prepareForHangup(): void {
  isDetached = !outliveTerminal();
  if (isDetached) process.on("SIGHUP", requestCheckpoint);
}

export interface Interruption {
  signal: AbortSignal;
  /** Set once a signal has come. */
  exitCode?: number;
}

/** Turns the first SIGINT, SIGTERM or, at a terminal, SIGHUP into an abort. A second Ctrl-C ends the process at once. */
export function catchSignals(note: string): Interruption {
  const controller = new AbortController();
  const interruption: Interruption = { signal: controller.signal };
  let firstAt = 0;
  for (const [name, code] of Object.entries(EXIT_CODES)) {
    process.on(name, () => {
      if (name === "SIGHUP" && isDetached) {
        printNote("SIGHUP: saving a checkpoint, and going on.");
      } else if (interruption.exitCode === undefined) {
        interruption.exitCode = code;
        firstAt = performance.now();
        controller.abort();
        // The terminal has echoed "^C", perhaps after a progress bar.
        if (process.stderr.isTTY) process.stderr.write(process.env.TERM === "dumb" ? "\n" : "\r\u001b[K");
        printNote(`${note} Press Ctrl-C again to quit at once.`);
      } else if (name === "SIGINT" && performance.now() - firstAt > ECHO_MILLISECONDS) {
        process.exit(code);
      }
    });
  }
  return interruption;
}
