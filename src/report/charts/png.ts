import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { replaceFile } from "../../storage/disk.js";
import { requireRoomForLibrary, withinAddressLimit, withoutFetch } from "../../system/library-memory.js";
import { type Figure, FONT, renderSvg } from "./figure.js";
import { resized, type Size, type Stretchable, sizeOf, stretchFor } from "./size.js";

/** Pixels per unit of a figure: one panel comes out 300 dots per inch at a width of 5 inches. */
const ZOOM = 2.5;
const LONGEST_SIDE = 8000;

const packaged = (name: string): Buffer => readFileSync(createRequire(import.meta.url).resolve(name));

let ready: Promise<void> | undefined;

/** The font comes with the package, since cluster nodes often have none. */
export async function rasterise(svg: string, size: Size, form: "png" | "rgba"): Promise<Uint8Array> {
  if (!ready) requireRoomForLibrary("the library that draws pictures");
  ready ??= withoutFetch(() => initWasm(withinAddressLimit(packaged("@resvg/resvg-wasm/index_bg.wasm"))));
  await ready;
  const font = { fontBuffers: [packaged("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")], defaultFontFamily: FONT };
  const renderer = new Resvg(resized(svg, size), { font, background: "white" });
  const image = renderer.render();
  const bytes = form === "png" ? image.asPng() : image.pixels;
  image.free();
  renderer.free();
  return bytes;
}

function printSize(svg: string): Size {
  const [width, height] = sizeOf(svg);
  const zoom = Math.min(ZOOM, LONGEST_SIDE / Math.max(width, height));
  return [Math.round(zoom * width), Math.round(zoom * height)];
}

/** As SVG if the path says so, and otherwise as PNG. */
export async function saveStill(path: string, draw: Stretchable, size?: Size): Promise<void> {
  const svg = await renderSvg(draw(size ? await stretchFor(draw, size) : [1, 1]));
  if (/\.svg$/i.test(path)) replaceFile(path, size ? resized(svg, size) : svg);
  else replaceFile(path, await rasterise(svg, size ?? printSize(svg), "png"));
}

export const savePng = (path: string, figure: Figure): Promise<void> => saveStill(path, () => figure);
