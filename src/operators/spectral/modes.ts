// The field algebra in Fourier space. A field holds its coefficients where it held its values, so a symbol of k and t is
//
//   const turn = compilePass({ team, mesh: modes.mesh }, (t) => assign(u, times(lower(symbol, { ...modes.bindings, t }), u)));
//
// Along an axis with walls the modes are sines or cosines. There k is never negative, and a symbol must be even in it.
import { type Field, pointAddress } from "../../fields/field.js";
import { add, coordinate, equal, type Real, select, sqrt, square } from "../../fields/formulas/graph.js";
import { dividedMesh, type Mesh, type Nodes } from "../../fields/mesh.js";
import type { Work } from "../../fields/pass.js";
import { slabOf } from "../../fields/slab.js";
import { sweep } from "../../fields/work.js";
import type { Strip } from "../../parallel/strips.js";
import type { Axis, AxisName } from "../../problem/problem.js";
import { createColumnPass, createPanelLoop } from "./column-pass.js";
import type { PanelTransform } from "./fft.js";
import { type LineTransform, wavenumber } from "./line.js";
import { crossesRanks, panelsOf } from "./panels.js";
import { createPlanePass } from "./planes.js";
import { rowVisitor } from "./rows.js";
import type { Spectral } from "./spectral.js";
import { panelTransformsOf } from "./tile.js";

type Fields = readonly Field[];
type Transforms = Pick<Spectral, "team" | "axes" | "lines">;
type Direction = "forward" | "inverse";

/** Pointwise work, from `pass.work`, that rides on a transform while the points are in cache. */
export interface Hooks {
  /** Comes before a segment of the sources is read, and may write it. */
  before?: Work;
  /** Comes when a segment of the targets is complete. */
  after?: Work;
}

/** A transform, pointwise work, and the transform back. */
export interface RoundTrip extends Hooks {
  sources: Fields;
  /** Where the sources are transformed to. By default they are transformed in place. */
  images?: Fields;
  /** Reads the images and writes the targets. Its segments are short, so heavy work is cheaper in a hook. */
  work: Work;
  /** These are transformed back in place, and may be more or fewer than the images. By default they are the images. */
  targets?: Fields;
}

/** Transforms are collective and unscaled, and work on complex fields of the grid's shape. A target may be its source. */
export interface Modes {
  /** Its points are the modes, in the transform's order. The integral of the density of u's coefficients is u's mass. */
  mesh: Mesh;
  /** kx, ky and kz as far as the grid has them, and k: kx on a line, and else the length of the wave vector. */
  bindings: Readonly<Record<string, Real>>;
  /** By periodic axis, the k by which i k differentiates. The Nyquist mode has no sign, and so it is 0 there. */
  derivatives: readonly (Real | undefined)[];
  /** What going forward and back multiplies by. Divide by it: a rounded reciprocal would make the mass drift. */
  gain: number;
  forward(targets: Fields, sources: Fields, hooks?: Hooks): void;
  inverse(targets: Fields, sources: Fields, hooks?: Hooks): void;
  /** Forward, work on the modes, and back. On a grid it makes three passes over the memory. */
  filter(trip: RoundTrip): void;
  /** For fields that live as coefficients: inverse, work on the grid's points, and forward. Three passes too. */
  atPoints(trip: RoundTrip): void;
}

/** What is done along one axis while the lines are in cache: a transform, work, and the opposite transform. */
interface Visit extends Hooks {
  first?: { direction: Direction; targets: Fields; sources: Fields };
  work?: Work;
  second?: { direction: Direction; targets: Fields };
}

interface Passes {
  /** Collective. Along every axis but the last, with the hooks on the rows. */
  across(visit: Visit): void;
  /** Collective. Along the last axis. */
  last(visit: Visit): void;
}

const wavenumberName = ({ name }: Pick<Axis, "name">): AxisName => `k${name}` as AxisName;

/** The values of kx, ky, kz and k, for a wave vector with these components. */
export function wavenumberBindings(along: readonly Real[]): Record<string, Real> {
  const k = along.length === 1 ? along[0] : sqrt(along.map(square).reduce(add));
  return { ...Object.fromEntries(along.map((value, axis) => [`k${"xyz"[axis]}`, value])), k };
}

/** The wave vector on a mesh of `wavenumberNodes`. */
export const waveVector = (axes: readonly Axis[]): Real[] => axes.map((axis) => coordinate(wavenumberName(axis)));

/** Wavenumbers along an axis, as a mesh's coordinate. */
export function wavenumberNodes(axis: Axis, count: number, k: Nodes["coordinate"], weight = (_: number) => 1): Nodes {
  return { name: wavenumberName(axis), count, coordinate: k, weight };
}

function nodesOf(axis: Axis, line: LineTransform): Nodes {
  const hasWalls = axis.boundary !== "periodic";
  const k = (position: number): number => wavenumber(line, axis.spacing, position);
  const isHalf = (position: number): boolean => hasWalls && line.mode(position) % axis.intervals === 0;
  return wavenumberNodes(
    axis,
    line.points,
    hasWalls ? (position) => Math.abs(k(position)) : k,
    (position) => axis.spacing / line.period / (isHalf(position) ? 2 : 1),
  );
}

function derivativeAlong(axis: Axis): Real | undefined {
  if (axis.boundary !== "periodic") return undefined;
  const k = coordinate(wavenumberName(axis));
  const nyquist = (2 * Math.PI * -(axis.intervals / 2)) / (axis.intervals * axis.spacing);
  return axis.intervals % 2 === 0 ? select(equal(k, nyquist), 0, k) : k;
}

function createLinePasses({ team, lines: [line] }: Transforms, mesh: Mesh): Passes {
  const domain = { team, mesh };
  return {
    across({ before, after }) {
      sweep(domain, before);
      sweep(domain, after);
    },
    last({ first, work, second }) {
      if (first)
        for (let at = 0; at < first.targets.length; at++)
          line[first.direction](first.targets[at].address, first.sources[at].address);
      sweep(domain, work);
      if (second) for (const { address } of second.targets) line[second.direction](address, address);
    },
  };
}

function createGridPasses({ team, axes, lines }: Transforms, mesh: Mesh): Passes {
  const counts = axes.map(({ points }) => points);
  const visitRow = rowVisitor(mesh.width);
  const columns = axes.slice(1).map((_, index) => {
    const { forwardPanel, inversePanel } = panelTransformsOf(team, lines[index + 1]);
    const inverse: PanelTransform = (panel, _, stride, width) => inversePanel(panel, stride, width);
    return { ...panelsOf(team, counts, index + 1), forward: forwardPanel, inverse };
  });
  const passPlanes = createPlanePass(
    team,
    { ...slabOf(team, mesh), perPlane: counts[1], points: mesh.width },
    columns[0],
  );
  const last = columns[axes.length - 2];

  function onRows({ from, to }: Strip, { before, first, second, after }: Visit): void {
    const { direction, targets } = (first ?? second) as NonNullable<Visit["second"]>;
    const sources = first?.sources ?? targets;
    for (let row = from; row < to; row++) {
      visitRow(row, before);
      for (let at = 0; at < targets.length; at++)
        lines[0][direction](pointAddress(targets[at], row), pointAddress(sources[at], row));
      visitRow(row, after);
    }
  }

  /** In place: the pass along x has moved the sources to the targets. */
  function onPanel(axis: number, sheet: number, panel: number, { first, work, second }: Visit): void {
    const along = columns[axis - 1];
    if (first) for (const field of first.targets) along.apply(along[first.direction], field, field, sheet, panel);
    if (work) along.forEachRow(sheet, panel, work);
    if (second) for (const field of second.targets) along.apply(along[second.direction], field, field, sheet, panel);
  }

  function withinRank(): Passes["last"] {
    const forEachPanel = createPanelLoop(team, last);
    return (visit) => forEachPanel((sheet, panel) => onPanel(last.axis, sheet, panel, visit));
  }

  /** The work may read any field, so it waits until the coefficients are back in their slabs. */
  function acrossRanks(): Passes["last"] {
    const pass = createColumnPass(team, last);
    return ({ first, work, second }) => {
      if (first) for (const field of first.targets) pass(last[first.direction], field, field);
      sweep({ team, mesh }, work);
      if (second) for (const field of second.targets) pass(last[second.direction], field, field);
    };
  }

  return {
    across: (visit) =>
      passPlanes(
        visit.first !== undefined,
        (rows) => onRows(rows, visit),
        (plane, panel) => onPanel(1, plane, panel, visit),
      ),
    last: crossesRanks(team, last) ? acrossRanks() : withinRank(),
  };
}

/** A factory. It shares the transforms of `createSpectral(team, axes)`. */
export function createModes(transforms: Transforms): Modes {
  const { axes, lines } = transforms;
  const mesh = dividedMesh(axes.map((axis, index) => nodesOf(axis, lines[index])));
  const { across, last } = (axes.length === 1 ? createLinePasses : createGridPasses)(transforms, mesh);

  const oneWay =
    (direction: Direction): Modes["forward"] =>
    (targets, sources, { before, after } = {}) => {
      const first = { direction, targets, sources };
      across({ before, first });
      last({ first, work: after });
    };

  const thereAndBack =
    (there: Direction, back: Direction): Modes["filter"] =>
    ({ before, sources, images = sources, work, targets = images, after }) => {
      const first = { direction: there, targets: images, sources };
      const second = { direction: back, targets };
      across({ before, first });
      last({ first, work, second });
      across({ second, after });
    };

  return {
    mesh,
    bindings: wavenumberBindings(waveVector(axes)),
    derivatives: axes.map(derivativeAlong),
    gain: lines.reduce((gain, { period }) => gain * period, 1),
    forward: oneWay("forward"),
    inverse: oneWay("inverse"),
    filter: thereAndBack("forward", "inverse"),
    atPoints: thereAndBack("inverse", "forward"),
  };
}
