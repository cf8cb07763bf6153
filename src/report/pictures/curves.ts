// Lines as curves: one time, several times, or stationary states on their levels.
import { arrange, type Figure, heading, SERIES_COLOURS } from "../charts/figure.js";
import {
  type Backdrop,
  type ChartAxis,
  type ChartPoint,
  extent,
  type LineChart,
  lineFigure,
  outline,
} from "../charts/lines.js";
import { PHASE_TICKS } from "../charts/ticks.js";
import { rampOf } from "./colours.js";
import type { Drawing, Style } from "./drawing.js";
import type { Samples, Span } from "./raster.js";
import { isSigned, type Picture, type Range } from "./request.js";
import type { Sampler } from "./sample.js";
import { finiteExtent, scaleOf, union } from "./scale.js";
import { caveatsOf, joined, labelOf, momentOf, placeOf, timeText, valueLabel } from "./wording.js";

/** Below this share of the largest modulus, a curve of the phase would show only rounding. */
const PHASE_FROM = 1e-4;
/** The field counts as being where it is above this share of its peak. */
const OCCUPIED = 1e-3;
const STACK_GAP = 80;

interface Curve {
  field: string;
  snapshot: number;
  points: ChartPoint[];
}

/** The phase, broken where it wraps around and where there is no field. */
function phaseCurve({ axes: [{ coordinates }], values }: Samples, most: number): ChartPoint[] {
  const modulus = coordinates.map((_, point) => Math.hypot(values[2 * point], values[2 * point + 1]));
  const least = PHASE_FROM * extent(modulus)[1];
  const points: ChartPoint[] = [];
  for (let point = 0; point < coordinates.length; point += Math.ceil(coordinates.length / most)) {
    const phase = modulus[point] > least ? Math.atan2(values[2 * point + 1], values[2 * point]) : Number.NaN;
    if (Math.abs(phase - (points.at(-1)?.[1] ?? phase)) > Math.PI) points.push([coordinates[point], Number.NaN]);
    points.push([coordinates[point], phase]);
  }
  return points;
}

/** Up to the highest barrier, and to all that the field meets. A far wall, however high, must not flatten those. */
function telling(potential: readonly ChartPoint[], curves: readonly Curve[]): Range {
  const values = potential.map(([, value]) => value);
  const [low, high] = finiteExtent(values);
  const [left, right] = union(
    curves.map(({ points }) => {
      const least = OCCUPIED * extent(points.map(([, value]) => Math.abs(value)))[1];
      return extent(points.filter(([, value]) => Math.abs(value) > least).map(([at]) => at));
    }),
  );
  // Walls are what falls from either end.
  const first = values.findIndex((value, index) => value < values[index + 1]);
  const last = values.findLastIndex((value, index) => value < values[index - 1]);
  const [, top] = finiteExtent(
    values.filter(
      (_, index) => (index > first && index < last) || (potential[index][0] >= left && potential[index][0] <= right),
    ),
  );
  return [low, top - low > 1e-9 * (high - low) ? top : high];
}

function valueAxis(picture: Picture, values: Range): ChartAxis {
  const label = valueLabel(picture);
  if (picture.quantity === "phase") return { label, range: [-1.1 * Math.PI, 1.1 * Math.PI], ticks: PHASE_TICKS };
  const { from, to, log } = scaleOf(picture, values);
  if (picture.range) return { label, log, range: [from, to] };
  if (log) return { label, log, range: [from, to * (to / from) ** (1 / 20)] };
  if (picture.log) return { label, range: [from, to + (to - from) / 20] };
  const [low, high] = isSigned(picture) ? [Math.min(values[0], 0), Math.max(values[1], 0)] : [from, to];
  return { label, ...(high > low && { range: withMargins([low, high]) }) };
}

const withMargins = ([low, high]: Range): Range => [low - (high - low) / 40, high + (high - low) / 20];

const isFlat = ([low, high]: Range): boolean => !(high - low > 1e-12 * Math.abs(high));

/** Each state rests on its energy, in the potential. */
function onLevels(
  picture: Picture,
  curves: readonly Curve[],
  energies: readonly number[],
  areas: Backdrop["areas"],
  values: Range,
): Pick<LineChart, "series" | "y" | "backdrop"> {
  const { result, fields, snapshots } = picture;
  const [lowest, highest] = extent(snapshots.map((snapshot) => energies[snapshot]));
  const [floor] = union([[lowest, lowest], ...areas.map((points) => finiteExtent(points.map(([, value]) => value)))]);
  const spacing = (highest - lowest) / (snapshots.length - 1);
  const gap = Math.max(spacing, (lowest - floor) / 20) || 1;
  const scale = ((isSigned(picture) ? 0.45 : 0.85) * gap) / (Math.max(-values[0], values[1]) || 1);
  const series = curves.map(({ field, snapshot, points }) => ({
    name: joined(momentOf(result, snapshot), fields.length > 1 && labelOf(result, field)),
    points: points.map(([at, value]): ChartPoint => [at, energies[snapshot] + scale * value]),
    colour: SERIES_COLOURS[snapshot % SERIES_COLOURS.length],
    // A state is drawn over the next, which would be hidden if their levels coincide.
    dashed: fields.length > 1 ? field !== fields[0] : energies[snapshot + 1] - energies[snapshot] < gap / 20,
  }));
  const bottom = Math.max(Math.min(floor, lowest + scale * values[0]), lowest - snapshots.length * gap);
  return {
    series: series.toReversed(),
    y: { label: labelOf(result, "energy"), range: withMargins([bottom, highest + gap]) },
    backdrop: { areas },
  };
}

export function drawCurves(
  picture: Picture,
  sampler: Sampler,
  snapshots: readonly number[],
  { curvePoints }: { curvePoints: number },
): Drawing {
  const { result, fields, quantity, view } = picture;
  const { shown } = scaleOf(picture, [0, 1]);
  const pointsOf = (line: Samples): ChartPoint[] =>
    line.parts === 2 ? phaseCurve(line, curvePoints) : outline(line.axes[0].coordinates, line.values, curvePoints);
  let across!: Span;
  const curves = fields.flatMap((field) =>
    snapshots.map((snapshot) => {
      const line = sampler.sample(field, snapshot, view);
      [across] = line.axes;
      return { field, snapshot, points: pointsOf(line) };
    }),
  );
  // One that moves is drawn at the first and the last time.
  const moments = [snapshots[0], snapshots[snapshots.length - 1]];
  const areasOf = (names: readonly string[]): ChartPoint[][] => {
    const lines = picture.showsPotential
      ? names.flatMap((name) => moments.flatMap((at) => sampler.potential(name, at, view) ?? []))
      : [];
    return [...new Map(lines.map(pointsOf).map((points) => [String(points), points])).values()];
  };
  const areas = areasOf(fields);
  const x = { label: across.label, range: [across.from, across.to] as const };

  function figure({ values, potential }: Drawing["extents"], { title, stretch }: Style): Figure {
    const sized = (width: number, height: number) => [width * stretch[0], height * stretch[1]] as const;
    const subtitle = joined(
      snapshots.length === 1 && momentOf(result, snapshots[0], picture.isFrame),
      placeOf(picture, view),
      ...caveatsOf(picture),
    );
    const common = { title, subtitle, x, markers: false };
    if (
      result.energies &&
      snapshots.length > 1 &&
      !picture.log &&
      !picture.range &&
      !["phase", "spectrum"].includes(quantity)
    ) {
      const note = joined(`${valueLabel(picture)}, on each state's level`, subtitle);
      return lineFigure({
        ...common,
        subtitle: note,
        ...onLevels(picture, curves, result.energies, areas, values),
        size: sized(480, 380),
      });
    }
    const y = valueAxis(picture, values);
    const [low, high] = potential;
    const ownAxis = {
      label: labelOf(result, "potential", "potential V"),
      range: withMargins([low, high + (high - low) / 10]),
    };
    const backdropOf = (areas: Backdrop["areas"]): Backdrop | undefined =>
      isFlat(potential) || areas.length === 0 ? undefined : { areas, y: ownAxis };
    const onScale = (points: readonly ChartPoint[]): ChartPoint[] => points.map(([at, value]) => [at, shown(value)]);
    if (snapshots.length === 1) {
      const series = curves.map(({ field, points }) => ({ name: labelOf(result, field), points: onScale(points) }));
      return lineFigure({ ...common, y, series, backdrop: backdropOf(areas), size: sized(520, 300) });
    }
    const colours = rampOf(picture, snapshots.length);
    const legendTitle = result.isGroundState ? "state" : labelOf(result, "t");
    const chartOf = (name: string): LineChart => ({
      ...common,
      y,
      legendTitle,
      backdrop: backdropOf(areasOf([name])),
      series: curves
        .filter(({ field }) => field === name)
        .map(({ snapshot, points }, index) => ({
          name: timeText(result, snapshot),
          points: onScale(points),
          colour: colours[index],
        })),
    });
    if (fields.length === 1) return lineFigure({ ...chartOf(fields[0]), size: sized(520, 300) });
    const panels = fields.map((name, index) => ({
      ...lineFigure({ ...chartOf(name), title: labelOf(result, name), subtitle: "", size: sized(520, 215) }),
      ...(index > 0 && { legends: [] }),
    }));
    return { ...arrange(panels, "y", STACK_GAP), ...heading(title, subtitle) };
  }

  const inView = ({ points }: Curve): number[] =>
    points.filter(([at]) => at >= across.from && at <= across.to).map(([, value]) => value);
  return {
    extents: {
      values: union(curves.map((curve) => finiteExtent(inView(curve)))),
      potential: union(areas.map((area) => telling(area, curves))),
    },
    figure,
  };
}
