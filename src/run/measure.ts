import { density, minus, type Real, type Value } from "../fields/algebra.js";
import { COMPLEX_BYTES, type Field, pointAddress, segmentAddress } from "../fields/field.js";
import { createHalo } from "../fields/halo.js";
import { forEachSegment, indexOfRow, type Mesh, segmentCount } from "../fields/mesh.js";
import { compilePass, integrate, max } from "../fields/pass.js";
import { createSums } from "../parallel/sums.js";
import type { Team } from "../parallel/team.js";

export interface Norms {
  max: number;
  /** The integral of the squared modulus. */
  squared: number;
}

/** A factory. Gives a collective for the norms at time t of a field, less `reference` if there is one. */
export function createNorms(
  team: Team,
  mesh: Mesh,
  field: Field,
  reference?: (t: Real) => Value,
): (t: number) => Norms {
  const measure = compilePass(
    { team, mesh },
    (t) => {
      const squared = density(reference ? minus(field as Value, reference(t)) : (field as Value));
      return [max(squared), integrate(squared)];
    },
    { once: true },
  );
  return (t) => {
    const [largest, squared] = measure(t);
    return { max: Math.sqrt(largest), squared };
  };
}

/** What else can be measured of any scheme's output. Both are collective. */
export interface Measures {
  /** The largest modulus on the first plane across `axis`, for a complex field. */
  edgeMax(field: Field, axis: number): number;
  /** A rough integral of |grad u|^2, for a complex field. */
  gradientSquared(field: Field): number;
}

export function createMeasures(team: Team, mesh: Mesh): Measures {
  const vector = team.kernels("vector");
  const sums = createSums(team, segmentCount(mesh), 1);
  const halo = createHalo(team, mesh, mesh.axes.length > 2 ? mesh.axes[1].count : 1);
  const spacings = mesh.axes.map(({ count, coordinate }) => (coordinate(count - 1) - coordinate(0)) / (count - 1));
  const cellVolume = spacings.reduce((volume, spacing) => volume * spacing);

  return {
    edgeMax(field, axis) {
      let largest = 0;
      forEachSegment(team, mesh, (segment) => {
        if ((axis === 0 ? segment.start : indexOfRow(mesh, segment.row, axis)) !== 0) return;
        largest = Math.max(
          largest,
          vector.maxSquared(segmentAddress(field, segment), 0, axis === 0 ? 1 : segment.count),
        );
      });
      return Math.sqrt(team.max(largest));
    },

    gradientSquared(field) {
      halo.fetch(field);
      forEachSegment(team, mesh, ({ row, start, count }, index) => {
        const here = pointAddress(field, row, start);
        const alongRow = Math.min(count, mesh.width - 1 - start);
        let sum = vector.sumSquaredDifference(here + COMPLEX_BYTES, here, alongRow) / spacings[0] ** 2;
        for (let axis = 1; axis < mesh.axes.length; axis++) {
          if (indexOfRow(mesh, row, axis) === 0) continue;
          const before = halo.addressOf(field, row - (axis === 1 ? 1 : mesh.axes[1].count), start);
          sum += vector.sumSquaredDifference(here, before, count) / spacings[axis] ** 2;
        }
        sums.set(index, 0, sum * cellVolume);
      });
      return sums.total()[0];
    },
  };
}
