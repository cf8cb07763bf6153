import { inputError } from "../errors.js";
import type { Problem } from "../problem/problem.js";

/** Each grid and each step draws a noise of its own, so two runs differ by more than their errors. */
export function refuseNoise({ equation: { noises = [] } }: Problem, study: string): void {
  if (noises.length === 0) return;
  throw inputError(
    `noise.${noises[0].name}`,
    `${study} cannot measure an error under noise, since another step or grid draws other random numbers. Set the noise's factor to 0 for this study, or compare means over seeds at two steps: psigrid sweep --vary seed=1..100.`,
  );
}
