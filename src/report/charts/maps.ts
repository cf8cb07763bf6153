import type { Mark, Scale } from "vega";
import { axis, type Figure, frame, heading, linearTicks, plainText, READ_UPWARDS, ticksAcross } from "./figure.js";
import type { Ticks } from "./ticks.js";

interface PanelAxis {
  label: string;
  from: number;
  to: number;
}

/** Values on a lattice whose outer points lie on the panel's edges, row by row from the bottom. */
export interface Contours {
  grid: { width: number; height: number; values: Float64Array };
  levels: readonly number[];
  colour: string;
}

interface Panel {
  caption: string;
  across: PanelAxis;
  up: PanelAxis;
  width: number;
  height: number;
  /** A data URL. */
  image: string;
  contours?: Contours;
}

export interface ColourBar {
  label: string;
  image: string;
  range: readonly [number, number];
  log: boolean;
  exponent?: number;
  ticks: Ticks;
}

export interface MapChart {
  title: string;
  subtitle: string;
  panels: readonly Panel[];
  panelsPerRow: number;
  bar: ColourBar;
}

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
  overlays: Mark[] = [],
): { type: "group"; encode: Mark["encode"]; marks: Mark[] } {
  const size = { width: { value: width }, height: { value: height } };
  const picture: Mark = {
    type: "image",
    encode: { update: { ...size, url: { value: image }, aspect: { value: false } } },
  };
  return {
    type: "group",
    encode: { update: { ...size, x: { value: x }, y: { value: y } } },
    marks: [picture, ...overlays, frame(width, height)],
  };
}

const scaleOf = (
  name: string,
  domain: readonly number[],
  range: number[],
  { log, exponent = 1 }: Partial<ColourBar> = {},
): Scale => ({ name, ...(log ? { type: "log" } : { type: "pow", exponent }), domain, range, zero: false }) as Scale;

/** Vega closes a contour along the border of its lattice, half a cell outside the panel, where it is clipped. */
function contourMark({ grid, levels, colour }: Contours, width: number, height: number): Mark {
  const scale = [width / (grid.width - 1), -height / (grid.height - 1)];
  const translate = [-scale[0] / 2, height - scale[1] / 2];
  const stroke = { stroke: { value: colour }, strokeWidth: { value: 0.8 }, strokeOpacity: { value: 0.6 } };
  return {
    type: "group",
    clip: true,
    encode: { update: { width: { value: width }, height: { value: height } } },
    data: [
      {
        name: "contours",
        values: [{ ...grid }],
        transform: [{ type: "isocontour", thresholds: [...levels], scale, translate }],
      },
    ],
    marks: [
      {
        type: "path",
        from: { data: "contours" },
        encode: { update: stroke },
        transform: [{ type: "geopath", field: "datum.contour" }],
      },
    ],
  } as unknown as Mark;
}

function panelMark({ caption, across, up, width, height, image, contours }: Panel, x: number, y: number): Mark {
  const [xDomain, yDomain] = [across, up].map(({ from, to }) => [from, to]);
  return {
    ...box(x, y, width, height, image, contours && [contourMark(contours, width, height)]),
    ...(caption && { title: { text: plainText(caption), fontSize: 13, offset: 5 } }),
    scales: [scaleOf("x", xDomain, [0, width]), scaleOf("y", yDomain, [height, 0])],
    axes: [
      axis("x", "bottom", across.label, ticksAcross(xDomain, width)),
      axis("y", "left", up.label, linearTicks(yDomain, height)),
    ],
  };
}

/** Images with axes, in rows, and one colour bar at their right. */
export function mapFigure({ title, subtitle, panels, panelsPerRow, bar }: MapChart): Figure {
  const marks: Mark[] = [];
  let [width, top] = [0, 0];
  for (let first = 0; first < panels.length; first += panelsPerRow) {
    const row = panels.slice(first, first + panelsPerRow);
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
    scales: [scaleOf("value", bar.range, [barHeight, 0], bar)],
    axes: [{ ...axis("value", "right", bar.label, bar.ticks), ...READ_UPWARDS }],
  });
  return { width, height, ...heading(title, subtitle), marks };
}
