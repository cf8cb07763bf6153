// For a program that drives the command line, as the Python module does: progress and warnings as lines of JSON.

export const wantsEvents = Boolean(process.env.PSIGRID_EVENTS);

export function printEvent(event: { fraction: number; text: string } | { warning: string }): void {
  process.stderr.write(`${JSON.stringify(event)}\n`);
}
