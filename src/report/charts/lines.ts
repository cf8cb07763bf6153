import type { Mark, Scale } from "vega";
import { axis, type Figure, frame, heading, linearTicks, plainText, SERIES_COLOURS } from "./figure.js";
import { labelled, logTicks, type Ticks } from "./ticks.js";

export type ChartPoint = readonly [x: number, y: number];

interface ChartAxis {
  label: string;
  log?: boolean;
  /** By default that of the points, with a margin. */
  range?: readonly [number, number];
  ticks?: Ticks;
}

interface ChartSeries {
  name: string;
  /** A point that the axes cannot show, such as NaN or 0 on a log axis, breaks the line. */
  points: readonly ChartPoint[];
  dashed?: boolean;
}

export interface LineChart {
  title: string;
  subtitle?: string;
  x: ChartAxis;
  y: ChartAxis;
  series: readonly ChartSeries[];
  /** Whether to mark each point. By default, those of short solid series. */
  markers?: boolean;
  size?: readonly [width: number, height: number];
}

const MARGIN = 0.05;
const MOST_MARKERS = 30;
const MOST_OWN_TICKS = 8;
const SHAPES = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross"];

const showable = (value: number, { log }: ChartAxis): boolean => Number.isFinite(value) && (!log || value > 0);

export function extent(values: ArrayLike<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** A range with a margin, which stays open even if the values are all equal to rounding. */
function rangeAround(values: ArrayLike<number>, log = false): [number, number] {
  const ends = extent(values);
  if (ends[0] > ends[1]) return log ? [0.1, 10] : [0, 1];
  const [low, high] = log ? ends.map(Math.log10) : ends;
  const flat = high - low <= 1e-9 * (log ? 1 : Math.abs(high));
  const margin = flat ? (log ? 1 : Math.abs(high) / 10 || 1) : MARGIN * (high - low);
  return log ? [10 ** (low - margin), 10 ** (high + margin)] : [low - margin, high + margin];
}

function ticksFor({ ticks, log }: ChartAxis, domain: readonly number[], length: number, values: number[]): Ticks {
  const whole = values.length > 0 && values.every(Number.isInteger);
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  // Counts of threads or intervals read best at their own values.
  if (!ticks && log && whole && distinct.length <= MOST_OWN_TICKS) return labelled(distinct);
  return ticks ?? (log ? logTicks(domain) : linearTicks(domain, length, whole));
}

export function lineFigure({ title, subtitle, x, y, series, markers, size = [480, 320] }: LineChart): Figure {
  const [width, height] = size;
  const rows = series.flatMap(({ points, dashed }, index) =>
    points.map((point) => {
      const shown = showable(point[0], x) && showable(point[1], y);
      const marked = shown && (markers ?? (!dashed && points.length <= MOST_MARKERS));
      return { x: point[0], y: point[1], series: index, shown, marked };
    }),
  );
  const [xs, ys] = (["x", "y"] as const).map((name) => rows.filter(({ shown }) => shown).map((row) => row[name]));
  const [xDomain, yDomain] = [x.range ?? rangeAround(xs, x.log), y.range ?? rangeAround(ys, y.log)];
  const position = (name: string, { log }: ChartAxis, domain: readonly number[], range: number[]): Scale =>
    ({ name, type: log ? "log" : "linear", domain, range, zero: false }) as Scale;
  const bySeries = (name: string, pick: (one: ChartSeries, index: number) => unknown): Scale =>
    ({ name, type: "ordinal", domain: series.map((_, index) => index), range: series.map(pick) }) as Scale;
  const place = { x: { scale: "x", field: "x" }, y: { scale: "y", field: "y" } };
  const styled = (name: string): { scale: string; field: string } => ({ scale: name, field: "series" });
  const line = { ...place, stroke: styled("colour"), strokeDash: styled("dash"), strokeWidth: { value: 1.7 } };
  const lines: Mark = {
    type: "group",
    clip: true,
    from: { facet: { name: "one", data: "rows", groupby: "series" } },
    encode: { update: { width: { value: width }, height: { value: height } } },
    marks: [
      {
        type: "line",
        from: { data: "one" },
        encode: { update: { ...line, strokeJoin: { value: "round" }, defined: { field: "shown" } } },
      },
    ],
  };
  const marker = { ...place, fill: styled("colour"), shape: styled("shape"), size: { value: 50 } };
  const key = {
    stroke: "colour",
    strokeDash: "dash",
    symbolType: "stroke",
    symbolSize: 500,
    symbolStrokeWidth: 2,
    clipHeight: 14,
    encode: { labels: { update: { text: { scale: "name", field: "value" } } } },
  };
  return {
    width,
    height,
    ...heading(title, subtitle),
    data: [
      { name: "rows", values: rows },
      { name: "marked", values: rows.filter(({ marked }) => marked).map((row) => ({ ...row })) },
    ],
    scales: [
      position("x", x, xDomain, [0, width]),
      position("y", y, yDomain, [height, 0]),
      bySeries("name", ({ name }) => plainText(name)),
      bySeries("colour", (_, index) => SERIES_COLOURS[index % SERIES_COLOURS.length]),
      bySeries("shape", (_, index) => SHAPES[index % SHAPES.length]),
      bySeries("dash", ({ dashed }, index) => (dashed ? [6, 4] : index < SERIES_COLOURS.length ? [1, 0] : [2, 2])),
    ],
    axes: [
      { ...axis("x", "bottom", x.label, ticksFor(x, xDomain, width, xs)), grid: true },
      { ...axis("y", "left", y.label, ticksFor(y, yDomain, 1.3 * height, [])), grid: true },
    ],
    legends: series.length > 1 ? [key] : [],
    marks: [lines, { type: "symbol", from: { data: "marked" }, encode: { update: marker } }, frame(width, height)],
  };
}

/** At most about `most` points of a long curve, which keep its peaks: the lowest and highest of each stretch. */
export function outline(x: ArrayLike<number>, y: ArrayLike<number>, most: number): ChartPoint[] {
  const stretch = x.length <= most ? 1 : Math.ceil((2 * x.length) / most);
  const points: ChartPoint[] = [];
  for (let first = 0; first < x.length; first += stretch) {
    let [lowest, highest] = [first, first];
    for (let index = first + 1; index < Math.min(first + stretch, x.length); index++) {
      if (y[index] < y[lowest]) lowest = index;
      if (y[index] > y[highest]) highest = index;
    }
    for (const index of new Set([Math.min(lowest, highest), Math.max(lowest, highest)]))
      points.push([x[index], y[index]]);
  }
  return points;
}
