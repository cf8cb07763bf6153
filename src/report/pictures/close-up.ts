import { extent } from "../charts/lines.js";
import { LOG_DEPTH } from "./colours.js";
import { type Samples, spread } from "./raster.js";
import type { Picture } from "./request.js";
import { createSpectrum } from "./spectrum.js";

const BINS = 512;
const MOST_SNAPSHOTS = 500;
const MARGIN = 1.2;
/** A spectrum that reaches further towards the grid's limit is shown whole: the limit then matters. */
const WIDEST = 1 / 3;

/** The largest wavenumber, along any axis, at which a logarithmic scale would show something. */
function reachOf({ axes, values }: Samples): number {
  const floor = LOG_DEPTH * extent(values)[1];
  const [across, up = [0]] = axes.map(({ coordinates }) => coordinates);
  let reach = 0;
  for (let bin = 0; bin < values.length; bin++) {
    if (values[bin] < floor) continue;
    reach = Math.max(reach, Math.abs(across[bin % across.length]), Math.abs(up[Math.floor(bin / across.length)]));
  }
  return reach;
}

/** On a fine grid a spectrum would be a dot. This narrows its window, unless one was given. */
export function closeUp(picture: Picture): Picture {
  const { quantity, window, fields, snapshot, result } = picture;
  if (quantity !== "spectrum" || Object.keys(window).length > 0) return picture;
  const spectrum = createSpectrum(picture, BINS);
  const snapshots = snapshot === undefined ? spread(result.times.length, MOST_SNAPSHOTS) : [snapshot];
  // Two projections show all three axes.
  const projections = result.axes.length === 3 ? [2, 1] : [undefined];
  const reaches = fields.flatMap((field) =>
    snapshots.flatMap((index) => projections.map((summed) => reachOf(spectrum(field, index, summed)))),
  );
  const limit = Math.max(...result.axes.map(({ coordinates }) => Math.PI / (coordinates[1] - coordinates[0])));
  const lowestMode = Math.max(
    ...result.axes.map(({ coordinates }) => (2 * Math.PI) / (coordinates[coordinates.length - 1] - coordinates[0])),
  );
  const reach = extent(reaches)[1];
  if (reach > WIDEST * limit) return picture;
  const end = MARGIN * reach + Math.max(2 * lowestMode, (2 * limit) / BINS);
  return { ...picture, window: Object.fromEntries(result.axes.map(({ name }) => [name, [-end, end]])) };
}
