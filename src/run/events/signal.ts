// Searches along a function of t.
import { abs, type Complex, subtract } from "../../complex.js";

export type Signal = (t: number) => number;

const MOST_CROSSINGS = 1024;
/** Enough to reach rounding level from any start. */
const MOST_HALVINGS = 60;
/** A turn that stands out by less than this share of the value is rounding. */
const NOISE = 1e-13;
const GOLDEN_CUT = (3 - Math.sqrt(5)) / 2;
/** At half the distance a smooth function has changed by half as much, or less. One that levels off has not. */
const LEVELLED_OFF = 0.75;

/** The times at which a signal crosses 0, or any multiple of `spacing`. Undefined if there are too many. */
export function crossingsOf(signal: Signal, times: readonly number[], spacing?: number): number[] | undefined {
  const bandAt = (t: number): number => (spacing ? Math.floor(signal(t) / spacing) : Math.sign(signal(t)));
  const bands = times.map(bandAt);
  const count = bands.slice(1).reduce((sum, band, index) => sum + (Math.abs(band - bands[index]) || 0), 0);
  if (spacing && count > MOST_CROSSINGS) return undefined;
  const crossings: number[] = [];
  function search(from: number, first: number, to: number, last: number, halvings: number): void {
    if (!(first < last || first > last) || crossings.length > 2 * MOST_CROSSINGS) return;
    const middle = from + (to - from) / 2;
    if (middle === from || middle === to || halvings === MOST_HALVINGS) {
      // A signal that is 0 at one time has crossed once, not twice.
      if (crossings.at(-1) !== from) crossings.push(to);
      return;
    }
    const band = bandAt(middle);
    search(from, first, middle, band, halvings + 1);
    search(middle, band, to, last, halvings + 1);
  }
  for (let index = 1; index < times.length; index++)
    search(times[index - 1], bands[index - 1], times[index], bands[index], 0);
  return crossings;
}

/** By golden section, from a time at which the signal is higher than at both ends. */
function peakOf(signal: Signal, from: number, start: number, to: number): number {
  let [low, best, high, highest] = [from, start, to, signal(start)];
  for (let cut = 0; cut < MOST_HALVINGS; cut++) {
    const trial = best + GOLDEN_CUT * (high - best > best - low ? high - best : low - best);
    const value = signal(trial);
    if (value > highest)
      [low, best, high, highest] = trial > best ? [best, trial, high, value] : [low, trial, best, value];
    else if (trial > best) high = trial;
    else low = trial;
  }
  return best;
}

/** The maxima and minima that the samples show. */
export function turningPointsOf(signal: Signal, times: readonly number[]): number[] {
  const values = times.map(signal);
  const turns: number[] = [];
  for (let index = 1; index + 1 < times.length; index++) {
    const [rise, fall] = [values[index] - values[index - 1], values[index] - values[index + 1]];
    const sign = Math.sign(rise);
    if (!(sign * fall >= 0 && sign * (rise + fall) > NOISE * Math.abs(values[index]))) continue;
    // Where it stays level, it does not turn.
    if (fall === 0 && values[index + 2] === values[index]) continue;
    turns.push(peakOf((t) => sign * signal(t), times[index - 1], times[index], times[index + 1]));
  }
  return turns;
}

/** The distance from t at which a function has levelled off, on either side. Infinity if it has not within `reach`. */
export function widthAt(valueAt: (t: number) => Complex, t: number, reach: number): number {
  const centre = valueAt(t);
  let width = Infinity;
  for (const side of [-1, 1]) {
    const changeAt = (distance: number): number => abs(subtract(valueAt(t + side * distance), centre));
    let outer = changeAt(reach);
    for (let halvings = 1; halvings <= MOST_HALVINGS && outer > NOISE * abs(centre); halvings++) {
      const inner = changeAt(reach / 2 ** halvings);
      if (!(inner > LEVELLED_OFF * outer)) break;
      width = Math.min(width, reach / 2 ** halvings);
      outer = inner;
    }
  }
  return width;
}
