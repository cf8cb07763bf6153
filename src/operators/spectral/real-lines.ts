// Transforms of real lines, two at a time: one is the real part of a complex line, and the other its imaginary part.
import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import { complexTable, indexTable, positionsOf } from "../../fields/tables.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { createLineTransform, createScratchTransform, type LineTransform, wavenumber } from "./line.js";
import { panelTransformsOf } from "./tile.js";

/** The second row of a pair may be absent, as 0. The targets may be the sources. */
export interface RealRows {
  /** A row's coefficients take this many points of 16 bytes. They may reach into the two spare values after the row. */
  columns: number;
  /** Whether a point is one complex coefficient, and not two real ones. */
  isComplex: boolean;
  /** Of the coefficients' numbers, two to a point. */
  wavenumber(index: number): number;
  /** What going forward and back multiplies by. */
  gain: number;
  forward(first: Address, second: Address, firstSource: Address, secondSource: Address): void;
  inverse(first: Address, second: Address): void;
}

/** Works in place, down the columns of a panel of the rows' coefficients. */
export interface RealColumns {
  wavenumber(position: number): number;
  gain: number;
  forward(panel: Address, stride: number, width: number): void;
  inverse(panel: Address, stride: number, width: number): void;
}

/** The Fourier modes from 0 up to the highest: their positions, and those of their opposites. */
interface HalfSpectrum {
  count: number;
  position(index: number): number;
  own: Address;
  mirrors: Address;
}

function createHalfSpectrum(team: Team, { points, mode }: LineTransform): HalfSpectrum {
  const count = Math.floor(points / 2) + 1;
  const frequency = (position: number): number => (points + mode(position)) % points;
  const positionOf = positionsOf(team, points, frequency);
  // In the order of the line, so that the line is read from one end to the other.
  let positions: Uint32Array | undefined;
  const position = (index: number): number => {
    positions ??= new Uint32Array(points).map((_, at) => at).filter((at) => frequency(at) < count);
    return positions[index];
  };
  // The lanes that overhang go to a spare point after the line.
  const table = (entry: (index: number) => number): Address =>
    indexTable(team, count + team.lanes, (index) => (index < count ? entry(index) : points));
  const mirror = (index: number): number => positionOf((points - frequency(position(index))) % points);
  return { count, position, own: table(position), mirrors: table(mirror) };
}

/** A real row's spectrum is symmetric, so half of it is kept. */
function createFourierRows(team: Team, axis: Axis): RealRows {
  const { interleave } = team.kernels("vector");
  const { joinSpectra, separate, splitSpectra } = team.kernels("real-lines");
  const line = createScratchTransform(team, axis);
  const { count, position, own, mirrors } = createHalfSpectrum(team, line);
  const work = team.scratch((line.points + 1) * COMPLEX_BYTES);
  return {
    columns: count,
    isComplex: true,
    wavenumber: (index) => wavenumber(line, axis.spacing, position(Math.floor(index / 2))),
    gain: 2 * line.period,
    forward(first, second, firstSource, secondSource) {
      interleave(work, firstSource, secondSource, line.points);
      line.forward(work, work);
      splitSpectra(first, second, work, own, mirrors, count);
    },
    inverse(first, second) {
      joinSpectra(work, first, second, own, mirrors, count);
      line.inverse(work, work);
      separate(first, second, work, line.points);
    },
  };
}

/** The cosine transform is real as it is, and the sine transform times i. */
function createWallRows(team: Team, axis: Axis): RealRows {
  const { interleave } = team.kernels("vector");
  const { separate } = team.kernels("real-lines");
  const { multiply, multiplyConjugate } = team.kernels("transform");
  const line = createScratchTransform(team, axis);
  const { points } = line;
  const turns = axis.boundary === "dirichlet" ? complexTable(team, points, () => ({ re: 0, im: 1 })) : undefined;
  const work = team.scratch(points * COMPLEX_BYTES);
  return {
    columns: Math.ceil(points / 2),
    isComplex: false,
    wavenumber: (index) => wavenumber(line, axis.spacing, Math.min(index, points - 1)),
    gain: line.period,
    forward(first, second, firstSource, secondSource) {
      interleave(work, firstSource, secondSource, points);
      line.forward(work, work);
      if (turns) multiply(work, work, turns, points);
      separate(first, second, work, points);
    },
    inverse(first, second) {
      interleave(work, first, second, points);
      if (turns) multiplyConjugate(work, work, turns, points);
      line.inverse(work, work);
      separate(first, second, work, points);
    },
  };
}

/** A factory. */
export function createRealRows(team: Team, axis: Axis): RealRows {
  return (axis.boundary === "periodic" ? createFourierRows : createWallRows)(team, axis);
}

/**
 * A factory. Where a point holds two real coefficients, they must not mix. The cosine transform sees to that, and so does
 * the Fourier transform in Hartley's form. The sine transform's factor of i makes them change places.
 */
export function createRealColumns(team: Team, axis: Axis, { isComplex }: RealRows): RealColumns {
  const line = createLineTransform(team, axis);
  const { forwardPanel, inversePanel } = panelTransformsOf(team, line);
  const { hartley } = team.kernels("real-lines");
  const half = axis.boundary === "periodic" && !isComplex ? createHalfSpectrum(team, line) : undefined;
  return {
    wavenumber: (position) => wavenumber(line, axis.spacing, position),
    gain: line.period,
    forward(panel, stride, width) {
      forwardPanel(panel, panel, stride, width);
      if (half) hartley(panel, stride, width, half.own, half.mirrors, half.count, 1);
    },
    inverse(panel, stride, width) {
      if (half) hartley(panel, stride, width, half.own, half.mirrors, half.count, -1);
      inversePanel(panel, stride, width);
    },
  };
}
