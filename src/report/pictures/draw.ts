import type { Figure } from "../charts/figure.js";
import { closeUp } from "./close-up.js";
import { drawCurves } from "./curves.js";
import type { Detail, Drawing, Style } from "./drawing.js";
import { drawHistory, drawPlanes } from "./planes.js";
import type { Picture } from "./request.js";
import { Sampler } from "./sample.js";
import { union } from "./scale.js";

const DRAW = { curves: drawCurves, history: drawHistory, planes: drawPlanes };

/** A figure whose values have been read, and whose title and size are still open. */
export type Sketch = (style: Style) => Figure;

function painterOf(
  given: Picture,
  snapshots: readonly number[],
  detail: Detail,
): (snapshots: readonly number[]) => Drawing {
  const picture = closeUp(given, snapshots);
  const sampler = new Sampler(picture, picture.result.axes.length === 1 ? detail.linePoints : detail.planePoints);
  return (some) => DRAW[picture.form](picture, sampler, some, detail);
}

export function sketch(picture: Picture, detail: Detail): Sketch {
  const { extents, figure } = painterOf(picture, picture.snapshots, detail)(picture.snapshots);
  return (style) => figure(extents, style);
}

/** One for each snapshot, made as it is asked for. All share one scale, for which they are first read once. */
export function* sketchFrames(picture: Picture, snapshots: readonly number[], detail: Detail): Generator<Sketch> {
  const paint = painterOf(picture, snapshots, detail);
  const each = snapshots.map((snapshot) => paint([snapshot]).extents);
  const extents = {
    values: union(each.map(({ values }) => values)),
    potential: union(each.map(({ potential }) => potential)),
    faintPeak: each.map(({ values }) => values[1]).sort((a, b) => a - b)[Math.floor(each.length / 4)],
  };
  for (const snapshot of snapshots) {
    const { figure } = paint([snapshot]);
    yield (style) => figure(extents, style);
  }
}
