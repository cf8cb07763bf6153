import { createRequire } from "node:module";
import type { Size } from "./size.js";

/** The part of gifenc that is used. It has no types of its own. */
interface Gifenc {
  quantize(rgba: Uint8Array, colours: number): number[][];
  nearestColorIndex(palette: number[][], colour: number[]): number;
  GIFEncoder(): {
    writeFrame(
      indices: Uint8Array,
      width: number,
      height: number,
      options: { palette?: number[][]; delay: number },
    ): void;
    finish(): void;
    bytesView(): Uint8Array;
  };
}

const COLOURS = { all: 256, exact: 160 };

const { quantize, nearestColorIndex, GIFEncoder }: Gifenc = createRequire(import.meta.url)("gifenc");

const channelsOf = (pixel: number): number[] => [pixel & 255, (pixel >> 8) & 255, (pixel >> 16) & 255];

/** gifenc tells colours apart by 5 bits each, which turns a dark slope into blotches. So the commonest are kept exactly. */
function indexed(rgba: Uint8Array): { palette: number[][]; indices: Uint8Array } {
  const pixels = new Uint32Array(rgba.buffer, rgba.byteOffset, rgba.length / 4);
  const counts = new Map<number, number>();
  for (let start = 0, end = 1; start < pixels.length; start = end++) {
    while (pixels[end] === pixels[start]) end++;
    counts.set(pixels[start], (counts.get(pixels[start]) ?? 0) + end - start);
  }
  const colours = [...counts].sort(([, some], [, others]) => others - some).map(([pixel]) => pixel);
  const rare = Uint32Array.from(colours.slice(COLOURS.exact));
  const palette = [
    ...colours.slice(0, COLOURS.exact).map(channelsOf),
    ...(rare.length > 0 ? quantize(new Uint8Array(rare.buffer), COLOURS.all - COLOURS.exact) : []),
  ];
  const places = new Map(colours.map((pixel) => [pixel, nearestColorIndex(palette, channelsOf(pixel))]));
  const indices = new Uint8Array(pixels.length);
  for (let point = 0; point < pixels.length; point++)
    indices[point] = pixels[point] === pixels[point - 1] ? indices[point - 1] : (places.get(pixels[point]) as number);
  return { palette, indices };
}

export async function encodeGif(frames: AsyncIterable<Uint8Array>, size: Size, perSecond: number): Promise<Uint8Array> {
  const gif = GIFEncoder();
  for await (const frame of frames) {
    const { palette, indices } = indexed(frame);
    gif.writeFrame(indices, size[0], size[1], { palette, delay: 1000 / perSecond });
  }
  gif.finish();
  return gif.bytesView();
}
