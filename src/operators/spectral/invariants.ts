import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import { forEachSegment, gridMesh, indexOfRow, rowWeight, segmentCount } from "../../fields/mesh.js";
import { complexTable, realTable } from "../../fields/tables.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import { createSums, type Sums } from "../../parallel/sums.js";
import type { LinearInvariants } from "../linear.js";
import { createColumnPass } from "./column-pass.js";
import { wavenumber } from "./line.js";
import { type PlacedTransform, panelsOf } from "./panels.js";
import type { Multiplier, Spectral } from "./spectral.js";
import { panelTransformsOf, pitchOf, tileColumns } from "./tile.js";

/** w(k) along each axis. */
type Frequency = (k: number) => number;

// The sums over the power spectrum along one axis.
const MASS = 0;
const TAIL = 1;
const ENERGY = 2;
const MOMENTUM = 3;
const MOMENTS = 4;
/** In 2D and 3D the same sums follow, with each line weighted by its lever about the z axis. */
const LEVERED = MOMENTS * REAL_BYTES;

const TAIL_START = 5 / 6;
/** Rows of about this many points in all make one partial sum. */
const PART_POINTS = 4096;

/** What each coefficient's |c|^2 adds to each sum, by Parseval's theorem: two tables, each for two of the sums. */
function momentWeights({ team, axes, lines }: Spectral, axis: number, frequency: Frequency): Address[] {
  const line = lines[axis];
  const { spacing, boundary } = axes[axis];
  const table = (entry: (weight: number, height: number, k: number) => [number, number]): Address =>
    complexTable(team, line.points, (position) => {
      const height = Math.abs(line.mode(position)) / (line.period / 2);
      const isHalf = boundary !== "periodic" && (height === 0 || height === 1);
      const [re, im] = entry(
        (isHalf ? spacing / 2 : spacing) / line.period,
        height,
        wavenumber(line, spacing, position),
      );
      return { re, im };
    });
  return [
    table((weight, height) => [weight, height > TAIL_START ? weight : 0]),
    table((weight, height, k) => [weight * frequency(k), boundary === "periodic" && height < 1 ? weight * k : 0]),
  ];
}

interface AxisTables {
  weights: readonly Address[];
  /** A standing wave has no sign of k to read the momentum from, so walls need the derivative itself. */
  derivative?: Multiplier;
}

/** Adds a field's moments along one axis to partial sums, whose number does not depend on the team. */
interface Measure {
  parts: number;
  /** Collective. */
  add(sums: Sums, u: Field): void;
}

const MOMENTUM_OFFSET = MOMENTUM * REAL_BYTES;

function measureSharedLine({ team, axes, lines: [line] }: Spectral, { weights, derivative }: AxisTables): Measure {
  const { addMoments, addCurrent } = team.kernels("moments");
  const mesh = gridMesh(axes);
  const work = team.allocate(line.points * COMPLEX_BYTES);
  return {
    parts: segmentCount(mesh),
    add(sums, { address }) {
      line.forward(work, address);
      forEachSegment(team, mesh, ({ start, count }, part) => {
        const at = start * COMPLEX_BYTES;
        addMoments(sums.slot(part), 1, work + at, count, weights[0] + at, weights[1] + at);
      });
      team.barrier();
      if (!derivative) return;
      derivative.apply(work, address);
      forEachSegment(team, mesh, ({ start, count }, part) => {
        const at = start * COMPLEX_BYTES;
        addCurrent(sums.slot(part) + MOMENTUM_OFFSET, axes[0].spacing, address + at, work + at, count);
      });
      team.barrier();
    },
  };
}

function measureRows({ team, axes, lines: [line] }: Spectral, { weights, derivative }: AxisTables): Measure {
  const { addMoments, addCurrent } = team.kernels("moments");
  const mesh = gridMesh(axes);
  const work = team.scratch(line.points * COMPLEX_BYTES);
  const rowsPerPart = Math.ceil(PART_POINTS / mesh.width);
  // No part reaches past the rows that stay together, so each lies on one rank.
  const together = mesh.rowsTogether || mesh.rows;
  const partsTogether = Math.ceil(together / rowsPerPart);
  const parts = Math.ceil(mesh.rows / together) * partsTogether;
  const own = team.ranks.strip(parts, partsTogether);
  const share = createBalancedLoop(team);

  function addRow(sums: Address, values: Address, weight: number, y: number): void {
    line.forward(work, values);
    addMoments(sums, weight, work, line.points, weights[0], weights[1]);
    if (!derivative) addMoments(sums + LEVERED, -y * weight, work, line.points, weights[0], weights[1]);
    if (!derivative) return;
    derivative.apply(work, values);
    addCurrent(sums + MOMENTUM_OFFSET, weight * axes[0].spacing, values, work, line.points);
    addCurrent(sums + LEVERED + MOMENTUM_OFFSET, -y * weight * axes[0].spacing, values, work, line.points);
  }

  return {
    parts,
    add: (sums, u) =>
      share(own.to - own.from, (task) => {
        const part = own.from + task;
        const start = Math.floor(part / partsTogether) * together;
        const from = start + (part % partsTogether) * rowsPerPart;
        for (let row = from; row < Math.min(from + rowsPerPart, start + together, mesh.rows); row++) {
          const y = mesh.axes[1].coordinate(indexOfRow(mesh, row, 1));
          addRow(sums.slot(part), pointAddress(u, row), rowWeight(mesh, row), y);
        }
      }),
  };
}

/** The field must stay as it is, so a few columns at a time are copied to a panel that stays in cache. */
function measureColumns({ team, axes, lines }: Spectral, { weights, derivative }: AxisTables, axis: number): Measure {
  const { addPanelMoments, addPanelCurrent } = team.kernels("moments");
  const { copyRows } = team.kernels("moves");
  const mesh = gridMesh(axes);
  const { points, spacing } = axes[axis];
  const { forwardPanel } = panelTransformsOf(team, lines[axis]);
  const columns = tileColumns(points);
  const stride = pitchOf(columns * COMPLEX_BYTES);
  const panel = team.scratch(points * stride);
  const slopes = derivative ? team.scratch(points * stride) : 0;
  const [x] = mesh.axes;
  const columnWeights = realTable(team, mesh.width, x.weight);
  const levers = axis === 1 ? realTable(team, mesh.width, (column) => x.weight(column) * x.coordinate(column)) : 0;
  const sheets = mesh.axes[3 - axis];
  const panels = panelsOf(
    team,
    axes.map(({ points }) => points),
    axis,
    columns,
  );
  const pass = createColumnPass(team, panels);

  const adding =
    (all: Sums): PlacedTransform =>
    (_, source, sourceStride, width, first, sheet) => {
      const sums = all.slot(sheet * panels.perSheet + first / columns);
      const weight = sheets?.weight(sheet) ?? 1;
      const [across, levered] = [columnWeights + first * REAL_BYTES, levers + first * REAL_BYTES];
      copyRows(panel, stride, source, sourceStride, width, points);
      if (derivative) {
        derivative.applyToPanel(slopes, panel, stride, width);
        addPanelCurrent(sums + MOMENTUM_OFFSET, weight * spacing, panel, slopes, stride, width, points, across);
        if (axis === 1)
          addPanelCurrent(
            sums + LEVERED + MOMENTUM_OFFSET,
            weight * spacing,
            panel,
            slopes,
            stride,
            width,
            points,
            levered,
          );
      }
      forwardPanel(panel, panel, stride, width);
      addPanelMoments(sums, weight, panel, stride, width, points, across, weights[0], weights[1]);
      if (axis === 1 && !derivative)
        addPanelMoments(sums + LEVERED, weight, panel, stride, width, points, levered, weights[0], weights[1]);
    };

  return { parts: panels.sheets * panels.perSheet, add: (sums, u) => pass(adding(sums), undefined, u) };
}

function createAxisMoments(spectral: Spectral, axis: number, frequency: Frequency): (u: readonly Field[]) => number[] {
  const { team, axes } = spectral;
  const { clear } = team.kernels("vector");
  const tables = {
    weights: momentWeights(spectral, axis, frequency),
    derivative: axes[axis].boundary === "periodic" ? undefined : spectral.multiplier(axis, (k) => ({ re: 0, im: k })),
  };
  const createMeasure = axis > 0 ? measureColumns : axes.length === 1 ? measureSharedLine : measureRows;
  const { parts, add } = createMeasure(spectral, tables, axis);
  const sums = createSums(team, parts, 2 * MOMENTS);
  const own = team.strip(parts);
  return (components) => {
    clear(sums.slot(own.from), (own.to - own.from) * 2 * MOMENTS * REAL_BYTES);
    team.barrier();
    for (const u of components) add(sums, u);
    return sums.total();
  };
}

/** A factory. The function is collective, and leaves the components alone. `factorsAt` scales w by component. */
export function createSpectralInvariants(
  spectral: Spectral,
  frequency: Frequency,
  factorsAt?: (t: number) => readonly number[],
): (components: readonly Field[], t?: number) => LinearInvariants {
  const measures = spectral.axes.map((_, axis) => createAxisMoments(spectral, axis, frequency));
  return (components, t = 0) => {
    const factors = factorsAt?.(t);
    const moments = measures.map((measure) =>
      factors
        ? components
            .map((u, m) => measure([u]).map((sum, term) => (term === ENERGY ? factors[m] * sum : sum)))
            .reduce((total, sums) => total.map((sum, term) => sum + sums[term]))
        : measure(components),
    );
    return {
      energy: moments.reduce((sum, axis) => sum + axis[ENERGY], 0),
      momentum: moments.map((axis) => axis[MOMENTUM]),
      ...(moments.length > 1 && { angularMomentum: moments[0][MOMENTS + MOMENTUM] + moments[1][MOMENTS + MOMENTUM] }),
      spectralTail: Math.max(...moments.map((axis) => (axis[MASS] > 0 ? axis[TAIL] / axis[MASS] : 0))),
    };
  };
}
