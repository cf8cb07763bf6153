// Finds peaks and dips that are narrower than the grid's spacing. Jumps, kinks and singularities are none.
import { bisect, contains, coordinateOf, moved, type Point, type Probe, type Span } from "./probe.js";

export interface Peak {
  span: Span;
  point: Point;
  height: number;
  /** At half the height. */
  width: number;
}

/** All in spacings. A peak of no width, such as `x == 0`, is meant for one point of the grid. */
const WIDTHS = { least: 1e-6, singular: 1 / 16, most: 0.7 };
/** An odd feature is zero at its landmark, and has its peaks at an unknown distance. */
const OFFSETS = [0, ...[0.2, 0.02, 0.002].flatMap((offset) => [-offset, offset])];
/** Of the height: what may be left to fall from one spacing away on. A kink, or a jump on a slope, has far more. */
const MOST_FLANK = 0.08;
/** Of the height, eight widths away. A softened 1/r or 1/r^2 has more. */
const MOST_TAIL = 1e-3;

/** `profile` takes spacings along the axis from the landmark, and a point in place of the landmark. */
type Profile = (offset: number, from?: Point) => number;

function peakOf(profile: Profile, probe: Probe, landmark: Point, span: Span): Peak | undefined {
  const values = OFFSETS.map((offset) => profile(offset));
  const top = Math.max(...values);
  const side = profile(-1) > profile(1) ? -1 : 1;
  const base = Math.max(profile(-1), profile(1));
  const height = top - base;
  if (!(height > 1e-9 * Math.abs(base) && height < Infinity)) return undefined;
  if (!(base - profile(1.6 * side) < MOST_FLANK * height)) return undefined;

  const centre = OFFSETS[values.indexOf(top)];
  const isHigh = (offset: number, from?: Point): boolean => profile(offset, from) > base + height / 2;
  const [[left], [right]] = [-1, 1].map((end) => bisect(centre, end, isHigh));
  const width = right - left;
  if (width < WIDTHS.least || width > WIDTHS.most) return undefined;
  if (width < WIDTHS.singular) {
    // The second difference takes out the slope of whatever the peak stands on.
    const level = (distance: number): number => (profile(centre - distance) + profile(centre + distance)) / 2;
    if (!(Math.abs(level(8 * width) - level(16 * width)) < MOST_TAIL * height)) return undefined;
  }

  const isTipAcross = (other: Span): boolean => {
    const [before, after] = [-0.5, 0.5].map((share) =>
      [-0.35, 0.35].every((offset) => isHigh(centre + offset, moved(landmark, other, share * other.spacing))),
    );
    return before !== after;
  };
  // Any shape is narrow where a line grazes it.
  if (probe.spans.some((other) => other !== span && isTipAcross(other))) return undefined;
  const point = moved(landmark, span, ((left + right) / 2) * span.spacing);
  return { span, point, height, width: width * span.spacing };
}

export function findNarrowPeaks(probe: Probe, landmarks: readonly Point[]): Peak[] {
  const parts = probe.formula.tree.complex ? (["re", "im"] as const) : (["re"] as const);
  const peaks: Peak[] = [];
  const [anywhere] = probe.scattered(1);
  for (const landmark of landmarks) {
    for (const span of probe.spans) {
      const place = coordinateOf(landmark, span);
      // That coordinate only stands in for a landmark.
      if (place === coordinateOf(anywhere, span)) continue;
      if (![-1.6, 1.6].every((offset) => contains(span, place + offset * span.spacing))) continue;
      const known = new Map<number, ReturnType<Probe["at"]>>();
      const valueAt = (offset: number, from?: Point): ReturnType<Probe["at"]> => {
        if (from) return probe.at(moved(from, span, offset * span.spacing));
        const value = known.get(offset) ?? valueAt(offset, landmark);
        known.set(offset, value);
        return value;
      };
      for (const part of parts) {
        for (const sign of [1, -1]) {
          const peak = peakOf((offset, from) => sign * valueAt(offset, from)[part], probe, landmark, span);
          if (peak) peaks.push(peak);
        }
      }
    }
  }
  return peaks;
}
