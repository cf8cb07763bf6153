import { tidyTime } from "./clocks/clock.js";
import type { Leg } from "./time-loop.js";
import type { Progress } from "./types.js";

/** `moment` is a reading of `performance.now()`. */
export const secondsSince = (moment: number): number => (performance.now() - moment) / 1000;

/** Rates count from the end of the first leg, which holds the warm-up or, on a resume, an earlier invocation's steps. */
export function progressReporter(onProgress?: (progress: Progress) => void): (leg: Leg) => void {
  let origin: { moment: number; step: number; fraction: number } | undefined;
  return ({ standing: { position }, fractionDone: fraction }) => {
    const { step } = position;
    origin ??= { moment: performance.now(), step, fraction };
    const seconds = secondsSince(origin.moment);
    const stepsPerSecond = step > origin.step ? (step - origin.step) / seconds : 0;
    const secondsLeft =
      fraction > origin.fraction ? (seconds * (1 - fraction)) / (fraction - origin.fraction) : Infinity;
    onProgress?.({ t: tidyTime(position.t), step, fraction, stepsPerSecond, secondsLeft });
  };
}
