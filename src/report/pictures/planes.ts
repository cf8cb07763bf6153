// Maps: planes of a field, and a line against time.
import type { Figure } from "../charts/figure.js";
import { mapFigure } from "../charts/maps.js";
import { typeset } from "../charts/ticks.js";
import { colour } from "./colours.js";
import { latticeOf, legibleLevels, levelsIn } from "./contours.js";
import type { Detail, Drawing, Style } from "./drawing.js";
import { nearestIndex, pixelCentre, type Raster, resampleRows, type Samples, spread, toRaster } from "./raster.js";
import { isSigned, type Picture } from "./request.js";
import type { Sampler } from "./sample.js";
import { finiteExtent, scaleOf, union } from "./scale.js";
import { viewsOf } from "./views.js";
import { caveatsOf, equate, joined, labelOf, momentOf, placeOf, valueLabel } from "./wording.js";

type Size = readonly [width: number, height: number];

interface Panel {
  caption: string;
  size: Size;
  samples: Samples;
  potential?: Samples;
}

const SIDE = { alone: 420, inRow: 280, inGrid: 190 };
const HISTORY = { alone: [480, 340], inRow: [280, 280] } as const;
/** Beyond this ratio of its sides, a box is not drawn to scale. */
const MOST_OBLONG = 4;
/** Of a history, before it is stretched. */
const OVERSAMPLING = 1.5;
const POTENTIAL_ROWS = 300;

function panelsPerRow(count: number, together: number): number {
  if (together === 3 || count <= 3) return 3;
  const columns =
    count === 4 ? 2 : count <= 6 || count === 9 ? 3 : count === 10 ? 5 : Math.max(4, Math.ceil(Math.sqrt(count)));
  return together === 2 ? 2 * Math.ceil(columns / 2) : columns;
}

/** A history that can change sign is not blended, since that would draw a state that never was. */
function rasterOf(picture: Picture, samples: Samples, width: number, height: number): Raster {
  if (picture.form !== "history" || picture.kind !== "component" || !isSigned(picture))
    return toRaster(samples, width, height);
  const [across, up] = samples.axes;
  const rows = resampleRows(samples, width);
  const length = width * samples.parts;
  const values = new Float64Array(length * height);
  for (let row = 0; row < height; row++) {
    const nearest = nearestIndex(up.coordinates, pixelCentre(up, row, height));
    values.set(rows.subarray(nearest * length, (nearest + 1) * length), row * length);
  }
  return { across, up, width, height, values };
}

function drawPanels(
  picture: Picture,
  panels: readonly Panel[],
  perRow: number,
  note: string,
  { pixels }: Detail,
): Drawing {
  function figure(extents: Drawing["extents"], { title, stretch }: Style): Figure {
    const [wider, higher] = picture.form === "history" ? stretch : stretch.map(() => Math.min(...stretch));
    const sizes = panels.map(({ size }) => [size[0] * wider, size[1] * higher]);
    const rasters = panels.map(({ samples }, index) => {
      const [width, height] = sizes[index].map((length) => Math.max(1, Math.round(length * pixels)));
      return rasterOf(picture, samples, width, height);
    });
    const { images, ink, bar } = colour(picture, scaleOf(picture, extents.values, extents.faintPeak), rasters);
    const wanted = levelsIn(extents.potential);
    const lattices = panels.map(({ potential }, index) =>
      potential && wanted.length > 0 ? latticeOf(potential, sizes[index]) : undefined,
    );
    const levels = legibleLevels(
      lattices.flatMap((lattice) => lattice ?? []),
      wanted,
    );
    const key = `contours: ${equate(labelOf(picture.result, "potential", "V"), levels.map((level) => typeset(level)).join(", "))}`;
    return mapFigure({
      title,
      subtitle: joined(
        note,
        wanted.length > 0 && (levels.length > 0 ? key : "V is too rough for contours"),
        ...caveatsOf(picture),
      ),
      panels: panels.map(({ caption }, index) => {
        const [{ across, up }, [width, height], grid] = [rasters[index], sizes[index], lattices[index]];
        return {
          caption,
          across,
          up,
          width,
          height,
          image: images[index],
          ...(grid && levels.length > 0 && { contours: { grid, levels, colour: ink } }),
        };
      }),
      panelsPerRow: perRow,
      bar: { ...bar, label: valueLabel(picture) },
    });
  }
  const values = union(panels.map(({ samples }) => finiteExtent(samples.values)));
  return {
    extents: { values, potential: union(panels.map(({ potential }) => finiteExtent(potential?.values ?? []))) },
    figure,
  };
}

export function drawPlanes(picture: Picture, sampler: Sampler, snapshots: readonly number[], detail: Detail): Drawing {
  const { result, fields } = picture;
  const viewsAt = snapshots.map((snapshot) => viewsOf(picture, snapshot));
  const viewCount = viewsAt[0].length;
  const count = snapshots.length * fields.length * viewCount;
  const side = count === 1 ? SIDE.alone : count <= 9 ? SIDE.inRow : SIDE.inGrid;
  const panels = snapshots.flatMap((snapshot, place) =>
    fields.flatMap((field) => {
      const views = viewsAt[place];
      const sampled = views.map((view) => sampler.sample(field, snapshot, view));
      const longest = Math.max(...sampled.flatMap(({ axes }) => axes.map(({ from, to }) => to - from)));
      return sampled.map((samples, index): Panel => {
        const [width, height] = samples.axes.map(
          ({ from, to }) => side * Math.max((to - from) / longest, 1 / MOST_OBLONG),
        );
        const caption = joined(
          snapshots.length > 1 && momentOf(result, snapshot),
          fields.length > 1 && labelOf(result, field),
          viewCount > 1 && placeOf(picture, views[index]),
        );
        const potential = picture.showsPotential ? sampler.potential(field, snapshot, views[index]) : undefined;
        return { caption, size: [width, height], samples, potential };
      });
    }),
  );
  const note = joined(
    snapshots.length === 1 && momentOf(result, snapshots[0], picture.isFrame),
    viewCount === 1 && placeOf(picture, viewsAt[0][0]),
  );
  const together = viewCount > 1 ? viewCount : snapshots.length > 1 ? fields.length : 1;
  return drawPanels(picture, panels, panelsPerRow(count, together), note, detail);
}

/** Lines at rising times, each brought to `width` points, as one plane. */
function stacked(
  { result }: Picture,
  snapshots: readonly number[],
  width: number,
  lineAt: (snapshot: number) => Samples,
): Samples {
  const { axes, parts } = lineAt(snapshots[0]);
  const values = new Float64Array(snapshots.length * width * parts);
  for (const [row, snapshot] of snapshots.entries())
    values.set(resampleRows(lineAt(snapshot), width), row * width * parts);
  const across = {
    ...axes[0],
    coordinates: new Float64Array(width).map((_, pixel) => pixelCentre(axes[0], pixel, width)),
  };
  const coordinates = Float64Array.from(snapshots, (snapshot) => result.times[snapshot]);
  return {
    axes: [
      across,
      { label: labelOf(result, "t"), from: coordinates[0], to: coordinates[coordinates.length - 1], coordinates },
    ],
    parts,
    values,
  };
}

export function drawHistory(picture: Picture, sampler: Sampler, snapshots: readonly number[], detail: Detail): Drawing {
  const { result, fields, view } = picture;
  const size = fields.length > 1 ? HISTORY.inRow : HISTORY.alone;
  const [width, height] = size.map((length) => Math.round(length * detail.pixels * OVERSAMPLING));
  const rising = snapshots.toSorted((a, b) => result.times[a] - result.times[b]);
  const rows = (most: number): number[] => spread(rising.length, most).map((index) => rising[index]);
  const panels = fields.map((field): Panel => {
    const potentialAt = (snapshot: number) => sampler.potential(field, snapshot, view) as Samples;
    return {
      caption: fields.length > 1 ? labelOf(result, field) : "",
      size,
      samples: stacked(picture, rows(height), width, (snapshot) => sampler.sample(field, snapshot, view)),
      potential:
        picture.showsPotential && potentialAt(0)
          ? stacked(picture, rows(POTENTIAL_ROWS), width, potentialAt)
          : undefined,
    };
  });
  return drawPanels(picture, panels, panelsPerRow(fields.length, 1), placeOf(picture, view), detail);
}
