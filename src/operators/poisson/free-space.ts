// Phi = G * rho in free space, to spectral accuracy, for a density that is 0 outside the box.
//
// G is cut off where no two points of the box can tell, which makes its transform finite, and the convolution is taken on a
// grid of twice the length. In 2D and 3D, G is the integral over all times of the heat kernel, which is a product over the axes.
// So its transform needs transforms of lines only, and no more padding for a flat or long box than for a cube.
import { minus, over, plus, type Real, square, times } from "../../fields/algebra.js";
import {
  bind,
  COMPLEX_BYTES,
  REAL_BYTES,
  type RealField,
  realField,
  segmentAddress,
  standIn,
} from "../../fields/field.js";
import { coordinate, cos, equal, expm1, select } from "../../fields/formulas/graph.js";
import { forEachSegment, gridMesh } from "../../fields/mesh.js";
import { assign, compilePass, type Work } from "../../fields/pass.js";
import { inTurn } from "../../fields/work.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { gaussRule } from "../galerkin/legendre.js";
import { createLineTransform } from "../spectral/line.js";
import { waveVector } from "../spectral/modes.js";
import { createPaddedConvolution, padded } from "../spectral/padded-convolution.js";
import { createRealConvolution, type RealConvolution } from "../spectral/real-convolution.js";
import { addSeparable, type Separable } from "./torsion.js";

/** Half the padded period. */
const reachOf = (axis: Axis): number => (padded(axis).intervals / 2) * axis.spacing;

/** The transform of -|x|/2, cut off at the reach L, is (1 - cos(k L))/k^2. */
function createForLine(team: Team, axis: Axis): RealConvolution {
  const { clear, copy } = team.kernels("vector");
  const [long, reach] = [padded(axis), reachOf(axis)];
  const [mesh, work] = [gridMesh([axis]), realField(team, gridMesh([long]))];
  const convolve = createRealConvolution(team, [long], ([k]) => ({
    re: select(equal(k, 0), -(reach ** 2) / 2, over(minus(1, cos(times(reach, k))), square(k))),
    im: 0,
  }));
  const padding = team.strip(long.points - axis.points, 2);
  return (field, { before, after } = {}) => {
    forEachSegment(team, mesh, (segment) => {
      before?.(segment);
      copy(segmentAddress(work, segment), segmentAddress(field, segment), segment.count * REAL_BYTES);
    });
    // A copy of an odd count spills one value into the padding.
    team.barrier();
    clear(work.address + (axis.points + padding.from) * REAL_BYTES, (padding.to - padding.from) * REAL_BYTES);
    team.barrier();
    convolve(work);
    forEachSegment(team, mesh, (segment) => {
      copy(segmentAddress(field, segment), segmentAddress(work, segment), segment.count * REAL_BYTES);
      after?.(segment);
    });
    team.barrier();
  };
}

const heatKernel = (r: number, time: number, dimensions: number): number =>
  Math.exp(-(r * r) / (4 * time)) / (4 * Math.PI * time) ** (dimensions / 2);

/**
 * Before this time the heat kernel has not reached the cut, and its transform is exp(-k^2 time). After it, the grid resolves
 * the kernel, and its samples serve. Just here either errs by exp(-pi n/2), as the grid does for any density that fits in it.
 */
const crossingTime = (axis: Axis): number => (reachOf(axis) * axis.spacing) / (2 * Math.PI);

const LATE_NODES = 12;
/** Minus the logarithm of the quadrature's error. */
const DIGITS = 34;

/** A rule for the times from `first` on. It is Gauss's in log(time) up to `turn`, and from there in 1/sqrt(time). */
function timeRule(first: number, turn: number): { time: number; weight: number }[] {
  const span = Math.log(turn / first);
  // The heat kernel is bounded within pi/2 of the real axis of log(time).
  const middle = gaussRule(Math.ceil(DIGITS / (2 * Math.asinh(Math.PI / span))) + 4).map(({ place, weight }) => {
    const time = first * Math.exp((span * (1 + place)) / 2);
    return { time, weight: span * time * weight };
  });
  const late = gaussRule(LATE_NODES).map(({ place, weight }) => {
    const v = (1 + place) / 2;
    return { time: turn / v ** 2, weight: (2 * turn * weight) / v ** 3 };
  });
  return [...middle, ...late];
}

/** A factory. Gives the transform of the heat kernel on the padded axis, for the modes from 0 up. Any one thread can call it. */
function createHeatSpectrum(team: Team, axis: Axis): (time: number) => Float64Array {
  const { points, spacing } = padded(axis);
  const line = createLineTransform(team, padded(axis));
  const work = team.scratch(points * COMPLEX_BYTES);
  return (time) => {
    const spectrum = new Float64Array(points / 2 + 1);
    if (time < crossingTime(axis))
      return spectrum.map((_, mode) => Math.exp(-time * ((Math.PI * mode) / reachOf(axis)) ** 2));
    const values = team.doubles(work, 2 * points).fill(0);
    for (let j = 0; j < points; j++) values[2 * j] = spacing * heatKernel(Math.min(j, points - j) * spacing, time, 1);
    line.forward(work, work);
    for (let at = 0; at < points; at++) spectrum[Math.abs(line.mode(at))] = values[2 * at];
    return spectrum;
  };
}

function createForGrid(team: Team, axes: readonly Axis[]): RealConvolution {
  const { modes, table, gain, apply } = createPaddedConvolution(team, axes);
  const diameter = Math.hypot(...axes.map(reachOf));
  const first = Math.min(...axes.map(crossingTime));
  const rule = timeRule(first, diameter ** 2 / 4);
  // In 2D the integral over time diverges by a constant, which G's value at one distance fixes.
  const green = axes.length === 2 ? -Math.log(diameter) / (2 * Math.PI) : 1 / (4 * Math.PI * diameter);
  const constant = rule.reduce(
    (rest, { time, weight }) => rest - weight * heatKernel(diameter, time, axes.length),
    green,
  );

  const kSquared = plus(0, ...waveVector(axes).map(square));
  const early = select(equal(kSquared, 0), first, over(times(-1, expm1(times(-first, kSquared))), kSquared));
  team.setUp(compilePass({ team, mesh: modes }, () => assign(table, over(early, gain)), { once: true }));

  const spectra = axes.map((axis) => createHeatSpectrum(team, axis));
  const halves = axes.map((axis) => ({ ...axis, intervals: padded(axis).intervals / 2 }));
  const term =
    (weight: number, spectrum: (axis: number) => Float64Array): Separable =>
    (half) => {
      const axis = halves.indexOf(half);
      const values = spectrum(axis);
      if (axis > 0) return values;
      return values.map(
        (_, at) => (weight / gain) * values[Math.round((modes.axes[0].coordinate(at) * reachOf(axes[0])) / Math.PI)],
      );
    };
  const ofOne = (axis: number): Float64Array =>
    new Float64Array(halves[axis].intervals + 1).fill(2 * reachOf(axes[axis]), 0, 1);
  addSeparable(team, table, modes, halves, [
    ...rule.map(({ time, weight }) => term(weight, (axis) => spectra[axis](time))),
    term(constant, ofOne),
  ]);
  return apply;
}

/** A factory. A point on a wall has half a cell of the box, and the other half is empty. */
function createWallWeights(team: Team, axes: readonly Axis[], rho: RealField): Work | undefined {
  const mesh = gridMesh(axes);
  const shares = mesh.axes.flatMap(({ name, count, coordinate: at }, axis): Real[] => {
    const isAt = (index: number): Real => equal(coordinate(name), at(index));
    return axes[axis].boundary === "periodic" ? [] : [select(plus(isAt(0), isAt(count - 1)), 1 / 2, 1)];
  });
  return shares.length > 0 ? compilePass({ team, mesh }, () => assign(rho, times(...shares, rho))).work() : undefined;
}

/** A factory. Its collective turns a density into its potential. */
export function createFreeSpace(team: Team, axes: readonly Axis[]): RealConvolution {
  const convolve = axes.length === 1 ? createForLine(team, axes[0]) : createForGrid(team, axes);
  const rho = standIn(gridMesh(axes), REAL_BYTES);
  const weigh = createWallWeights(team, axes, rho);
  return (field, { before, after } = {}) => {
    bind([rho], [field]);
    convolve(field, { before: inTurn(before, weigh), after });
  };
}
