import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { replaceFile } from "../../storage/disk.js";
import { requireRoomForLibrary, withinAddressLimit } from "../../system/library-memory.js";
import { type Figure, FONT, renderSvg } from "./figure.js";

/** Pixels per unit of a figure: one panel comes out 300 dots per inch at a width of 5 inches. */
export const ZOOM = 2.5;

const packaged = (name: string): Buffer => readFileSync(createRequire(import.meta.url).resolve(name));

let ready: Promise<void> | undefined;

/** The font comes with the package, since cluster nodes often have none. */
export async function savePng(path: string, figure: Figure): Promise<void> {
  if (!ready) requireRoomForLibrary("the library that draws pictures");
  ready ??= initWasm(withinAddressLimit(packaged("@resvg/resvg-wasm/index_bg.wasm")));
  const [svg] = await Promise.all([renderSvg(figure), ready]);
  const font = { fontBuffers: [packaged("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")], defaultFontFamily: FONT };
  const renderer = new Resvg(svg, {
    font,
    fitTo: { mode: "zoom", value: ZOOM },
    background: "white",
  });
  const image = renderer.render();
  const png = image.asPng();
  image.free();
  renderer.free();
  replaceFile(path, png);
}
