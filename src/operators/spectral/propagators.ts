// Multipliers exp(E) along one axis, whose tables the field algebra fills. So E may hold t, and be complex.
import { RUN } from "../../../workers/kernels/pointwise/shear-layout.js";
import type { Address } from "../../backend/memory.js";
import type { Complex } from "../../complex.js";
import { plus, type Real, times } from "../../fields/algebra.js";
import { COMPLEX_BYTES, type ComplexField, complexField, pointAddress } from "../../fields/field.js";
import { exp } from "../../fields/formulas/complex-functions.js";
import { coordinate, divide } from "../../fields/formulas/graph.js";
import { meshOf, type Nodes, uniformNodes } from "../../fields/mesh.js";
import { assign, compilePass } from "../../fields/pass.js";
import type { Team } from "../../parallel/team.js";
import type { BlockWork, VaryingFilters } from "./fft.js";
import type { LineTransform } from "./line.js";
import type { Modes } from "./modes.js";
import type { PlacedMultiplier, Spectral } from "./spectral.js";
import { panelTransformsOf } from "./tile.js";

/** A function of the axis's wavenumber, as `Modes` binds it, for a flow that starts at t and lasts s. */
export type Exponent = (t: Real, s: Real) => Complex<Real>;

export interface Propagator extends PlacedMultiplier {
  /** Collective. Fills the tables; it costs nothing if t and s are the last ones. */
  set(t: number, s: number): void;
}

interface Table {
  field: ComplexField;
  /** Collective. */
  fill(t: number, s: number): void;
}

/** exp(E)/divisor. Its rows run along the first of the axes. */
function createTable(team: Team, axes: readonly Nodes[], exponent: Exponent, divisor: number): Table {
  const mesh = meshOf(axes);
  const field = complexField(team, mesh);
  const fill = compilePass({ team, mesh }, (t, s) => {
    const { re, im } = exp(exponent(t, s));
    return assign(field, { re: divide(re, divisor), im: divide(im, divisor) });
  });
  return { field, fill };
}

function onChange(fill: Table["fill"]): Propagator["set"] {
  let [lastT, lastS] = [Number.NaN, Number.NaN];
  return (t, s) => {
    if (t !== lastT || s !== lastS) fill(t, s);
    lastT = t;
    lastS = s;
  };
}

/** A factory. With walls the exponent must be even in k. */
export function createPropagator(spectral: Spectral, modes: Modes, axis: number, exponent: Exponent): Propagator {
  const table = createTable(spectral.team, [modes.mesh.axes[axis]], exponent, spectral.lines[axis].period);
  const { prepare, ...multiplier } = spectral.filterBy(axis, table.field.address);
  return {
    ...multiplier,
    set: onChange((t, s) => {
      table.fill(t, s);
      prepare();
    }),
  };
}

/** For a length with a large prime factor: forward, multiply and back, one after the other. */
function plainFilters(team: Team, line: LineTransform): VaryingFilters {
  const { multiply } = team.kernels("transform");
  const { copy } = team.kernels("vector");
  const { forwardPanel, inversePanel } = panelTransformsOf(team, line);
  return {
    arrange: (target, table) => copy(target, table, line.points * COMPLEX_BYTES),
    line(target, source, table, other) {
      line.forward(target, source);
      multiply(target, target, table, line.points);
      multiply(target, target, other, line.points);
      line.inverse(target, target);
    },
    panel(target, source, stride, width, work) {
      forwardPanel(target, source, stride, width);
      work(target, 0, line.points);
      inversePanel(target, stride, width);
    },
  };
}

/** The factors of line j are the row j / RUN of `coarse` times the row j % RUN of `fine`. */
interface Factors {
  coarse: ComplexField;
  fine: ComplexField;
}

type ShearedPass = Omit<PlacedMultiplier, "axis"> & {
  /** Collective. Takes in the factors, and may overwrite them. */
  prepare(): void;
};

function wrongAxis(): never {
  throw new Error("a multiplier was applied along another axis than its own");
}

function shearRows({ team, axes }: Spectral, filters: VaryingFilters, { coarse, fine }: Factors): ShearedPass {
  const { copy } = team.kernels("vector");
  const bytes = coarse.width * COMPLEX_BYTES;
  const table = team.scratch(bytes);
  return {
    prepare() {
      for (const field of [coarse, fine]) {
        const { from, to } = team.strip(field.rows);
        for (let row = from; row < to; row++) {
          filters.arrange(table, pointAddress(field, row));
          copy(pointAddress(field, row), table, bytes);
        }
      }
      team.barrier();
    },
    apply(target, source, row) {
      const j = row % axes[1].points;
      filters.line(target, source, pointAddress(coarse, Math.floor(j / RUN)), pointAddress(fine, j % RUN));
    },
    applyToPanel: wrongAxis,
  };
}

function shearColumns({ team }: Spectral, filters: VaryingFilters, { coarse, fine }: Factors): ShearedPass {
  const { multiplyPanel } = team.kernels("shear");
  const { scatter } = team.kernels("moves");
  const runBytes = RUN * COMPLEX_BYTES;
  const transposed = team.allocate(fine.width * runBytes);
  const fineAt = (position: number): Address => transposed + position * runBytes;
  const { from, to } = team.strip(fine.width);
  return {
    prepare() {
      scatter(fineAt(from), runBytes, pointAddress(fine, 0, from), fine.stride, RUN, to - from);
      team.barrier();
    },
    apply: wrongAxis,
    applyToPanel(target, source, stride, width, column) {
      const multiply: BlockWork = (block, at, count) =>
        multiplyPanel(block, stride, width, count, column, pointAddress(coarse, 0, at), coarse.stride, fineAt(at));
      filters.panel(target, source, stride, width, multiply);
    },
  };
}

/**
 * A factory for exp(E + y S) along x, or exp(E + x S) along y, on a periodic axis. A table for the whole plane would double
 * the traffic to memory, so each factor is the product of two from small tables.
 */
export function createShearedPropagator(
  spectral: Spectral,
  modes: Modes,
  axis: number,
  exponent: Exponent,
  shear: Exponent,
): Propagator {
  const { team, axes, lines } = spectral;
  const across = uniformNodes(axes[1 - axis]);
  const tableOn = (nodes: Partial<Nodes>, rest: Exponent, divisor: number): Table =>
    createTable(
      team,
      [modes.mesh.axes[axis], { ...across, ...nodes }],
      (t, s) => plus(rest(t, s), times(coordinate(across.name), shear(t, s))),
      divisor,
    );
  const coarse = tableOn(
    { count: Math.ceil(across.count / RUN), coordinate: (run) => across.coordinate(run * RUN) },
    exponent,
    lines[axis].period,
  );
  const fine = tableOn({ count: RUN, coordinate: (j) => j * axes[1 - axis].spacing }, () => ({ re: 0, im: 0 }), 1);
  const filters = lines[axis].varying ?? plainFilters(team, lines[axis]);
  const factors = { coarse: coarse.field, fine: fine.field };
  const { prepare, ...multiplier } = (axis === 0 ? shearRows : shearColumns)(spectral, filters, factors);
  return {
    axis,
    ...multiplier,
    set: onChange((t, s) => {
      coarse.fill(t, s);
      fine.fill(t, s);
      prepare();
    }),
  };
}
