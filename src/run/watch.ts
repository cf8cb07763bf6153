import { conservedBy } from "../equation/conservation.js";
import { hasLossOrGain } from "../equation/features.js";
import { Terms } from "../equation/terms.js";
import type { Problem } from "../problem/problem.js";
import { durationOf } from "../problem/time.js";
import { formatNumber } from "../units.js";
import { hasAbsorbingLayer, startsOffItsWall, startsWithSeam } from "./box-edges.js";
import { adviseIntervals } from "./coarseness.js";
import { hasNoisySource, hasWhiteDisorder, startsAtRandom, tailFromNoise } from "./noise-floor.js";
import type { Sample } from "./observer.js";
import { couplingRate } from "./review/sizes.js";
import type { Row } from "./time-loop.js";

/** A run warns once of each topic. */
export type Concern = [topic: string, message: string];

/** What later samples are compared with. Plain data, kept in checkpoints. */
export interface Baseline {
  sample: Sample;
  kineticScale: number;
}

const MOST_DRIFT = 0.01;
/** In radians: an energy that turns the phase by less than this in the whole run counts as zero. */
const LEAST_PHASE = 1e-6;
/** Of the total mass: a component with less may be rounding errors. */
const LEAST_MASS = 1e-20;
const MOST_SPECTRAL_TAIL = 1e-5;
const RISE = 3;
/** Moduli at the edge over the largest: a field that starts below the first is localised, and passing the second ends that. */
const LOCALISED_EDGE = 1e-3;
const REACHED_EDGE = 2e-2;

function largestModulus({ equation }: Problem, { maxAbs }: Sample): number {
  return Math.max(...equation.components.map((name) => maxAbs[name]));
}

const shorterStep = ({ time }: Problem): string =>
  time.kind === "adaptive" ? "Lower time.tolerance" : "Raise time.steps";

/** What else than the grid can fill the spectrum, of the things that this run has. */
function otherCauses(problem: Problem, baseline: Baseline, { step, sample }: Row): string {
  const { axes, time } = problem;
  if (time.kind === "ground-state") return "";
  const least = LOCALISED_EDGE * largestModulus(problem, baseline.sample);
  if (step > 0) {
    const isFree = Terms.of(problem).list.every((term) => term.symbol ?? term.crossSymbol);
    return isFree ? "" : ` If the finer grid warns too, ${shorterStep(problem).toLowerCase()}.`;
  }
  const cut = axes.find((axis) => startsOffItsWall(problem, axis, least));
  if (cut)
    return ` The initial field is not 0 on the walls in ${cut.name}, which cut it off: no grid resolves that jump.`;
  const wrapped = sample.spectralTail && axes.find((axis) => startsWithSeam(problem, axis, least));
  return wrapped ? ` If the finer grid warns too, see that the initial field is periodic in ${wrapped.name}.` : "";
}

function unresolvedField(problem: Problem, baseline: Baseline, row: Row): string | undefined {
  const { spectralTail = 0, coarseness = [] } = row.sample;
  // A start that was past a limit has been warned of, unless it was random. Then only a rise counts.
  const first = row.step === 0 || problem.time.kind === "ground-state" ? undefined : baseline.sample;
  const isPast = (limit: number, value: number, atStart = 0): boolean =>
    value > (atStart > limit ? RISE * atStart : limit);
  const coarse = problem.axes
    .filter((_, axis) => isPast(1, coarseness[axis], first?.coarseness?.[axis]))
    .map(({ name }) => name);
  const isFull = isPast(MOST_SPECTRAL_TAIL, spectralTail, first?.spectralTail);
  if (coarse.length === 0 && !isFull) return undefined;
  if (hasWhiteDisorder(problem) || (row.step === 0 && startsAtRandom(problem))) return undefined;
  if (coarse.length > 0) {
    const advice = adviseIntervals(problem.axes, (axis) =>
      coarse.includes(axis.name) ? 2 * coarseness[problem.axes.indexOf(axis)] : 0,
    );
    return `the grid is too coarse for the field: it varies faster in ${coarse.join(" and ")} than this scheme can follow. ${advice}${otherCauses(problem, baseline, row)}`;
  }
  const mass = Math.min(baseline.sample.invariants.mass, row.sample.invariants.mass);
  if (spectralTail <= tailFromNoise(problem, Math.abs(row.t - problem.time.start), mass, row.sample.maxAbs))
    return undefined;
  return `the spectrum has reached the grid's limit: the grid is too coarse for the field. Raise grid.intervals.${otherCauses(problem, baseline, row)}`;
}

function reachedEdge(problem: Problem, baseline: Baseline, { t, sample }: Row): string | undefined {
  if (hasNoisySource(problem)) return undefined;
  const first = largestModulus(problem, baseline.sample);
  // What an absorbing layer leaves behind is small next to the start, though not next to itself.
  const scale = Math.max(hasLossOrGain(problem) ? first : 0, largestModulus(problem, sample));
  const axis = problem.axes.find(
    ({ name }) => baseline.sample.edge[name] < LOCALISED_EDGE * first && sample.edge[name] > REACHED_EDGE * scale,
  );
  if (!axis) return undefined;
  const advice = hasAbsorbingLayer(problem, axis, t)
    ? "The absorbing layer lets it through: make the layer wider or stronger."
    : `Unless you mean that, widen grid.${axis.name} or add an absorbing layer to the potential.`;
  return `the field has reached the edge of the periodic box in ${axis.name}, and comes back in on the other side. ${advice}`;
}

function drifted(problem: Problem, quantity: string, change: number, size: number): string | undefined {
  const drift = Math.abs(change) / size;
  if (!(drift > MOST_DRIFT)) return undefined;
  return `the ${quantity}, which this equation conserves, has drifted by ${formatNumber(100 * drift, 2)}%. ${shorterStep(problem)}; if the drift stays, raise grid.intervals.`;
}

/** Of the total, or else of the first component that has drifted. */
function driftOfMass(problem: Problem, { sample: { invariants } }: Baseline, { sample }: Row): string | undefined {
  const { mass, masses } = conservedBy(problem);
  const of = (name: string, quantity: string): string | undefined =>
    drifted(
      problem,
      quantity,
      sample.invariants[name] - invariants[name],
      Math.max(invariants[name], LEAST_MASS * Math.max(invariants.mass, sample.invariants.mass)),
    );
  const each = problem.equation.components.map((name, m) => masses[m] && of(`mass_${name}`, `mass of ${name}`));
  return [mass && of("mass", "mass"), ...each].find((sign) => typeof sign === "string");
}

function driftOfEnergy(problem: Problem, baseline: Baseline, { sample }: Row): string | undefined {
  if (!conservedBy(problem).energy) return undefined;
  const { mass, energy } = baseline.sample.invariants;
  const { hbar = 1 } = problem.equation;
  // The floor keeps rounding in a flat field's zero energy from counting as drift.
  const floor = (LEAST_PHASE * hbar * mass) / durationOf(problem.time);
  const size = Math.max(Math.abs(energy), baseline.kineticScale, floor);
  const change = sample.invariants.energy - energy;
  if (!(Math.abs(change) > MOST_DRIFT * size)) return undefined;
  // The energy of a coupling is 0 while one of its components is, however strong it is.
  const rate = couplingRate(problem, largestModulus(problem, baseline.sample) ** 2) || 0;
  return drifted(problem, "energy", change, Math.max(size, (hbar * rate * mass) / 2));
}

/** The signs that a run can no longer be trusted. */
export function concernsAbout(problem: Problem, baseline: Baseline, row: Row): Concern[] {
  const { time } = problem;
  const signs: [topic: string, sign: string | undefined][] = [["spectrum", unresolvedField(problem, baseline, row)]];
  // The rest compare with the start, which for a ground state is only a guess.
  if (time.kind !== "ground-state") {
    signs.push(["edge", reachedEdge(problem, baseline, row)]);
    signs.push(["mass drift", driftOfMass(problem, baseline, row)]);
    signs.push(["energy drift", driftOfEnergy(problem, baseline, row)]);
  }
  const state = row.t > 0 ? `state ${row.t}` : "the ground state";
  const when = (): string => (time.kind === "ground-state" ? `In ${state}` : `At t = ${formatNumber(row.t)}`);
  return signs.flatMap(([topic, sign]): Concern[] => (sign ? [[topic, `${when()} ${sign}`]] : []));
}
