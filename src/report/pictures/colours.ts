import { encode } from "fast-png";
import { scheme } from "vega";
import { linearTicks } from "../charts/figure.js";
import { extent } from "../charts/lines.js";
import type { ColourBar } from "../charts/maps.js";
import { logTicks, PHASE_TICKS, rootTicks } from "../charts/ticks.js";
import { schemeOf } from "./colour-maps.js";
import { type Raster, spread } from "./raster.js";
import type { Picture } from "./request.js";
import type { Scale } from "./scale.js";

const LEVELS = 256;
/** Below this share of the largest modulus the phase fades to white: it means little where there is no field. */
const FULL_COLOUR_FROM = 0.25;
const BAR_LENGTH = 300;
const INK_SAMPLES = 997;

type Colour = readonly number[];

function paletteOf(colormap: string): Colour[] {
  const { name = "", isReversed } = schemeOf(colormap) ?? {};
  const colourAt = scheme(name) as (position: number) => string;
  const palette = Array.from({ length: LEVELS }, (_, level) =>
    (colourAt(level / (LEVELS - 1)).match(/\d+/g) ?? []).map(Number),
  );
  return isReversed ? palette.reverse() : palette;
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
  /** For lines that must show over most of the images. */
  ink: string;
  bar: Omit<ColourBar, "label">;
}

const barImage = (palette: Colour[]): string => toImage(1, LEVELS, palette, (level) => [level]);

function colourPhases(rasters: readonly Raster[], palette: Colour[]): Colouring {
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
  return {
    images,
    ink: "black",
    bar: { image: barImage(palette), range: [-Math.PI, Math.PI], log: false, ticks: PHASE_TICKS },
  };
}

export function colour(picture: Picture, scale: Scale, rasters: readonly Raster[]): Colouring {
  if (picture.quantity === "phase") return colourPhases(rasters, paletteOf(picture.colormap ?? "cyclic"));
  const { from, to, log, exponent, shown } = scale;
  const palette = paletteOf(picture.colormap ?? scale.colormap);
  const position = (value: number): number =>
    log ? Math.log(value / from) / Math.log(to / from) : Math.max(0, (value - from) / (to - from)) ** exponent;
  const images = rasters.map(({ width, height, values }) =>
    toImage(width, height, palette, (point) => [levelOf(position(shown(values[point])))]),
  );
  const ticks = log
    ? logTicks([from, to])
    : exponent < 1
      ? rootTicks(to, exponent)
      : linearTicks([from, to], BAR_LENGTH);
  const lightness = rasters.flatMap(({ values }) =>
    spread(values.length, INK_SAMPLES).map((point) => {
      const [red, green, blue] = palette[levelOf(position(shown(values[point])))];
      return 0.3 * red + 0.59 * green + 0.11 * blue;
    }),
  );
  const ink = lightness.filter((value) => value < LEVELS / 2).length > lightness.length / 2 ? "white" : "black";
  return { images, ink, bar: { image: barImage(palette), range: [from, to], log, exponent, ticks } };
}

/** For curves in order of time. By default the palest end of the map is left out, which would not show on white. */
export function rampOf({ colormap }: Picture, count: number): string[] {
  const palette = paletteOf(colormap ?? "viridis");
  const reach = colormap ? 1 : 0.88;
  return Array.from({ length: count }, (_, index) => `rgb(${palette[levelOf((reach * index) / (count - 1))]})`);
}
