// The errors that come of sampling the formulas once or twice in a step.
import type { TimedFormula } from "../events/variation.js";
import { placesOnWalls, scatteredFraction, scatteredPlace } from "../scatter.js";
import { AIM, type Entry } from "./ledger.js";
import type { Guarded, Stretch } from "./phases.js";
import { type Point, placeOf } from "./points.js";
import { missesOf, type Site } from "./quadrature.js";

const SITES = 4;

function sitesFor({ problem, mesh, accuracy }: Guarded, { role }: TimedFormula, points: Point[], step: number): Site[] {
  if (role === "wall") return placesOnWalls(problem.axes, SITES).map((place) => ({ ...place, rho: 0 }));
  const indices = Array.from({ length: SITES }, (_, index) => SITES * step + index);
  const inField = indices.slice(0, points.length).map((index) => {
    const point = points[Math.floor(scatteredFraction(index) * points.length)];
    return { ...placeOf(accuracy.mesh ?? mesh, point), rho: point.modulus ** 2 };
  });
  // A source need not act where the field is.
  const elsewhere =
    role === "source" ? indices.map((index) => ({ ...scatteredPlace(problem.axes, index), rho: 0 })) : [];
  return [...inField, ...elsewhere];
}

/** Over the whole stretch, as seen from the points of the probe after `step`. */
export function samplingErrors(
  run: Guarded,
  stretch: Stretch,
  timed: TimedFormula,
  { step, points, largestModulus }: { step: number; points: Point[]; largestModulus: number },
): Entry[] {
  const { start, dt, steps } = run.time;
  const sites = sitesFor(run, timed, points, step);
  if (sites.length === 0) return [];
  // The stages of a method of order 4 are worth two samples.
  const length = Math.abs(dt) / (run.order > 2 ? 2 : 1);
  const [from, to] = [stretch.from, stretch.to].map((each) => start + each * dt).sort((a, b) => a - b);
  const misses = missesOf(timed, run.problem.axes, sites, Math.min(start + step * dt, to - 2 * length), {
    from,
    to,
    length,
  });
  const isAbsolute = timed.role !== "potential";

  return misses.map(({ error, isSteady, stepFor }) => {
    const unit = isAbsolute ? Math.max(largestModulus, error) : 1 / stretch.size;
    const booked = isAbsolute ? error : error / unit;
    const isFelt = (error / unit) * (isSteady ? steps / (stretch.to - stretch.from) : 1) > AIM / 10;
    return {
      cause: `the changes of ${timed.formula.key} in time`,
      steady: isSteady ? booked : 0,
      squared: isSteady ? 0 : booked ** 2,
      isAbsolute,
      shortening: isFelt ? length / stepFor(AIM * unit) : 0,
    };
  });
}
