// The errors that come of sampling the formulas once or twice in a step.
import type { TimedFormula } from "../events/variation.js";
import { withTree } from "../review/typical.js";
import { placesOnWalls, scatteredFraction, scatteredPlace } from "../scatter.js";
import { AIM, type Entry, type Ledger } from "./ledger.js";
import type { Guarded, Stretch } from "./phases.js";
import type { Point } from "./points.js";
import { missesOf, type Site } from "./quadrature.js";
import { type Band, siteAt, waveAt } from "./sites.js";

const SITES = 4;

/** What a probe has found. */
export interface Seen {
  step: number;
  points: Point[];
  bands: Band[];
  ledger: Ledger;
}

function sitesFor(run: Guarded, { role }: TimedFormula, { step, points, bands }: Seen): Site[] {
  const { axes } = run.problem;
  if (role === "wall") return placesOnWalls(axes, SITES).map((place) => ({ ...place, rho: 0 }));
  const indices = Array.from({ length: SITES }, (_, index) => SITES * step + index);
  const inField = indices.slice(0, points.length).map((index) => ({
    ...siteAt(run, points[Math.floor(scatteredFraction(index) * points.length)]),
    ...waveAt(bands, index),
  }));
  // A source or a pump need not act where the field is.
  const isDrive = role === "source" || role === "rate";
  const elsewhere = isDrive ? indices.map((index) => ({ ...scatteredPlace(axes, index), rho: 0 })) : [];
  return [...inField, ...elsewhere];
}

/** Over the whole stretch, as seen from the points of a probe. */
export function samplingErrors(run: Guarded, stretch: Stretch, timed: TimedFormula, seen: Seen): Entry[] {
  const { start, dt, steps } = run.time;
  const { formula, role, effect, field, isSymbol } = timed;
  const sites = sitesFor(run, timed, seen);
  if (sites.length === 0) return [];
  // The stages of a method of order 4 are worth two samples.
  const length = Math.abs(dt) / Math.max(run.order > 2 ? 2 : 1, (isSymbol && run.accuracy.symbolSamples) || 1);
  const [from, to] = [stretch.from, stretch.to].map((each) => start + each * dt).sort((a, b) => a - b);
  const t = Math.min(start + seen.step * dt, to - 2 * length);
  const misses = missesOf({ ...timed, formula: withTree(formula, effect) }, run.problem.axes, sites, t, {
    from,
    to,
    length,
  });
  const isAbsolute = role !== "potential" && role !== "coupling";
  const largest = field ? (seen.ledger.largestFields?.[field] ?? 0) : seen.ledger.largestModulus;

  return misses.map(({ error, isSteady, stepFor }) => {
    const unit = isAbsolute ? Math.max(largest, error) : 1 / stretch.size;
    const booked = isAbsolute ? error : error / unit;
    const isFelt = (error / unit) * (isSteady ? steps / (stretch.to - stretch.from) : 1) > AIM / 10;
    return {
      cause: `the changes of ${formula.key} in time`,
      steady: isSteady ? booked : 0,
      squared: isSteady ? 0 : booked ** 2,
      isAbsolute,
      ...(field && { field }),
      shortening: isFelt ? length / stepFor(AIM * unit) : 0,
    };
  });
}
