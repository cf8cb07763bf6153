// Brings a figure to a given size in pixels.
import { type Figure, renderSvg } from "./figure.js";

export type Size = readonly [width: number, height: number];

/** A figure whose panels are stretched by two factors. */
export type Stretchable = (stretch: Size) => Figure;

const LEAST_STRETCH = 0.3;
const ROOT_SIZE = / width="([\d.]+)" height="([\d.]+)"/;

export function sizeOf(svg: string): Size {
  const [, width, height] = ROOT_SIZE.exec(svg) ?? [];
  return [Number(width), Number(height)];
}

/** The drawing keeps its shape, and is centred. */
export const resized = (svg: string, [width, height]: Size): string =>
  svg.replace(ROOT_SIZE, ` width="${width}" height="${height}"`);

/** The stretch that gives a figure the shape of `size` at its own area, so that the text keeps its share. */
export async function stretchFor(draw: Stretchable, size: Size): Promise<Size> {
  const figure = draw([1, 1]);
  const outer = sizeOf(await renderSvg(figure));
  const zoom = Math.sqrt((size[0] * size[1]) / (outer[0] * outer[1]));
  const [wider, higher] = [figure.width, figure.height].map((inner, axis) =>
    Math.max(LEAST_STRETCH, 1 + (size[axis] / zoom - outer[axis]) / Number(inner)),
  );
  return [wider, higher];
}
