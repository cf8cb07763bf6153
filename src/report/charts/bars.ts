import { axis, type Figure, frame, heading, linearTicks, plainText, SERIES_COLOURS } from "./figure.js";
import { typeset } from "./ticks.js";

export interface BarChart {
  title: string;
  /** It starts at zero, since a bar is read by its length. */
  x: { label: string };
  /** From top to bottom. A value that the axis cannot show keeps its label, and has no bar. */
  bars: readonly { label: string; value: number }[];
}

const WIDTH = 420;
const ROW_HEIGHT = 26;
/** The share of the axis that the longest bar takes, which leaves room for its number. */
const FILL = 0.82;

export function barFigure({ title, x, bars }: BarChart): Figure {
  const height = ROW_HEIGHT * Math.max(bars.length, 1) + 8;
  const rows = bars
    .map(({ value }, row) => ({ row, value, text: typeset(value, 3) }))
    .filter(({ value }) => Number.isFinite(value) && value >= 0);
  const domain = [0, Math.max(0, ...rows.map(({ value }) => value)) / FILL || 1];
  const order = bars.map((_, row) => row);
  const end = { scale: "x", field: "value" };
  const bar = { x: { value: 0 }, x2: end, y: { scale: "y", field: "row" }, height: { scale: "y", band: 1 } };
  const number = { x: { ...end, offset: 5 }, y: { scale: "y", field: "row", band: 0.5 }, text: { field: "text" } };
  const labels = { update: { text: { scale: "label", field: "value" } } };
  return {
    width: WIDTH,
    height,
    ...heading(title),
    data: [{ name: "rows", values: rows }],
    scales: [
      { name: "x", type: "linear", domain, range: [0, WIDTH] },
      { name: "y", type: "band", domain: order, range: [0, height], padding: 0.3 },
      { name: "label", type: "ordinal", domain: order, range: bars.map(({ label }) => plainText(label)) },
    ],
    axes: [
      { ...axis("x", "bottom", x.label, linearTicks(domain, WIDTH)), grid: true },
      { scale: "y", orient: "left", encode: { labels } },
    ],
    marks: [
      { type: "rect", from: { data: "rows" }, encode: { update: { ...bar, fill: { value: SERIES_COLOURS[0] } } } },
      { type: "text", from: { data: "rows" }, encode: { update: { ...number, baseline: { value: "middle" } } } },
      frame(WIDTH, height),
    ],
  };
}
