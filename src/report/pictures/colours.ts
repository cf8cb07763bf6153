import { encode } from "fast-png";
import { scheme } from "vega";
import { linearTicks } from "../charts/figure.js";
import { extent } from "../charts/lines.js";
import type { ColourBar } from "../charts/maps.js";
import { logTicks, PHASE_TICKS } from "../charts/ticks.js";
import type { Raster } from "./raster.js";
import type { Picture } from "./request.js";

const LEVELS = 256;
/** A logarithmic scale reaches this far below the largest value. */
export const LOG_DEPTH = 1e-12;
/** Below this share of the largest modulus the phase fades to white: it means little where there is no field. */
const FULL_COLOUR_FROM = 0.25;
const BAR_LENGTH = 300;

type Colour = readonly number[];

function paletteOf(name: string): Colour[] {
  const colourAt = scheme(name) as (position: number) => string;
  return Array.from({ length: LEVELS }, (_, level) => (colourAt(level / (LEVELS - 1)).match(/\d+/g) ?? []).map(Number));
}

const levelOf = (position: number): number => Math.round((LEVELS - 1) * Math.min(Math.max(position, 0), 1)) || 0;

/** A PNG as a data URL. `paint` gives the bytes of a point, whose rows count from the bottom. */
function toImage(
  width: number,
  height: number,
  palette: Colour[] | undefined,
  paint: (point: number) => Colour,
): string {
  const channels = palette ? 1 : 3;
  const data = new Uint8Array(width * height * channels);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const bytes = paint((height - 1 - row) * width + column);
      for (let channel = 0; channel < channels; channel++)
        data[(row * width + column) * channels + channel] = bytes[channel];
    }
  }
  const png = encode({ width, height, data, channels, palette: palette as number[][] | undefined });
  return `data:image/png;base64,${Buffer.from(png).toString("base64")}`;
}

export interface Colouring {
  images: string[];
  bar: Omit<ColourBar, "label">;
}

const barImage = (palette: Colour[]): string => toImage(1, LEVELS, palette, (level) => [level]);

function colourPhases(rasters: readonly Raster[]): Colouring {
  const palette = paletteOf("rainbow");
  const images = rasters.map(({ width, height, values }) => {
    const modulus = new Float64Array(width * height).map((_, point) =>
      Math.hypot(values[2 * point], values[2 * point + 1]),
    );
    const full = FULL_COLOUR_FROM * extent(modulus)[1];
    return toImage(width, height, undefined, (point) => {
      const hue = palette[levelOf(0.5 + Math.atan2(values[2 * point + 1], values[2 * point]) / (2 * Math.PI))];
      const strength = Math.min(1, modulus[point] / full) || 0;
      return hue.map((channel) => Math.round(255 + strength * (channel - 255)));
    });
  });
  return { images, bar: { image: barImage(palette), range: [-Math.PI, Math.PI], log: false, ticks: PHASE_TICKS } };
}

function scaleOf(
  { quantity, complex, log }: Picture,
  [low, high]: readonly number[],
): [scheme: string, from: number, to: number] {
  const top = high > 0 ? Math.min(high, Number.MAX_VALUE) : 1;
  if (log)
    return [quantity === "spectrum" ? "viridis" : "inferno", Math.min(Math.max(low, LOG_DEPTH * top), top / 10), top];
  if (quantity === "spectrum") return ["viridis", 0, top];
  if (complex) return ["inferno", 0, top];
  // A field that falls from zero or crosses it gets a scale that is white there. A ripple does not count.
  const size = Math.max(-low, high) || 1;
  if ((low < -size / 20 && high > -size / 20) || !(high > low)) return ["blueorange", -size, size];
  return ["viridis", low, high];
}

/** All rasters share one scale. */
export function colour(picture: Picture, rasters: readonly Raster[]): Colouring {
  if (picture.quantity === "phase") return colourPhases(rasters);
  const { log } = picture;
  const [name, from, to] = scaleOf(picture, extent(rasters.flatMap(({ values }) => extent(values))));
  const palette = paletteOf(name);
  const position = (value: number): number =>
    log ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);
  const images = rasters.map(({ width, height, values }) =>
    toImage(width, height, palette, (point) => [levelOf(position(values[point]))]),
  );
  const ticks = log ? logTicks([from, to]) : linearTicks([from, to], BAR_LENGTH);
  return { images, bar: { image: barImage(palette), range: [from, to], log, ticks } };
}
