import { closeSync } from "node:fs";
import { isatty } from "node:tty";

/**
 * Lets the process outlive its terminal, and the readers of its output. Call it at the start. Returns whether it writes
 * to a terminal: Node undoes what `nohup` does to SIGHUP, so only this tells if a hangup is meant for the process.
 */
export function outliveTerminal(): boolean {
  const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor));
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  // As it exits, Node restores the modes of each terminal that is still open, and aborts if that has hung up.
  process.on("exit", () => {
    for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
  });
  return terminals.some((descriptor) => descriptor > 0);
}
