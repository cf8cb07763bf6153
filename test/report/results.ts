import { join } from "node:path";
import { onTestFinished } from "vitest";
import { renderSvg } from "../../src/report/charts/figure.js";
import { sketch } from "../../src/report/pictures/draw.js";
import { checkPicture } from "../../src/report/pictures/request.js";
import { openSubject } from "../../src/report/pictures/subject.js";
import { run } from "../../src/run/run.js";
import { temporaryFolder } from "../support/cli.js";

/** Runs a free equation that barely moves, unless `more` says otherwise, and gives the result's path. */
export async function resultOf(grid, u, more = {}) {
  const file = join(temporaryFolder(), "result.h5");
  const runFile = { grid, equation: { kinetic: 1e-12 }, initial: { u }, time: { end: 1, steps: 2 }, ...more };
  await run({ ...runFile, output: { ...more.output, file } }, { threads: 1 });
  return file;
}

export const COARSE = { pixels: 0.2, planePoints: 100, linePoints: 100, curvePoints: 100 };
export const PLAIN = { title: "", stretch: [1, 1] };

export async function pictureOf(path, options = {}) {
  const result = await openSubject(path);
  onTestFinished(() => result.close());
  return checkPicture(result, options);
}

export const textsIn = (svg) => [...svg.matchAll(/>([^<]+)<\/text>/g)].map(([, text]) => text);

export const figureOf = async (path, options) => sketch(await pictureOf(path, options), COARSE)(PLAIN);

export const textsOf = async (path, options) => textsIn(await renderSvg(await figureOf(path, options)));
