import type { Mark, Scale } from "vega";
import { axis, type Figure, frame, heading, linearTicks, plainText } from "./figure.js";
import type { Ticks } from "./ticks.js";

interface PanelAxis {
  label: string;
  from: number;
  to: number;
}

interface Panel {
  caption: string;
  across: PanelAxis;
  up: PanelAxis;
  width: number;
  height: number;
  /** A data URL. */
  image: string;
}

export interface ColourBar {
  label: string;
  image: string;
  range: readonly [number, number];
  log: boolean;
  ticks: Ticks;
}

export interface MapChart {
  title: string;
  subtitle: string;
  panels: readonly Panel[];
  bar: ColourBar;
}

const PANELS_PER_ROW = 3;
const COLUMN_GAP = 80;
const ROW_GAP = 80;
const BAR_GAP = 18;
const BAR_WIDTH = 14;
const SHORTEST_BAR = 160;

function box(
  x: number,
  y: number,
  width: number,
  height: number,
  image: string,
): { type: "group"; encode: Mark["encode"]; marks: Mark[] } {
  const size = { width: { value: width }, height: { value: height } };
  const picture: Mark = {
    type: "image",
    encode: { update: { ...size, url: { value: image }, aspect: { value: false } } },
  };
  return {
    type: "group",
    encode: { update: { ...size, x: { value: x }, y: { value: y } } },
    marks: [picture, frame(width, height)],
  };
}

const scaleOf = (name: string, domain: readonly number[], range: number[], log = false): Scale =>
  ({ name, type: log ? "log" : "linear", domain, range, zero: false }) as Scale;

function panelMark({ caption, across, up, width, height, image }: Panel, x: number, y: number): Mark {
  const [xDomain, yDomain] = [across, up].map(({ from, to }) => [from, to]);
  return {
    ...box(x, y, width, height, image),
    ...(caption && { title: { text: plainText(caption), fontSize: 13, offset: 5 } }),
    scales: [scaleOf("x", xDomain, [0, width]), scaleOf("y", yDomain, [height, 0])],
    axes: [
      axis("x", "bottom", across.label, linearTicks(xDomain, width)),
      axis("y", "left", up.label, linearTicks(yDomain, height)),
    ],
  };
}

/** Images with axes, in rows, and one colour bar at their right. */
export function mapFigure({ title, subtitle, panels, bar }: MapChart): Figure {
  const marks: Mark[] = [];
  let [width, top] = [0, 0];
  for (let first = 0; first < panels.length; first += PANELS_PER_ROW) {
    const row = panels.slice(first, first + PANELS_PER_ROW);
    const bottom = top + Math.max(...row.map(({ height }) => height));
    let left = 0;
    for (const panel of row) {
      marks.push(panelMark(panel, left, bottom - panel.height));
      left += panel.width + COLUMN_GAP;
    }
    width = Math.max(width, left - COLUMN_GAP);
    top = bottom + ROW_GAP;
  }
  const height = top - ROW_GAP;
  const barHeight = Math.max(SHORTEST_BAR, ...panels.map((panel) => panel.height));
  marks.push({
    ...box(width + BAR_GAP, (height - barHeight) / 2, BAR_WIDTH, barHeight, bar.image),
    scales: [scaleOf("value", bar.range, [barHeight, 0], bar.log)],
    axes: [{ ...axis("value", "right", bar.label, bar.ticks), titleAngle: -90, titleBaseline: "top" }],
  });
  return { width, height, ...heading(title, subtitle), marks };
}
