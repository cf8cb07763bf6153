export interface Span {
  label: string;
  from: number;
  to: number;
}

/** Values at pixel centres, row by row from the bottom. A complex value is two numbers. */
export interface Raster {
  across: Span;
  up: Span;
  width: number;
  height: number;
  values: Float64Array;
}

/** Values on points that may be unevenly spaced, with the first axis running fastest. */
export interface Samples {
  axes: readonly (Span & { coordinates: Float64Array })[];
  /** 2 if complex. */
  parts: number;
  values: Float64Array;
}

/** The points from `first` on that make up one pixel. */
interface Blend {
  first: number;
  weights: number[];
}

/** The index of the first coordinate that is not below a value. */
export function firstFrom(coordinates: ArrayLike<number>, value: number): number {
  let [low, high] = [0, coordinates.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (coordinates[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The coordinates may fall, as the times of a backward run do. */
export function nearestIndex(coordinates: Float64Array, value: number): number {
  if (coordinates[0] > coordinates[coordinates.length - 1]) {
    return nearestIndex(
      coordinates.map((each) => -each),
      -value,
    );
  }
  const above = Math.min(firstFrom(coordinates, value), coordinates.length - 1);
  return above > 0 && value - coordinates[above - 1] < coordinates[above] - value ? above - 1 : above;
}

/** At most `most` indices, evenly spread, with the first and the last. */
export function spread(count: number, most: number): number[] {
  const stride = Math.max(1, Math.ceil((count - 1) / (most - 1)));
  return [...Array.from({ length: Math.ceil((count - 1) / stride) }, (_, index) => index * stride), count - 1];
}

export const pixelCentre = ({ from, to }: Span, pixel: number, pixels: number): number =>
  from + ((pixel + 0.5) * (to - from)) / pixels;

/** A tent over each pixel: it interpolates where points are sparse and averages where they are dense. */
function blendsOf(axis: Samples["axes"][number], pixels: number): Blend[] {
  const { coordinates, from, to } = axis;
  if (coordinates.length === 1) return Array(pixels).fill({ first: 0, weights: [1] });
  return Array.from({ length: pixels }, (_, pixel) => {
    const centre = pixelCentre(axis, pixel, pixels);
    const above = Math.min(Math.max(firstFrom(coordinates, centre), 1), coordinates.length - 1);
    const gap = coordinates[above] - coordinates[above - 1];
    const reach = (to - from) / pixels;
    if (gap >= reach) {
      const share = Math.min(Math.max((centre - coordinates[above - 1]) / gap, 0), 1);
      return { first: above - 1, weights: [1 - share, share] };
    }
    const first = firstFrom(coordinates, centre - reach);
    const near = coordinates.subarray(first, firstFrom(coordinates, centre + reach));
    const tent = Array.from(near, (coordinate) => 1 - Math.abs(coordinate - centre) / reach);
    const total = tent.reduce((sum, weight) => sum + weight, 0);
    return total > 0 ? { first, weights: tent.map((weight) => weight / total) } : { first: above, weights: [1] };
  });
}

/** Resamples an axis whose neighbouring points lie `stride` numbers apart. */
function blend(values: Float64Array, axis: Samples["axes"][number], stride: number, pixels: number): Float64Array {
  const lineLength = axis.coordinates.length * stride;
  const lines = values.length / lineLength;
  const result = new Float64Array(lines * pixels * stride);
  const blends = blendsOf(axis, pixels);
  for (let line = 0; line < lines; line++) {
    for (let pixel = 0; pixel < pixels; pixel++) {
      const { first, weights } = blends[pixel];
      const target = (line * pixels + pixel) * stride;
      for (let point = 0; point < weights.length; point++) {
        const source = line * lineLength + (first + point) * stride;
        for (let offset = 0; offset < stride; offset++)
          result[target + offset] += weights[point] * values[source + offset];
      }
    }
  }
  return result;
}

export function resampleRows({ values, axes, parts }: Samples, width: number): Float64Array {
  return blend(values, axes[0], parts, width);
}

export function toRaster(samples: Samples, width: number, height: number): Raster {
  const [across, up] = samples.axes;
  return { across, up, width, height, values: blend(resampleRows(samples, width), up, width * samples.parts, height) };
}
