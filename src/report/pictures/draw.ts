import type { Figure } from "../charts/figure.js";
import { type ChartPoint, extent, type LineChart, lineFigure, outline } from "../charts/lines.js";
import { mapFigure } from "../charts/maps.js";
import { PHASE_TICKS, typeset } from "../charts/ticks.js";
import { colour, LOG_DEPTH } from "./colours.js";
import { nearestIndex, pixelCentre, type Raster, resampleRows, type Samples, toRaster } from "./raster.js";
import { componentsOf, holdsGroundState, type Picture } from "./request.js";
import { type Cut, centreOf, sampleSpace } from "./sample.js";
import { createSpectrum } from "./spectrum.js";

/** How finely to draw. These bound the time and memory that a picture takes, whatever the size of the result. */
export interface Detail {
  /** Per unit of the figure. */
  pixels: number;
  /** The most points read along each axis of a plane, and along a line. */
  planePoints: number;
  linePoints: number;
  /** The most points in a curve. */
  curvePoints: number;
}

interface Plane {
  caption: string;
  size: readonly [width: number, height: number];
  raster: Raster;
}

const SIDE = { alone: 420, inRow: 280 };
/** Beyond this ratio of its sides, a box is not drawn to scale. */
const MOST_OBLONG = 4;
/** Below this share of the largest modulus, a curve of the phase would show only rounding. */
const PHASE_FROM = 1e-4;
const SYMBOLS = new Map([
  ["long_wave", "L"],
  ["poisson_potential", "Φ"],
]);

function labelOf({ quantity, fields, complex, result }: Picture): string {
  const symbol = fields.length > 1 ? "u" : (SYMBOLS.get(fields[0]) ?? fields[0]);
  if (quantity === "phase") return `phase arg ${symbol}`;
  if (quantity === "density")
    return complex ? `density |${symbol}|²` : `${fields[0].replace("_", " ").replace("poisson", "Poisson")} ${symbol}`;
  return `${result.axes.length === 3 ? "projected " : ""}spectrum |${symbol}(k)|²`;
}

function momentOf({ result }: Picture, snapshot: number): string {
  return holdsGroundState(result) ? "ground state" : `t = ${typeset(result.times[snapshot], 6)}`;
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

/** Draws one quantity of a result, at any of its snapshots. */
export class Painter {
  private readonly spectrum: ReturnType<typeof createSpectrum> | undefined;
  private readonly most: number;

  constructor(
    private readonly picture: Picture,
    private readonly detail: Detail,
    private readonly title: string,
  ) {
    this.most = picture.result.axes.length === 1 ? detail.linePoints : detail.planePoints;
    this.spectrum = picture.quantity === "spectrum" ? createSpectrum(picture, this.most) : undefined;
  }

  /** A figure for each snapshot, made as it is asked for. Curves share one range, so that the axes stand still. */
  *figures(snapshots: readonly number[]): Generator<Figure> {
    if (this.picture.result.axes.length > 1) {
      for (const snapshot of snapshots) yield this.maps(this.planes(snapshot), momentOf(this.picture, snapshot));
      return;
    }
    const charts = snapshots.map((snapshot) => this.curves(snapshot));
    const y = this.valueAxis(
      charts.flatMap(({ series }) =>
        series.flatMap(({ points }) => extent(points.map(([, value]) => value)).filter(Number.isFinite)),
      ),
    );
    for (const chart of charts) yield lineFigure({ ...chart, y });
  }

  /** A 1D result as a map. Each row shows the nearest snapshot, since blending two would draw a state that never was. */
  overTime(): Figure {
    const { fields, result } = this.picture;
    const { times } = result;
    const size = fields.length > 1 ? ([SIDE.inRow, SIDE.inRow] as const) : ([480, 340] as const);
    const [width, height] = size.map((length) => Math.round(length * this.detail.pixels));
    const up = { label: "t", from: times[0], to: times[times.length - 1] };
    const snapshots = Array.from({ length: height }, (_, row) => nearestIndex(times, pixelCentre(up, row, height)));
    const planes = fields.map((field) => {
      const { axes, parts } = this.sample(field, 0);
      const values = new Float64Array(width * height * parts);
      let line: Float64Array = values;
      for (const [row, snapshot] of snapshots.entries()) {
        if (snapshot !== snapshots[row - 1]) line = resampleRows(this.sample(field, snapshot), width);
        values.set(line, row * width * parts);
      }
      return { caption: fields.length > 1 ? field : "", size, raster: { across: axes[0], up, width, height, values } };
    });
    return this.maps(planes, "");
  }

  private sample(field: string, snapshot: number, cut?: Cut): Samples {
    return this.spectrum?.(field, snapshot, cut?.axis) ?? sampleSpace(this.picture, field, snapshot, this.most, cut);
  }

  private curves(snapshot: number): Omit<LineChart, "y"> {
    const { fields, quantity } = this.picture;
    const { curvePoints } = this.detail;
    const lines = fields.map((field) => this.sample(field, snapshot));
    const series = lines.map((line, index) => ({
      name: fields[index],
      points:
        quantity === "phase"
          ? phaseCurve(line, curvePoints)
          : outline(line.axes[0].coordinates, line.values, curvePoints),
    }));
    const [{ label, from, to }] = lines[0].axes;
    const subtitle = momentOf(this.picture, snapshot);
    return { title: this.title, subtitle, x: { label, range: [from, to] }, series, markers: false, size: [520, 300] };
  }

  private valueAxis(values: readonly number[]): LineChart["y"] {
    const { quantity, complex, log } = this.picture;
    const label = labelOf(this.picture);
    if (quantity === "phase") return { label, range: [-1.1 * Math.PI, 1.1 * Math.PI], ticks: PHASE_TICKS };
    const [low, high] = extent(values);
    if (!(high > 0) && (log || !(low < 0))) return { label, log };
    if (log) return { label, log, range: [Math.max(low / 3, LOG_DEPTH * high), 3 * high] };
    const [from, to] = [complex ? 0 : Math.min(low, 0), Math.max(high, 0)];
    return { label, range: [from - (to - from) / 40, to + (to - from) / 20] };
  }

  /** In 2D the one plane. In 3D those asked for, or else xy, xz and yz. */
  private cuts(snapshot: number): { caption: string; cut?: Cut }[] {
    const { result, slice, fields, complex } = this.picture;
    if (result.axes.length === 2) return [{ caption: "" }];
    const normals = [2, 1, 0];
    if (this.spectrum)
      return normals.map((axis) => ({ caption: `over all k${result.axes[axis].name}`, cut: { axis, index: 0 } }));
    const asked = normals.filter((axis) => slice[result.axes[axis].name] !== undefined);
    const centre = asked.length > 0 ? [] : centreOf(result, complex ? fields : componentsOf(result), snapshot);
    return (asked.length > 0 ? asked : normals).map((axis) => {
      const { name, coordinates } = result.axes[axis];
      const index = centre[axis] ?? nearestIndex(coordinates, slice[name] ?? 0);
      // A point that is zero but for rounding is shown as zero.
      const position = Math.abs(coordinates[index]) < 1e-9 * (coordinates[1] - coordinates[0]) ? 0 : coordinates[index];
      return { caption: `${name} = ${typeset(position, 4)}`, cut: { axis, index } };
    });
  }

  private planes(snapshot: number): Plane[] {
    const { fields } = this.picture;
    const cuts = this.cuts(snapshot);
    const side = fields.length * cuts.length > 1 ? SIDE.inRow : SIDE.alone;
    return fields.flatMap((field) => {
      const sampled = cuts.map(({ cut }) => this.sample(field, snapshot, cut));
      const longest = Math.max(...sampled.flatMap(({ axes }) => axes.map(({ from, to }) => to - from)));
      return sampled.map((samples, index) => {
        const [width, height] = samples.axes.map(
          ({ from, to }) => side * Math.max((to - from) / longest, 1 / MOST_OBLONG),
        );
        const raster = toRaster(
          samples,
          Math.round(width * this.detail.pixels),
          Math.round(height * this.detail.pixels),
        );
        const caption = [fields.length > 1 ? field : "", cuts[index].caption].filter(Boolean).join(",  ");
        return { caption, size: [width, height] as const, raster };
      });
    });
  }

  private maps(planes: readonly Plane[], subtitle: string): Figure {
    const { images, bar } = colour(
      this.picture,
      planes.map(({ raster }) => raster),
    );
    const panels = planes.map(({ caption, size: [width, height], raster: { across, up } }, index) => ({
      caption,
      across,
      up,
      width,
      height,
      image: images[index],
    }));
    return mapFigure({
      title: this.title,
      subtitle,
      panels,
      panelsPerRow: 3,
      bar: { ...bar, label: labelOf(this.picture) },
    });
  }
}
