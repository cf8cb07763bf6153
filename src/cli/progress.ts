import type { Time } from "../problem/problem.js";
import type { Progress } from "../run/types.js";
import { formatDuration, formatNumber } from "../units.js";
import { printEvent, wantsEvents } from "./events.js";
import { printNote } from "./output.js";

export interface ProgressDisplay {
  update(fraction: number, text: string): void;
  /** Makes way for other text. The next update shows the bar again. */
  clear(): void;
}

const FIRST_LINE_SECONDS = 2;
const MOST_SECONDS_BETWEEN_LINES = 600;

export function describeProgress({ t, step, stepsPerSecond, secondsLeft }: Progress, kind?: Time["kind"]): string {
  const [time, noun] = kind === "ground-state" ? ["", "iteration"] : [`t = ${formatNumber(t)}, `, "step"];
  const rate = stepsPerSecond > 0 ? `, ${formatNumber(stepsPerSecond, 3)} ${noun}s/s` : "";
  const left = Number.isFinite(secondsLeft) ? `, ${formatDuration(Math.ceil(secondsLeft) || 1)} left` : "";
  return `${time}${noun} ${step}${rate}${left}`;
}

/** Lines that grow rarer, so that the log of a run of days stays short. */
function plainLines(): ProgressDisplay {
  let gap = FIRST_LINE_SECONDS;
  let due = performance.now() + 1000 * gap;
  return {
    update(fraction, text) {
      if (performance.now() < due) return;
      printNote(`${Math.floor(100 * fraction)}%: ${text}`);
      gap = Math.min(1.5 * gap, MOST_SECONDS_BETWEEN_LINES);
      due = performance.now() + 1000 * gap;
    },
    clear() {},
  };
}

async function terminalBar(): Promise<ProgressDisplay> {
  const { SingleBar, Presets } = (await import("cli-progress")).default;
  // With `linewrap` the bar cuts its own line, and leaves no terminal mode changed if the process is killed.
  const bar = new SingleBar(
    { format: "{bar} {percentage}%  {text}", barsize: 20, clearOnComplete: true, linewrap: true },
    Presets.shades_classic,
  );
  return {
    update(fraction, text) {
      if (bar.isActive) bar.update(fraction, { text });
      else bar.start(1, fraction, { text });
    },
    clear: () => bar.stop(),
  };
}

export async function progressDisplay(): Promise<ProgressDisplay> {
  if (wantsEvents) return { update: (fraction, text) => printEvent({ fraction, text }), clear() {} };
  return process.stderr.isTTY && process.env.TERM !== "dumb" ? terminalBar() : plainLines();
}
