import { isComplex } from "../equation/features.js";
import { type Invariant, Terms } from "../equation/terms.js";
import type { Problem } from "../problem/problem.js";
import { formatNumber } from "../units.js";
import type { Sample } from "./observer.js";
import type { Row } from "./time-loop.js";

/** What later samples are compared with. Plain data, kept in checkpoints. */
export interface Baseline {
  sample: Sample;
  kineticScale: number;
}

const MOST_DRIFT = 0.01;
const MOST_SPECTRAL_TAIL = 1e-5;
/** Moduli at the edge over the largest: a field that starts below the first is localised, and passing the second ends that. */
const LOCALISED_EDGE = 1e-3;
const REACHED_EDGE = 2e-2;

/** The quantities that the equation itself conserves. */
function conservedBy(problem: Problem): Invariant[] {
  if (Object.keys(problem.walls).length > 0) return [];
  const terms = Terms.of(problem);
  return (["mass", "energy"] as const).filter((invariant) => terms.conserves(invariant));
}

function largestModulus({ equation }: Problem, { maxAbs }: Sample): number {
  return Math.max(...equation.components.map((name) => maxAbs[name]));
}

/** The signs, by topic, that a run can no longer be trusted. */
export function concernsAbout(problem: Problem, baseline: Baseline, { t, sample }: Row): [string, string][] {
  const concerns: [string, string][] = [];
  const when = problem.time.kind === "ground-state" ? "In the ground state" : `At t = ${formatNumber(t)}`;

  if ((sample.spectralTail ?? 0) > MOST_SPECTRAL_TAIL) {
    concerns.push([
      "spectrum",
      `${when} the spectrum has reached the grid's limit: the grid is too coarse for the field. Raise grid.intervals. If the finer grid warns too, shorten the step, or look for a jump at the edge of the box.`,
    ]);
  }

  // The rest compare with the start, which for a ground state is only a guess.
  if (problem.time.kind === "ground-state") return concerns;

  const first = largestModulus(problem, baseline.sample);
  // What an absorbing layer leaves behind is small next to the start, though not next to itself.
  const scale = isComplex(problem.equation.potential) ? first : largestModulus(problem, sample);
  for (const [axis, edge] of Object.entries(sample.edge)) {
    if (baseline.sample.edge[axis] >= LOCALISED_EDGE * first || edge <= REACHED_EDGE * scale) continue;
    concerns.push([
      "edge",
      `${when} the field has reached the edge of the periodic box in ${axis}, and comes back in on the other side. Unless you mean that, widen grid.${axis} or add an absorbing layer to the potential.`,
    ]);
  }

  for (const name of conservedBy(problem)) {
    const initial = baseline.sample.invariants[name];
    const size = Math.max(Math.abs(initial), name === "energy" ? baseline.kineticScale : 0);
    // The floor keeps rounding in a flat field's zero energy from counting as drift.
    const drift = Math.abs(sample.invariants[name] - initial) / Math.max(size, 1e-9 * baseline.sample.invariants.mass);
    if (!(drift > MOST_DRIFT)) continue;
    const shorten = problem.time.kind === "adaptive" ? "Lower time.tolerance" : "Raise time.steps";
    concerns.push([
      `${name} drift`,
      `${when} the ${name}, which this equation conserves, has drifted by ${formatNumber(100 * drift, 2)}%. ${shorten}; if the drift stays, raise grid.intervals.`,
    ]);
  }
  return concerns;
}
