import { WASM } from "../../backend/backend.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import { createLineTransform } from "../../operators/spectral/line.js";
import { startAlone } from "../../parallel/team.js";
import type { ResultAxis, Selection } from "../../storage/read-result.js";
import type { Samples } from "./raster.js";
import { type Picture, type View, visibleRange } from "./request.js";
import { labelOf } from "./wording.js";

/** The most values held at once. A larger plane is read once for each band of wavenumbers. */
const HELD_POINTS = 2 ** 23;
const POINTS_PER_READ = 2 ** 21;
/** A slab across x takes a system call for each row of the whole field, however thin it is. */
const MOST_PASSES = 16;

/** The transform along one axis, and the bins that its visible wavenumbers are averaged into. */
interface SpectralAxis {
  points: number;
  /** Where `transform` works, in place. */
  line: Float64Array;
  transform(): void;
  /** Of the visible modes in the line, by rising wavenumber. Each run of `group` of them is a bin. */
  positions: Uint32Array;
  group: number;
  bins: Samples["axes"][number];
  width(bin: number): number;
  /** Turns a mode's squared modulus into its part of the bin's mean. */
  weight(mode: number): number;
}

const spacingOf = ({ coordinates }: ResultAxis): number =>
  (coordinates[coordinates.length - 1] - coordinates[0]) / (coordinates.length - 1);

function createSpectralAxes(picture: Picture, most: number): SpectralAxis[] {
  const { axes } = picture.result;
  const { team, tools } = startAlone(picture.backend ?? WASM, (team) => ({
    tools: axes.map(({ coordinates: { length } }) => ({
      fft: createLineTransform(team, { intervals: length, boundary: "periodic" }),
      address: team.allocate(length * COMPLEX_BYTES),
    })),
  }));
  return axes.map((axis, index) => {
    const { fft, address } = tools[index];
    const { points } = fft;
    const spacing = spacingOf(axis);
    const unit = (2 * Math.PI) / (points * spacing);
    const [lowest, highest] = [-Math.floor(points / 2), Math.ceil(points / 2) - 1];
    const [from, to] = visibleRange(picture, axis.name, lowest * unit, highest * unit);
    const first = Math.max(lowest, Math.floor(from / unit));
    const positions = new Uint32Array(Math.min(highest, Math.ceil(to / unit)) - first + 1);
    for (let position = 0; position < points; position++) {
      const mode = fft.mode(position) - first;
      if (mode >= 0 && mode < positions.length) positions[mode] = position;
    }
    const group = Math.ceil(positions.length / most);
    const sizeOf = (bin: number): number => Math.min(group, positions.length - bin * group);
    const centres = new Float64Array(Math.ceil(positions.length / group));
    const coordinates = centres.map((_, bin) => unit * (first + bin * group + (sizeOf(bin) - 1) / 2));
    const name = axes.length === 1 ? "k" : `k${axis.name}`;
    return {
      points,
      line: team.doubles(address, 2 * points),
      transform: () => fft.forward(address, address),
      positions,
      group,
      bins: { label: labelOf(picture.result, `k${axis.name}`, labelOf(picture.result, name)), from, to, coordinates },
      width: (bin) => unit * sizeOf(bin),
      weight: (mode) => spacing ** 2 / (2 * Math.PI * sizeOf(Math.floor(mode / group))),
    };
  });
}

/** Takes the points `first`, `first + stride`, ... of `values`. */
function fillLine(line: Float64Array, values: Float64Array, complex: boolean, first: number, stride: number): void {
  for (let index = 0, source = first; index < line.length; index += 2, source += stride) {
    line[index] = values[complex ? 2 * source : source];
    line[index + 1] = complex ? values[2 * source + 1] : 0;
  }
}

function transformLine(
  axis: SpectralAxis,
  values: Float64Array,
  complex: boolean,
  first: number,
  stride: number,
): void {
  fillLine(axis.line, values, complex, first, stride);
  axis.transform();
}

function addPower(power: Float64Array, axis: SpectralAxis, first: number, stride: number, factor: number): void {
  const { line, positions, group, weight } = axis;
  for (let mode = 0; mode < positions.length; mode++) {
    const squared = line[2 * positions[mode]] ** 2 + line[2 * positions[mode] + 1] ** 2;
    power[first + stride * Math.floor(mode / group)] += factor * weight(mode) * squared;
  }
}

/** Adds the power of one plane. `transformRow` leaves the transform of a row in `across.line`; rows come in order. */
function addPlane(
  power: Float64Array,
  across: SpectralAxis,
  up: SpectralAxis,
  factor: number,
  transformRow: (row: number) => void,
): void {
  const modes = across.positions.length;
  const band = Math.min(modes, Math.ceil(HELD_POINTS / up.points));
  const held = new Float64Array(2 * band * up.points);
  for (let first = 0; first < modes; first += band) {
    const count = Math.min(band, modes - first);
    for (let row = 0; row < up.points; row++) {
      transformRow(row);
      for (let column = 0; column < count; column++) {
        const position = across.positions[first + column];
        held[2 * (row * band + column)] = across.line[2 * position];
        held[2 * (row * band + column) + 1] = across.line[2 * position + 1];
      }
    }
    for (let column = 0; column < count; column++) {
      transformLine(up, held, true, column, band);
      const mode = first + column;
      addPower(
        power,
        up,
        Math.floor(mode / across.group),
        across.bins.coordinates.length,
        factor * across.weight(mode),
      );
    }
  }
}

/** Integrates a plane's power over the visible wavenumbers of one of its axes. */
function marginal(power: Float64Array, plane: readonly SpectralAxis[], kept: number): Samples {
  const { bins } = plane[kept];
  const { width } = plane[1 - kept];
  const columns = plane[0].bins.coordinates.length;
  const values = new Float64Array(bins.coordinates.length);
  for (let bin = 0; bin < power.length; bin++) {
    const place = [bin % columns, Math.floor(bin / columns)];
    values[place[kept]] += power[bin] * width(place[1 - kept]);
  }
  return { axes: [bins], parts: 1, values };
}

/**
 * Gives |û(k)|^2 of a snapshot, scaled so that its integral over k is the mass, in at most `most` bins per axis. It
 * uses every point, since thinning would alias. It is integrated over the wavenumbers that the view sums: in 3D, one at least.
 */
export function createSpectrum(
  picture: Picture,
  most: number,
): (field: string, snapshot: number, view: View) => Samples {
  const { result } = picture;
  const complex = picture.kind === "component";
  const axes = createSpectralAxes(picture, most);

  /** Reads slabs across one axis. Gives the slab that holds a layer, the layer's first point, and each axis's stride. */
  function layersOf(
    field: string,
    snapshot: number,
    axis: number,
  ): (layer: number) => { values: Float64Array; first: number; strides: number[] } {
    const counts = axes.map(({ points }) => points);
    const layerPoints = counts.with(axis, 1).reduce((product, count) => product * count);
    const thickness = Math.ceil(Math.max(POINTS_PER_READ / layerPoints, axis === 0 ? counts[0] / MOST_PASSES : 1));
    let slab: { start: number; values: Float64Array; strides: number[] } | undefined;
    return (layer) => {
      const start = layer - (layer % thickness);
      if (slab?.start !== start) {
        const stop = Math.min(start + thickness, counts[axis]);
        const selection: Selection = { [result.axes[axis].name]: { start, stop } };
        const [width, height] = counts.with(axis, stop - start);
        slab = { start, values: result.read(field, snapshot, selection).values, strides: [1, width, width * height] };
      }
      return { ...slab, first: (layer - start) * slab.strides[axis] };
    };
  }

  return (field, snapshot, view) => {
    const summed = axes.length === 3 ? view.lastIndexOf("sum") : undefined;
    const shown = [...axes.keys()].filter((axis) => axis !== summed);
    const [across, up] = shown.map((axis) => axes[axis]);
    const power = new Float64Array(across.bins.coordinates.length * (up?.bins.coordinates.length ?? 1));
    if (!up) {
      for (let start = 0; start < across.points; start += POINTS_PER_READ) {
        const stop = Math.min(across.points, start + POINTS_PER_READ);
        const { values } = result.read(field, snapshot, { x: { start, stop } });
        fillLine(across.line.subarray(2 * start, 2 * stop), values, complex, 0, 1);
      }
      across.transform();
      addPower(power, across, 0, 1, 1);
    } else if (summed === undefined) {
      const rowAt = layersOf(field, snapshot, 1);
      addPlane(power, across, up, 1, (row) => {
        const { values, first } = rowAt(row);
        transformLine(across, values, complex, first, 1);
      });
    } else {
      // By Parseval's theorem, the integral over a wavenumber is the integral over its coordinate.
      const planeAt = layersOf(field, snapshot, summed);
      for (let plane = 0; plane < axes[summed].points; plane++) {
        const { values, first, strides } = planeAt(plane);
        const [along, between] = shown.map((axis) => strides[axis]);
        const transformRow = (row: number): void =>
          transformLine(across, values, complex, first + row * between, along);
        addPlane(power, across, up, spacingOf(result.axes[summed]), transformRow);
      }
    }
    const kept = shown.findIndex((axis) => view[axis] !== "sum");
    if (shown.some((axis) => view[axis] === "sum")) return marginal(power, [across, up], kept);
    return { axes: shown.map((axis) => axes[axis].bins), parts: 1, values: power };
  };
}
