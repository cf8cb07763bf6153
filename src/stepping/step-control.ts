const SAFETY = 0.9;
const MOST_SHRINKING = 0.2;

/** The factor on dt that would bring an error, which shrinks like dt^order, to just under the tolerance. */
export function stepFactor(error: number, tolerance: number, order: number, mostGrowth: number): number {
  if (!Number.isFinite(error)) return MOST_SHRINKING;
  return Math.min(mostGrowth, Math.max(MOST_SHRINKING, SAFETY * (tolerance / error) ** (1 / order)));
}

/** Between these factors, a change of the step saves less than it costs a scheme that prefers equal steps. */
const [LEAST_KEPT, MOST_KEPT] = [0.95, 1.1];

export const withoutSmallChanges = (factor: number): number =>
  factor >= LEAST_KEPT && factor <= MOST_KEPT ? 1 : factor;
