import type { Problem } from "../../problem/problem.js";
import { formatNumber } from "../../units.js";

export type Warn = (topic: string, message: string) => void;

/** A mean density that agrees with the background to this many digits is taken to be what the user meant. */
const AGREEMENT = 1e-6;

/** Without a Dirichlet wall only a neutral box has a potential, so the mean density takes the background's place. */
export function isMeanRemoved({ equation }: Problem): boolean {
  return equation.poisson?.boundary.includes("dirichlet") === false && !equation.poisson.isFree;
}

export function warnOfIdleBackground(problem: Problem, mass: number, warn: Warn): void {
  const background = problem.equation.poisson?.background;
  if (background === undefined || !isMeanRemoved(problem)) return;
  const mean = problem.axes.reduce((density, { from, to }) => density / (to - from), mass);
  if (Math.abs(background - mean) <= AGREEMENT * mean) return;
  warn(
    "poisson-background",
    `equation.poisson.background is ${formatNumber(background, 8)}, but the mean density is ${formatNumber(mean, 8)}. Without a ` +
      "Dirichlet wall the Poisson equation needs a neutral box, so the mean is used. Remove the background, or scale the field.",
  );
}
