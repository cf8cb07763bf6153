import { extname } from "node:path";
import { chooseBackend } from "../backend/choose.js";
import { inputError } from "../errors.js";
import { suggest } from "../problem/suggest.js";
import { outputPath } from "./output-path.js";
import type { Sketch } from "./pictures/draw.js";
import type { Detail } from "./pictures/drawing.js";
import type { Picture, PictureOptions } from "./pictures/request.js";
import type { Subject } from "./pictures/subject.js";

export interface PlotOptions extends PictureOptions {
  /** A .png or .svg, or for a movie a .gif or .mp4. By default a PNG beside the result, named after what it shows. */
  out?: string;
  /** Diagnostics or observables to draw against time, in place of a field. */
  diagnostic?: string | readonly string[];
  /** The width and the height, in pixels. */
  size?: readonly [number, number];
  /** In place of the run's. */
  title?: string;
  /** In place of those of `[labels]`. */
  labels?: Readonly<Record<string, string>>;
}

export const STILLS = [".png", ".svg"];
const MOVIES = [".gif", ".mp4"];

export const FOR_PRINT: Detail = { pixels: 2.5, planePoints: 2100, linePoints: 2 ** 18, curvePoints: 4000 };
const FOR_MOVIES: Detail = { pixels: 1.5, planePoints: 1050, linePoints: 2 ** 18, curvePoints: 2000 };
const MOST_FRAMES = 1001;
const SIDES = { least: 100, most: 8000 };

/** The transform of a longer line may not fit in the 4 GiB of WebAssembly. */
const LONGEST_ON_WASM = 2 ** 23;

function refuse(options: PlotOptions, keys: readonly (keyof PlotOptions)[], reason: string): void {
  const key = keys.find((each) => options[each] !== undefined);
  if (key) throw inputError(key, `${reason} Leave it out.`);
}

function checkSize(size: PlotOptions["size"]): void {
  const isSide = (side: number): boolean => Number.isInteger(side) && side >= SIDES.least && side <= SIDES.most;
  if (size !== undefined && !(Array.isArray(size) && size.length === 2 && size.every(isSide)))
    throw inputError(
      "size",
      `give the width and the height in pixels, from ${SIDES.least} to ${SIDES.most}, like 1200x800.`,
    );
}

async function relabelled(result: Subject, labels: PlotOptions["labels"] = {}): Promise<Subject> {
  const { labelledNames } = await import("../problem/labels.js");
  const known = labelledNames(
    result.axes,
    result.fields.map(({ name }) => name),
    Object.keys(result.diagnostics),
  );
  const stranger = Object.keys(labels).find((name) => !known.includes(name));
  if (stranger !== undefined) throw inputError("label", `nothing is named "${stranger}". ${suggest(stranger, known)}`);
  return { ...result, labels: { ...result.labels, ...labels } };
}

function suffixOf({ diagnostic = [], field, quantity = "density", cut = {}, project = [] }: PlotOptions): string {
  const along = (word: string, axes: readonly string[]): string | false =>
    axes.length > 0 && `${word}-${axes.join("")}`;
  const words = [
    diagnostic,
    field,
    quantity !== "density" && quantity,
    along("cut", Object.keys(cut)),
    along("project", [project].flat()),
  ];
  return words
    .flat()
    .filter(Boolean)
    .map((word) => `-${word}`)
    .join("");
}

async function sketchDiagnostics(result: Subject, options: PlotOptions): Promise<Sketch> {
  refuse(
    options,
    ["quantity", "field", "time", "style", "slice", "cut", "project", "colormap"],
    "this is for a field, not for a diagnostic.",
  );
  const [{ diagnosticChart }, { lineFigure }] = await Promise.all([
    import("./pictures/diagnostic.js"),
    import("./charts/lines.js"),
  ]);
  const chart = diagnosticChart(result, [options.diagnostic ?? []].flat(), options, FOR_PRINT.curvePoints);
  return ({ title, stretch }) => lineFigure({ ...chart, title, size: [520 * stretch[0], 300 * stretch[1]] });
}

async function pictureOf(
  resultPath: string,
  result: Subject,
  options: PlotOptions,
  isFrame: boolean,
): Promise<Picture> {
  if (result.times.length === 0) throw inputError(resultPath, "holds no snapshot yet, so there is nothing to draw.");
  const picture = (await import("./pictures/request.js")).checkPicture(result, options, isFrame);
  const isLong = result.axes.some(({ coordinates }) => coordinates.length > LONGEST_ON_WASM);
  return picture.quantity === "spectrum" && isLong ? { ...picture, backend: await chooseBackend() } : picture;
}

/** A larger picture gets finer images. */
function detailFor(detail: Detail, size: PlotOptions["size"]): Detail {
  const TYPICAL_SIDE = 520;
  return size ? { ...detail, pixels: Math.sqrt(size[0] * size[1]) / TYPICAL_SIDE } : detail;
}

async function saveFrames(output: string, picture: Picture, title: string, size: PlotOptions["size"]): Promise<void> {
  const [{ sketchFrames }, { snapshotsIn }, { spread }, { saveMovie }] = await Promise.all([
    import("./pictures/draw.js"),
    import("./pictures/request.js"),
    import("./pictures/raster.js"),
    import("./charts/movie.js"),
  ]);
  const all = snapshotsIn(picture.result, picture.window);
  const snapshots = spread(all.length, MOST_FRAMES).map((index) => all[index]);
  function* frames(): Generator<(stretch: readonly [number, number]) => ReturnType<Sketch>> {
    for (const sketch of sketchFrames(picture, snapshots, detailFor(FOR_MOVIES, size)))
      yield (stretch) => sketch({ title, stretch });
  }
  await saveMovie(output, frames(), { count: snapshots.length, zoom: FOR_MOVIES.pixels, size });
}

/** Draws a result as a picture or a movie, replacing any earlier file of that name. */
export async function plot(resultPath: string, options: PlotOptions = {}): Promise<{ output: string }> {
  const opened = await (await import("./pictures/subject.js")).openSubject(resultPath);
  try {
    const { size, diagnostic, title = String(opened.attributes.title ?? "") } = options;
    const result = await relabelled(opened, options.labels);
    checkSize(size);
    const output = outputPath(resultPath, options.out, [...STILLS, ...MOVIES], suffixOf(options));
    if (MOVIES.includes(extname(output).toLowerCase())) {
      refuse(options, ["diagnostic", "style"], "a movie shows a field, one snapshot after another.");
      if (options.time !== undefined)
        throw inputError("time", "a movie shows all times. For some of them, use --window t=0:1.");
      await saveFrames(output, await pictureOf(resultPath, result, options, true), title, size);
      return { output };
    }
    const sketch =
      diagnostic === undefined
        ? (await import("./pictures/draw.js")).sketch(
            await pictureOf(resultPath, result, options, false),
            detailFor(FOR_PRINT, size),
          )
        : await sketchDiagnostics(result, options);
    await (await import("./charts/png.js")).saveStill(output, (stretch) => sketch({ title, stretch }), size);
    return { output };
  } finally {
    opened.close();
  }
}
