// Reads what a picture shows: a line or a plane of one snapshot.
import type { ResultAxis } from "../../storage/read-result.js";
import { createPotentialReader, type Part, type PotentialReader, potentialOf } from "./potential.js";
import { firstFrom, type Samples } from "./raster.js";
import { type Picture, type View, visibleRange } from "./request.js";
import { createSpectrum } from "./spectrum.js";
import { perWavelength, wavenumberWindow } from "./wavelengths.js";
import { labelOf } from "./wording.js";

interface Stretch {
  start: number;
  stop: number;
  step: number;
}

/** Of a projection. */
const POINTS_PER_READ = 2 ** 22;
/** Contours need no finer lattice. */
const POTENTIAL_POINTS = { line: 2 ** 16, plane: 1024 };

export function densityOf(values: Float64Array): Float64Array {
  const density = new Float64Array(values.length / 2);
  for (let point = 0; point < density.length; point++)
    density[point] = values[2 * point] ** 2 + values[2 * point + 1] ** 2;
  return density;
}

/** A periodic axis stops one point short of its end. Where the gap is too small to see, the round end is shown. */
function endsOf(coordinates: Float64Array): [number, number] {
  const [first, last] = [coordinates[0], coordinates[coordinates.length - 1]];
  const unit = 10 ** Math.floor(Math.log10((last - first) / 5));
  const reach = Math.min(1.01 * (coordinates[1] - first), (last - first) / 40);
  const [below, above] = [Math.floor(first / unit) * unit, Math.ceil(last / unit) * unit];
  return [first - below <= reach ? below : first, above - last <= reach ? above : last];
}

function valuesOf({ quantity, kind }: Picture, values: Float64Array): Float64Array {
  if (kind !== "component" || quantity === "phase") return values;
  if (quantity === "density") return densityOf(values);
  return new Float64Array(values.length / 2).map((_, point) => values[2 * point + Number(quantity === "imag")]);
}

/** The length of each point's cell that lies in the window: the trapezoid rule, or on a periodic axis the plain sum. */
function weightsAlong({ result, window }: Picture, axis: number): Float64Array {
  const { name, coordinates } = result.axes[axis];
  const last = coordinates.length - 1;
  const { from = coordinates[0], to = coordinates[last], boundary } = result.problem?.axes[axis] ?? {};
  const overhang = boundary === "periodic" ? (to - coordinates[last]) / 2 : 0;
  const edge = (index: number): number =>
    index === 0 ? from - overhang : index > last ? to - overhang : (coordinates[index - 1] + coordinates[index]) / 2;
  const [low, high] = window[name] ?? [-Infinity, Infinity];
  return coordinates.map((_, index) => Math.max(0, Math.min(edge(index + 1), high) - Math.max(edge(index), low)));
}

/** Adds a block of points, times their weights, to the sums. Along an axis that is summed, `strides` is 0. */
function accumulate(
  sums: Float64Array,
  values: Float64Array,
  weights: readonly Float64Array[],
  strides: readonly number[],
): void {
  const [across, up, deep = Float64Array.of(1)] = weights;
  let point = 0;
  for (let plane = 0; plane < deep.length; plane++) {
    for (let row = 0; row < up.length; row++) {
      const first = plane * (strides[2] ?? 0) + row * strides[1];
      const weight = deep[plane] * up[row];
      for (let column = 0; column < across.length; column++)
        sums[first + column * strides[0]] += weight * across[column] * values[point++];
    }
  }
}

const countOf = ({ start, stop, step }: Stretch): number => Math.ceil((stop - start) / step);

export class Sampler {
  private readonly spectrum: ReturnType<typeof createSpectrum> | undefined;
  private readonly readPotential: PotentialReader | undefined;

  /** It thins each axis that is shown to `most` points. */
  constructor(
    private readonly picture: Picture,
    private readonly most: number,
  ) {
    const { quantity, wavelength, result } = picture;
    if (quantity === "spectrum") {
      const window = wavelength === undefined ? picture.window : { x: wavenumberWindow(picture, wavelength) };
      this.spectrum = createSpectrum({ ...picture, window }, most);
    }
    this.readPotential = result.problem && createPotentialReader(result.problem);
  }

  /** For a phase the values stay complex. */
  sample(field: string, snapshot: number, view: View): Samples {
    const { picture } = this;
    const { quantity, kind, result, wavelength } = picture;
    if (kind === "potential")
      return this.potential(field, snapshot, view, quantity === "imag" ? "im" : "re") as Samples;
    if (this.spectrum) {
      const samples = this.spectrum(field, snapshot, view);
      return wavelength === undefined
        ? samples
        : perWavelength(samples, wavelength, labelOf(result, "k", "Wavelength (nm)"));
    }
    const { stretches, axes } = this.select(view, this.most);
    const values = view.includes("sum")
      ? this.project(field, snapshot, view, stretches)
      : this.read(field, snapshot, stretches);
    return { axes, parts: quantity === "phase" ? 2 : 1, values };
  }

  potential(field: string, snapshot: number, view: View, part: Part = "re"): Samples | undefined {
    const { result, form } = this.picture;
    const source = potentialOf(result, field);
    if (!source || !this.readPotential) return undefined;
    const { points, axes } = this.select(
      view,
      Math.min(this.most, POTENTIAL_POINTS[form === "planes" ? "plane" : "line"]),
    );
    return {
      axes,
      parts: 1,
      values: this.readPotential(source, part, points, result.isGroundState ? 0 : result.times[snapshot]),
    };
  }

  private select(view: View, most: number): { stretches: Stretch[]; points: ResultAxis[]; axes: Samples["axes"] } {
    const { picture } = this;
    const parts = picture.result.axes.map(({ name, coordinates: all }, axis) => {
      const held = view[axis];
      const [from, to] = visibleRange(picture, name, ...endsOf(all));
      const start = typeof held === "number" ? held : Math.max(0, firstFrom(all, from) - 1);
      const stop = typeof held === "number" ? held + 1 : Math.min(all.length, firstFrom(all, to) + 1);
      const stretch = { start, stop, step: held === undefined ? Math.ceil((stop - start) / most) : 1 };
      const coordinates = new Float64Array(countOf(stretch)).map((_, index) => all[start + index * stretch.step]);
      return { stretch, name, label: labelOf(picture.result, name), from, to, coordinates };
    });
    return {
      stretches: parts.map(({ stretch }) => stretch),
      points: parts,
      axes: parts.filter((_, axis) => view[axis] === undefined),
    };
  }

  private read(field: string, snapshot: number, stretches: readonly Stretch[]): Float64Array {
    const { result } = this.picture;
    const selection = Object.fromEntries(result.axes.map(({ name }, axis) => [name, stretches[axis]]));
    return valuesOf(this.picture, result.read(field, snapshot, selection).values);
  }

  /** Reads slabs across the last axis, so that a large field need not fit in the memory. */
  private project(field: string, snapshot: number, view: View, stretches: readonly Stretch[]): Float64Array {
    const counts = stretches.map(countOf);
    let size = 1;
    const strides = counts.map((count, axis) => {
      if (view[axis] === "sum") return 0;
      size *= count;
      return size / count;
    });
    const weights = stretches.map(({ start, stop }, axis) =>
      view[axis] === "sum"
        ? weightsAlong(this.picture, axis).subarray(start, stop)
        : new Float64Array(counts[axis]).fill(1),
    );
    const sums = new Float64Array(size);
    const last = counts.length - 1;
    const { start, stop, step } = stretches[last];
    const thickness = Math.ceil(POINTS_PER_READ / counts.slice(0, last).reduce((product, count) => product * count));
    for (let layer = 0; layer < counts[last]; layer += thickness) {
      const slab = { start: start + layer * step, stop: Math.min(stop, start + (layer + thickness) * step), step };
      const values = this.read(field, snapshot, stretches.with(last, slab));
      accumulate(
        sums.subarray(layer * strides[last]),
        values,
        weights.with(last, weights[last].subarray(layer, layer + thickness)),
        strides,
      );
    }
    return sums;
  }
}
