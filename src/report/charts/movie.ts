import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { inputError, systemError } from "../../errors.js";
import { replaceFile } from "../../storage/disk.js";
import { renderSvg } from "./figure.js";
import { rasterise } from "./png.js";
import { type Size, type Stretchable, sizeOf, stretchFor } from "./size.js";

/** The part of gifenc that is used. It has no types of its own. */
interface Gifenc {
  quantize(rgba: Uint8Array, colours: number): number[][];
  applyPalette(rgba: Uint8Array, palette: number[][]): Uint8Array;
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

/** Each frame is the red, green, blue and alpha of its pixels. */
type Encoder = (frames: AsyncIterable<Uint8Array>, size: Size, perSecond: number) => Promise<Uint8Array>;

const SECONDS = 5;
const PER_SECOND = { least: 3, most: 25 };

const encodeGif: Encoder = async (frames, [width, height], perSecond) => {
  const { quantize, applyPalette, GIFEncoder }: Gifenc = createRequire(import.meta.url)("gifenc");
  const gif = GIFEncoder();
  for await (const frame of frames) {
    const palette = quantize(frame, 256);
    gif.writeFrame(applyPalette(frame, palette), width, height, { palette, delay: 1000 / perSecond });
  }
  gif.finish();
  return gif.bytesView();
};

const encodeMp4: Encoder = async (frames, size, perSecond) => {
  const folder = mkdtempSync(join(tmpdir(), "psigrid-"));
  const draft = join(folder, "movie.mp4");
  const input = `-v error -f rawvideo -pix_fmt rgba -s ${size.join("x")} -r ${perSecond} -i -`;
  // The pixel format that every player takes. Without libx264, ffmpeg picks an encoder that reads -q:v in place of -crf.
  const output =
    "-vf scale=out_color_matrix=bt709 -colorspace bt709 -pix_fmt yuv420p -crf 18 -q:v 2 -movflags +faststart";
  try {
    const ffmpeg = spawn("ffmpeg", [...`${input} ${output}`.split(" "), draft], { stdio: ["pipe", "ignore", "pipe"] });
    let complaint = "";
    ffmpeg.stderr.on("data", (text) => {
      complaint += text;
    });
    const [feeding, ending] = await Promise.allSettled([pipeline(frames, ffmpeg.stdin), once(ffmpeg, "close")]);
    const hasFailed = ending.status === "rejected" || ending.value[0] !== 0;
    if (hasFailed)
      throw systemError(
        `ffmpeg failed: ${complaint.trim().split("\n").at(-1) || "it gave no reason"}. A .gif needs no ffmpeg.`,
      );
    if (feeding.status === "rejected") throw feeding.reason;
    return readFileSync(draft);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
};

function chooseEncoder(path: string, size: Size | undefined): Encoder {
  if (/\.gif$/i.test(path)) return encodeGif;
  if (size?.some((side) => side % 2 === 1)) throw inputError("size", "an .mp4 needs an even width and an even height.");
  if (spawnSync("ffmpeg", ["-version"]).error)
    throw inputError("out", "an .mp4 needs ffmpeg, which is not on the PATH. Install it, or write a .gif.");
  return encodeMp4;
}

/** The first frame sets the size, unless that is given. */
export async function saveMovie(
  path: string,
  frames: IterableIterator<Stretchable>,
  options: { count: number; zoom: number; size?: Size },
): Promise<void> {
  const encode = chooseEncoder(path, options.size);
  const first: Stretchable = frames.next().value;
  const stretch = options.size ? await stretchFor(first, options.size) : ([1, 1] as const);
  const opening = await renderSvg(first(stretch));
  const [width, height] = options.size ?? sizeOf(opening).map((side) => 2 * Math.round((options.zoom * side) / 2));
  async function* pixels(): AsyncGenerator<Uint8Array> {
    yield rasterise(opening, [width, height], "rgba");
    for (const draw of frames) yield rasterise(await renderSvg(draw(stretch)), [width, height], "rgba");
  }
  const perSecond = Math.min(Math.max(Math.round(options.count / SECONDS), PER_SECOND.least), PER_SECOND.most);
  replaceFile(path, await encode(pixels(), [width, height], perSecond));
}
