import type { Address } from "../../backend/memory.js";
import { createSums } from "../../parallel/sums.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES } from "../field.js";
import { forEachSegment, gridMesh, rowWeight, segmentCount } from "../mesh.js";
import { wavenumber } from "./line.js";
import type { Spectral } from "./spectral.js";
import { realTable } from "./tables.js";

/** Each is summed over the components. */
interface SpectralInvariants {
  /** The integral of a |grad u|^2 + conj(u) D u. */
  energy: number;
  /** By axis, the integral of Im(conj(u) du/dx). */
  momentum: number[];
  /** The share of the mass in the top sixth of the wavenumbers, on the worst axis. */
  spectralTail: number;
}

interface LinearTerms {
  kinetic: number;
  dispersion?: (k: number) => number;
}

// The sums over the power spectrum along one axis.
const MASS = 0;
const TAIL = 1;
const ENERGY = 2;
const MOMENTUM = 3;
const MOMENTS = 4;

const TAIL_START = 5 / 6;

/** What each coefficient's |c|^2 adds to each sum, by Parseval's theorem. */
function momentWeights({ team, axes, lines }: Spectral, axis: number, { kinetic, dispersion }: LinearTerms): Address {
  const line = lines[axis];
  const { spacing, boundary } = axes[axis];
  return realTable(team, MOMENTS * line.points, (index) => {
    const position = Math.floor(index / MOMENTS);
    const k = wavenumber(line, spacing, position);
    const height = Math.abs(line.mode(position)) / (line.period / 2);
    const isHalf = boundary !== "periodic" && (height === 0 || height === 1);
    const weight = (isHalf ? spacing / 2 : spacing) / line.period;
    switch (index % MOMENTS) {
      case MASS:
        return weight;
      case TAIL:
        return height > TAIL_START ? weight : 0;
      case ENERGY:
        return weight * (kinetic * k * k + (dispersion?.(k) ?? 0));
      default:
        return boundary === "periodic" && height < 1 ? weight * k : 0;
    }
  });
}

function createAxisMoments(spectral: Spectral, axis: number, terms: LinearTerms): (u: readonly Field[]) => number[] {
  const { team, axes, lines } = spectral;
  const { addMoments, addCurrent } = team.kernels("transform");
  const mesh = gridMesh(axes);
  const line = lines[axis];
  const weights = momentWeights(spectral, axis, terms);
  // A standing wave has no sign of k to read the momentum from, so walls need the derivative itself.
  const derivative = axes[axis].boundary === "periodic" ? undefined : spectral.multiplier(axis, (k) => [0, k]);
  const isShared = axes.length === 1;
  const work = isShared ? team.allocate(line.points * COMPLEX_BYTES) : team.scratch(line.points * COMPLEX_BYTES);
  const parts = isShared ? segmentCount(mesh) : axis === 0 ? mesh.rows : spectral.columns(axis).parts;
  const sums = createSums(team, parts, MOMENTS);
  const { clear } = team.kernels("vector");
  const { spacing } = axes[axis];
  const momentumSlot = (part: number): Address => sums.slot(part) + MOMENTUM * REAL_BYTES;

  function measureLine(values: Address, weight: number, part: number): void {
    line.forward(work, values);
    addMoments(sums.slot(part), weight, work, weights, line.points);
    if (!derivative) return;
    derivative.apply(work, values);
    addCurrent(momentumSlot(part), weight * spacing, values, work, line.points);
  }

  function measureShared({ address }: Field): void {
    line.forward(work, address);
    forEachSegment(team, mesh, ({ start, count }, part) => {
      addMoments(sums.slot(part), 1, work + start * COMPLEX_BYTES, weights + start * MOMENTS * REAL_BYTES, count);
    });
    team.barrier();
    if (!derivative) return;
    derivative.apply(work, address);
    forEachSegment(team, mesh, ({ start, count }, part) => {
      addCurrent(momentumSlot(part), spacing, address + start * COMPLEX_BYTES, work + start * COMPLEX_BYTES, count);
    });
    team.barrier();
  }

  const own = team.strip(parts);

  function measure(u: Field): void {
    if (isShared) measureShared(u);
    else if (axis === 0) {
      for (let row = own.from; row < own.to; row++) measureLine(pointAddress(u, row), rowWeight(mesh, row), row);
    } else {
      spectral.columns(axis).run(undefined, u, (values, column, slab, part) => {
        measureLine(values, mesh.axes[0].weight(column) * (mesh.axes[3 - axis]?.weight(slab) ?? 1), part);
      });
    }
  }

  return (components) => {
    clear(sums.slot(own.from), (own.to - own.from) * MOMENTS * REAL_BYTES);
    team.barrier();
    for (const u of components) measure(u);
    return sums.total();
  };
}

/** A factory. The function is collective, and leaves the components alone. */
export function createSpectralInvariants(
  spectral: Spectral,
  terms: LinearTerms,
): (components: readonly Field[]) => SpectralInvariants {
  const measures = spectral.axes.map((_, axis) => createAxisMoments(spectral, axis, terms));
  return (components) => {
    const moments = measures.map((measure) => measure(components));
    return {
      energy: moments.reduce((sum, axis) => sum + axis[ENERGY], 0),
      momentum: moments.map((axis) => axis[MOMENTUM]),
      spectralTail: Math.max(...moments.map((axis) => (axis[MASS] > 0 ? axis[TAIL] / axis[MASS] : 0))),
    };
  };
}
