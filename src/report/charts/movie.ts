import { inputError } from "../../errors.js";
import { replaceFile } from "../../storage/disk.js";
import { renderSvg } from "./figure.js";
import { encodeGif } from "./gif.js";
import { encodeMp4, hasFfmpeg } from "./mp4.js";
import { rasterise } from "./png.js";
import { type Size, type Stretchable, sizeOf, stretchFor } from "./size.js";

/** Each frame is the red, green, blue and alpha of its pixels. */
type Encoder = (frames: AsyncIterable<Uint8Array>, size: Size, perSecond: number) => Promise<Uint8Array>;

const SECONDS = 5;
const PER_SECOND = { least: 3, most: 25 };

function chooseEncoder(path: string, size: Size | undefined): Encoder {
  if (/\.gif$/i.test(path)) return encodeGif;
  if (size?.some((side) => side % 2 === 1)) throw inputError("size", "an .mp4 needs an even width and an even height.");
  if (!hasFfmpeg())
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
