import { chooseBackend } from "../backend/choose.js";
import { inputError } from "../errors.js";
import { openResult } from "../storage/read-result.js";
import { outputPath } from "./output-path.js";
import type { Detail } from "./pictures/draw.js";
import { checkPicture, type PictureOptions } from "./pictures/request.js";

export interface PlotOptions extends PictureOptions {
  /** The PNG to write. By default beside the result, named after it and after the field and quantity asked for. */
  out?: string;
}

const FOR_PRINT: Omit<Detail, "pixels"> = { planePoints: 2100, linePoints: 2 ** 18, curvePoints: 4000 };

/** The transform of a longer line may not fit in the 4 GiB of WebAssembly. */
const LONGEST_ON_WASM = 2 ** 23;

/** Draws a result as a PNG, replacing any earlier one of that name. */
export async function plot(resultPath: string, options: PlotOptions = {}): Promise<{ output: string }> {
  const result = await openResult(resultPath);
  try {
    if (result.times.length === 0) throw inputError(resultPath, "holds no snapshot yet, so there is nothing to draw.");
    const picture = checkPicture(result, options);
    const { quantity, snapshot } = picture;
    const suffix = [options.field, quantity !== "density" && quantity].filter(Boolean).map((word) => `-${word}`);
    const output = outputPath(resultPath, options.out, ".png", suffix.join(""));
    const [{ Painter }, { closeUp }, { savePng, ZOOM }] = await Promise.all([
      import("./pictures/draw.js"),
      import("./pictures/close-up.js"),
      import("./charts/png.js"),
    ]);
    if (quantity === "spectrum" && result.axes.some(({ coordinates }) => coordinates.length > LONGEST_ON_WASM)) {
      picture.backend = await chooseBackend();
    }
    const painter = new Painter(
      closeUp(picture),
      { ...FOR_PRINT, pixels: ZOOM },
      String(result.attributes.title ?? ""),
    );
    const [figure] = snapshot === undefined ? [painter.overTime()] : painter.figures([snapshot]);
    await savePng(output, figure);
    return { output };
  } finally {
    result.close();
  }
}
