import type { Legend, Mark, Scale } from "vega";
import {
  axis,
  type Figure,
  frame,
  heading,
  linearTicks,
  plainText,
  READ_UPWARDS,
  SERIES_COLOURS,
  ticksAcross,
} from "./figure.js";
import { labelled, logTicks, type Ticks } from "./ticks.js";

export type ChartPoint = readonly [x: number, y: number];

export interface ChartAxis {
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
  /** By default the next of the palette. */
  colour?: string;
  /** For each point, the half-length of its error bar. */
  errors?: readonly number[];
}

/** Shaded areas behind the curves, such as a potential. */
export interface Backdrop {
  areas: readonly (readonly ChartPoint[])[];
  /** An axis of its own, at the right. */
  y?: { label: string; range: readonly [number, number] };
}

export interface LineChart {
  title: string;
  subtitle?: string;
  x: ChartAxis;
  y: ChartAxis;
  series: readonly ChartSeries[];
  /** Whether to mark each point. By default, those of short solid series. */
  markers?: boolean;
  /** Points to put a ring around. */
  flagged?: { name: string; points: readonly ChartPoint[] };
  backdrop?: Backdrop;
  legendTitle?: string;
  size?: readonly [width: number, height: number];
}

const MARGIN = 0.05;
const MOST_MARKERS = 30;
const MOST_OWN_TICKS = 8;
const SHAPES = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross"];
const RING = { stroke: "#c0392b", size: 220, strokeWidth: 1.3 };
const SHADE = { fill: "#7f7f7f", edge: "#8c8c8c" };
const LEGEND_ROW_HEIGHT = 19;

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

function ticksFor(
  { ticks, log }: ChartAxis,
  domain: readonly number[],
  length: number,
  values: number[],
  linear = linearTicks,
): Ticks {
  const whole = values.length > 0 && values.every(Number.isInteger);
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  // Counts of threads or intervals read best at their own values.
  if (!ticks && log && whole && distinct.length <= MOST_OWN_TICKS) return labelled(distinct);
  return ticks ?? (log ? logTicks(domain) : linear(domain, length, whole));
}

function backdropMarks({ areas, y }: Backdrop, height: number): Mark[] {
  const place = { x: { scale: "x", field: "0" }, y: { scale: y ? "backdrop" : "y", field: "1" } };
  const area = { ...place, y2: { value: height }, fill: { value: SHADE.fill }, fillOpacity: { value: 0.16 } };
  const edge = { ...place, stroke: { value: SHADE.edge }, strokeWidth: { value: 1 } };
  return areas.flatMap((_, index): Mark[] => [
    { type: "area", from: { data: `area${index}` }, encode: { update: area } },
    { type: "line", from: { data: `area${index}` }, encode: { update: edge } },
  ]);
}

const constants = (values: object): Record<string, { value: never }> =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value: value as never }]));

export function lineFigure(chart: LineChart): Figure {
  const { title, subtitle, x, y, series, markers, flagged, backdrop = { areas: [] }, size = [480, 320] } = chart;
  const [width, height] = size;
  const rows = series.flatMap(({ points, dashed, errors }, index) =>
    points.map((point, place) => {
      const shown = showable(point[0], x) && showable(point[1], y);
      const marked = shown && (markers ?? (!dashed && points.length <= MOST_MARKERS));
      const error = (shown && errors?.[place]) || 0;
      return { x: point[0], y: point[1], series: index, shown, marked, error };
    }),
  );
  const [xs, ys] = (["x", "y"] as const).map((name) => rows.filter(({ shown }) => shown).map((row) => row[name]));
  const errorBars = rows
    .filter(({ error }) => error > 0 && error < Infinity)
    .map((row) => ({ ...row, ends: [row.y - row.error, row.y + row.error] }));
  const reached = ys.concat(errorBars.flatMap(({ ends }) => ends.filter((end) => showable(end, y))));
  const [xDomain, yDomain] = [x.range ?? rangeAround(xs, x.log), y.range ?? rangeAround(reached, y.log)];
  const rings = (flagged?.points ?? []).filter((point) => showable(point[0], x) && showable(point[1], y));
  // Renderers drop a path that strays very far, and a log axis has no place for 0.
  const [bottom, top] = backdrop.y?.range ?? yDomain;
  const nearby = ([at, value]: ChartPoint): ChartPoint => [
    at,
    Math.min(Math.max(value, 2 * bottom - top), 2 * top - bottom),
  ];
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
    encode: { update: constants({ width, height }) },
    marks: [
      {
        type: "line",
        from: { data: "one" },
        encode: { update: { ...line, strokeJoin: { value: "round" }, defined: { field: "shown" } } },
      },
    ],
  };
  const marker = { ...place, fill: styled("colour"), shape: styled("shape"), size: { value: 50 } };
  const errorBar = {
    x: place.x,
    y: { scale: "y", field: "low" },
    y2: { scale: "y", field: "high" },
    stroke: styled("colour"),
  };
  const key: Legend = {
    title: chart.legendTitle && plainText(chart.legendTitle),
    columns: Math.ceil((series.length * LEGEND_ROW_HEIGHT) / height),
    stroke: "colour",
    strokeDash: "dash",
    symbolType: "stroke",
    symbolSize: 500,
    symbolStrokeWidth: 2,
    clipHeight: 14,
    encode: { labels: { update: { text: { scale: "name", field: "value" } } } },
  };
  const ringKey: Legend = {
    fill: "flag",
    encode: { symbols: { update: constants({ ...RING, fill: "transparent" }) } },
  };
  return {
    width,
    height,
    ...heading(title, subtitle),
    data: [
      { name: "rows", values: rows },
      { name: "marked", values: rows.filter(({ marked }) => marked).map((row) => ({ ...row })) },
      {
        name: "errors",
        values: errorBars.map(({ ends, ...row }) => ({
          ...row,
          low: Math.max(ends[0], yDomain[0]),
          high: Math.min(ends[1], yDomain[1]),
        })),
      },
      { name: "rings", values: rings.map(([x, y]) => ({ x, y })) },
      ...backdrop.areas.map((points, index) => ({
        name: `area${index}`,
        values: points.filter(([, value]) => !Number.isNaN(value)).map(nearby),
      })),
    ],
    scales: [
      position("x", x, xDomain, [0, width]),
      position("y", y, yDomain, [height, 0]),
      position("backdrop", { label: "" }, [bottom, top], [height, 0]),
      { name: "flag", type: "ordinal", domain: [plainText(flagged?.name ?? "")], range: [RING.stroke] },
      bySeries("name", ({ name }) => plainText(name)),
      bySeries("colour", ({ colour }, index) => colour ?? SERIES_COLOURS[index % SERIES_COLOURS.length]),
      bySeries("shape", (_, index) => SHAPES[index % SHAPES.length]),
      bySeries("dash", ({ dashed, colour }, index) =>
        dashed ? [6, 4] : colour || index < SERIES_COLOURS.length ? [1, 0] : [2, 2],
      ),
    ],
    axes: [
      { ...axis("x", "bottom", x.label, ticksFor(x, xDomain, width, xs, ticksAcross)), grid: true },
      { ...axis("y", "left", y.label, ticksFor(y, yDomain, 1.3 * height, [])), grid: true },
      ...(backdrop.y
        ? [
            {
              ...axis("backdrop", "right", backdrop.y.label, linearTicks([bottom, top], 1.3 * height)),
              ...READ_UPWARDS,
              labelColor: "#666",
              titleColor: "#666",
            },
          ]
        : []),
    ],
    legends: [...(series.length > 1 ? [key] : []), ...(rings.length > 0 ? [ringKey] : [])],
    marks: [
      { type: "group", clip: true, encode: lines.encode, marks: backdropMarks(backdrop, height) },
      lines,
      { type: "rule", from: { data: "errors" }, encode: { update: errorBar } },
      { type: "symbol", from: { data: "marked" }, encode: { update: marker } },
      { type: "symbol", from: { data: "rings" }, encode: { update: { ...place, ...constants(RING) } } },
      frame(width, height),
    ],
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
