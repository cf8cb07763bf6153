// What fixed steps miss of a formula's dependence on t: they take a sample or two of it, where its integral counts.
import { abs, add, type Complex, scale, subtract, ZERO } from "../../complex.js";
import { valueAt } from "../../problem/formula/evaluate.js";
import type { Axis } from "../../problem/problem.js";
import { type Moment, momentsOf } from "../events/moments.js";
import { MOST_ROUGHNESS, ROUGHNESS_WEIGHTS, SAMPLE_TIMES, type TimedFormula } from "../events/variation.js";
import { type Place, scatteredFraction } from "../scatter.js";

export type Site = Place & { rho: number };

/** Steps of one length, from `from` to `to`. Both of those are times at which a step begins. */
export interface Steps {
  from: number;
  to: number;
  length: number;
}

export interface Miss {
  /** Of the integral over the steps: as a phase for a potential, and otherwise in the unit of u. */
  error: number;
  /** Whether it goes on in the same way at every step. Pulses and switches err in either direction. */
  isSteady: boolean;
  /** The step that would do, given the error that is allowed. */
  stepFor(allowed: number): number;
}

const ARGUMENT_SAMPLES = 4;
const SEARCHED_SITES = 2;
/** Samples that are closer than a pulse's width over this give its integral to a fraction of a percent. */
const WIDTH_IN_STEPS = 1.5;
/** The errors of the steps around a pulse cancel in part, so these many on either side are taken with it. */
const NEARBY_STEPS = 3;
const MOST_MOMENTS = 4;
const CUTS_IN_WIDTHS = [-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4];
/** A wave has this roughness at about 15 samples to a period. */
const SMOOTH = 3e-4;
const MOST_HALVINGS = 50;

type Series = (t: number) => Complex;

const sumOf = (values: readonly Complex[]): Complex => values.reduce(add, ZERO);

/** Over a step: the formula's roughness as a share of its change, and its mean less its value in the middle. */
function examine(series: Series, from: number, length: number): { roughness: number; excess: Complex } {
  const [middle, ...others] = SAMPLE_TIMES.map((share) => series(from + share * length));
  const changes = others.map((value) => subtract(value, middle));
  const distance = abs(sumOf(changes.map((change, index) => scale(change, ROUGHNESS_WEIGHTS[index + 1]))));
  const roughness = distance > 1e-12 * abs(middle) ? distance / Math.max(...changes.map(abs)) : 0;
  return { roughness, excess: scale(add(changes[0], changes[1]), 1 / 2) };
}

/** A real potential that is the same at every site only turns the phase. */
function sizeOf(errors: readonly Complex[], role: TimedFormula["role"]): number {
  if (role !== "potential") return Math.max(...errors.map(abs));
  const shared = { re: sumOf(errors).re / errors.length, im: 0 };
  return errors.reduce((sum, error) => sum + abs(subtract(error, shared)), 0) / errors.length;
}

/** A formula that is too fast in the step from t and in the next is taken to be so in all. A switch is rough in one only. */
function steadyMiss(all: readonly Series[], role: TimedFormula["role"], t: number, steps: Steps): Miss | undefined {
  const { from, to, length } = steps;
  // What a source drives is off by a tenth when it turns by 0.3 of a period in a step.
  const most = role === "source" ? MOST_ROUGHNESS / 3 : MOST_ROUGHNESS;
  const rough: Series[] = [];
  const excesses = all.map((series) => {
    const { roughness, excess } = examine(series, t, length);
    if (!(roughness > most && examine(series, t + length, length).roughness > most)) return ZERO;
    rough.push(series);
    return excess;
  });
  if (rough.length === 0) return undefined;
  function stepFor(): number {
    let step = length;
    const isRough = (index: number): boolean =>
      examine(rough[index % rough.length], t + length * scatteredFraction(index), step).roughness > SMOOTH;
    for (let halvings = 0; halvings < MOST_HALVINGS && [0, 1, 2, 3].some(isRough); halvings++) step /= 2;
    return step;
  }
  return { error: sizeOf(excesses, role) * (role === "wall" ? 1 : to - from), isSteady: true, stepFor };
}

function suddenMiss(all: readonly Series[], role: TimedFormula["role"], moments: Moment[], steps: Steps): Miss {
  const { from, length } = steps;
  const examined = moments.sort((a, b) => a.t - b.t).slice(0, MOST_MOMENTS);
  const indices = new Set<number>();
  for (const { t, width } of examined) {
    const reach = width > 0 ? NEARBY_STEPS : 0;
    for (let offset = -reach; offset <= reach; offset++) indices.add(Math.floor((t - from) / length) + offset);
  }
  const cuts = examined.flatMap(({ t, width }) =>
    (width > 0 ? CUTS_IN_WIDTHS : [0]).map((widths) => t + widths * width),
  );
  const errors = all.map(() => ZERO);
  let height = 0;
  for (const index of indices) {
    const [first, last] = [from + index * length, from + (index + 1) * length];
    const edges = [first, ...cuts.filter((cut) => cut > first && cut < last).sort((a, b) => a - b), last];
    const middles = all.map((series) => series((first + last) / 2));
    for (let piece = 1; piece < edges.length; piece++) {
      const span = edges[piece] - edges[piece - 1];
      for (const share of SAMPLE_TIMES.slice(1, 3)) {
        const changes = all.map((series, site) => subtract(series(edges[piece - 1] + share * span), middles[site]));
        // A formula need not be finite outside the run.
        if (!Number.isFinite(abs(sumOf(changes)))) continue;
        height = Math.max(height, sizeOf(changes, role));
        for (const [site, change] of changes.entries()) errors[site] = add(errors[site], scale(change, span / 2));
      }
    }
  }
  // A step errs at a switch by up to half its length times the height.
  const stepFor = (allowed: number): number =>
    Math.min(...examined.map(({ width }) => (width > 0 ? width / (2 * WIDTH_IN_STEPS) : allowed / height)));
  return { error: sizeOf(errors, role) * Math.sqrt(moments.length / examined.length), isSteady: false, stepFor };
}

/** What the steps miss of a formula at the sites. `t` is the start of one of them. */
export function missesOf(
  { formula, role }: TimedFormula,
  axes: readonly Axis[],
  sites: readonly Site[],
  t: number,
  steps: Steps,
): Miss[] {
  const all = sites.map(
    (site): Series =>
      (t) =>
        valueAt(formula.tree, site, t),
  );
  const stretch = { ...steps, samples: ARGUMENT_SAMPLES };
  const moments = role === "wall" ? [] : momentsOf(formula.tree, stretch, axes, sites.slice(0, SEARCHED_SITES));
  // A moving edge is a switch at each point.
  const sudden = (moments ?? [])
    .map((moment) => (moment.width === moment.cellTime ? { ...moment, width: 0 } : moment))
    .filter(({ width }) => width < WIDTH_IN_STEPS * steps.length);
  const misses = [
    steadyMiss(all, role, t, steps),
    sudden.length > 0 ? suddenMiss(all, role, sudden, steps) : undefined,
  ];
  return misses.filter((miss): miss is Miss => miss !== undefined && miss.error > 0 && miss.error < Infinity);
}
