// On a fine grid a spectrum would be a dot. This narrows its window to where its scale shows something.
import { spread } from "./raster.js";
import type { Picture, Range, View } from "./request.js";
import { Sampler } from "./sample.js";
import { finiteExtent, floorOf, union } from "./scale.js";

const BINS = { line: 4096, plane: 256 };
const MOST_SNAPSHOTS = 100;
const MARGIN = 0.08;
/** Of a linear scale. */
const FAINTEST = 1e-3;
/** A spectrum that fills more of the grid's wavenumbers is shown whole: their limit then matters. */
const WIDEST = 0.8;
/** A window that shrinks further than this was found from a few bins, and is looked at again. */
const ROUGH = 0.05;

/** By bin, the largest value over all else. */
interface Profile {
  coordinates: Float64Array;
  whole: Range;
  values: Float64Array;
}

function viewsCovering({ view }: Picture): View[] {
  // Two projections show all three axes.
  return view.length === 3 && !view.includes("sum") ? [view.with(2, "sum"), view.with(1, "sum")] : [view];
}

function profilesOf(picture: Picture, snapshots: readonly number[], bins: number): Map<number, Profile> {
  const sampler = new Sampler(picture, bins);
  const profiles = new Map<number, Profile>();
  for (const view of viewsCovering(picture)) {
    const shown = [...view.keys()].filter((axis) => view[axis] === undefined);
    for (const [field, snapshot] of picture.fields.flatMap((field) =>
      snapshots.map((each) => [field, each] as const),
    )) {
      const { axes, values } = sampler.sample(field, snapshot, view);
      for (const [place, { coordinates, from, to }] of axes.entries()) {
        const profile = profiles.get(shown[place]) ?? {
          coordinates,
          whole: [from, to],
          values: coordinates.map(() => 0),
        };
        profiles.set(shown[place], profile);
        const columns = axes[0].coordinates.length;
        for (let bin = 0; bin < values.length; bin++) {
          const index = place === 0 ? bin % columns : Math.floor(bin / columns);
          if (values[bin] > profile.values[index]) profile.values[index] = values[bin];
        }
      }
    }
  }
  return profiles;
}

function rangeOf(picture: Picture, { coordinates, whole, values }: Profile): Range {
  const [, peak] = finiteExtent(values);
  const floor = Math.min(peak, picture.log ? floorOf(picture, peak) : FAINTEST * peak);
  const first = values.findIndex((value) => value >= floor);
  const last = values.findLastIndex((value) => value >= floor);
  const [low, high] = [coordinates[first], coordinates[last]];
  const margin = MARGIN * (high - low);
  // A single mode gets a few neighbours.
  const [from, to] = union([
    [low - margin, high + margin],
    [coordinates[first - 3], coordinates[last + 3]],
  ]);
  const range = [Math.max(from, whole[0]), Math.min(to, whole[1])] as const;
  return range[1] - range[0] > WIDEST * (whole[1] - whole[0]) || !(range[0] < range[1]) ? whole : range;
}

export function closeUp(picture: Picture, snapshots: readonly number[]): Picture {
  const { quantity, result, view } = picture;
  const open = [...view.keys()].filter((axis) => view[axis] === undefined && !picture.window[result.axes[axis].name]);
  if (quantity !== "spectrum" || open.length === 0) return picture;
  const some = spread(snapshots.length, MOST_SNAPSHOTS).map((index) => snapshots[index]);
  const bins = result.axes.length === 1 ? BINS.line : BINS.plane;
  const window = { ...picture.window };
  for (let isRough = true; isRough; ) {
    const profiles = profilesOf({ ...picture, window }, some, bins);
    isRough = false;
    for (const axis of open) {
      const profile = profiles.get(axis) as Profile;
      const [from, to] = rangeOf(picture, profile);
      window[result.axes[axis].name] = [from, to];
      isRough ||= profile.coordinates.length > bins / 2 && to - from < ROUGH * (profile.whole[1] - profile.whole[0]);
    }
  }
  return { ...picture, window };
}
