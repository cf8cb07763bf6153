/** In radians. A short stride keeps the search from leaping out of a local minimum. */
const LONGEST = 0.25;
/** The search ends once the slope has fallen to this share of the first. */
const FLAT = 0.1;
const MOST_TRIALS = 10;

interface TrialAngle {
  angle: number;
  slope: number;
}

function secant(a: TrialAngle, b: TrialAngle): number {
  return a.angle - (a.slope * (b.angle - a.angle)) / (b.slope - a.slope);
}

/** Below this angle the slope is linear in it, so that one trial tells where it vanishes. */
const LINEAR = 1e-3;

/**
 * Looks for the angle at which the energy stops falling, and returns the last one that it tried. It uses slopes alone:
 * differences of energies drown in rounding errors while the residual is still 1e-8. With `isExact` it goes on from there
 * to the secant's root, which costs nothing and keeps the directions conjugate over a long search.
 */
export function searchLine(
  firstSlope: number,
  firstAngle: number,
  isExact: boolean,
  slopeAt: (angle: number) => number,
): number {
  let falling: TrialAngle = { angle: 0, slope: firstSlope };
  let rising: TrialAngle | undefined;
  let angle = Math.min(firstAngle, LONGEST);
  for (let count = 1; ; count++) {
    const trial = { angle, slope: slopeAt(angle) };
    const isFalling = trial.slope < 0;
    const isFlat = Math.abs(trial.slope) <= -FLAT * firstSlope;
    if (isExact && trial.slope > firstSlope) {
      const root = secant({ angle: 0, slope: firstSlope }, trial);
      if (isFlat || Math.max(angle, root) < LINEAR) return root;
    }
    if (isFlat || (isFalling && angle === LONGEST) || count === MOST_TRIALS) return angle;

    const previous = falling;
    if (isFalling) falling = trial;
    else rising = trial;
    if (rising) {
      const margin = 0.05 * (rising.angle - falling.angle);
      angle = Math.min(Math.max(secant(falling, rising), falling.angle + margin), rising.angle - margin);
    } else {
      angle = Math.min(trial.slope > previous.slope ? secant(previous, trial) : Infinity, 8 * angle, LONGEST);
    }
  }
}
