import type { Address } from "../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES, segmentAddress } from "../fields/field.js";
import {
  forEachSegment,
  indexOfRow,
  type Mesh,
  rowWeight,
  SEGMENT_POINTS,
  type Segment,
  segmentCount,
} from "../fields/mesh.js";
import { createSums } from "../parallel/sums.js";
import type { Team } from "../parallel/team.js";

export interface Norms {
  max: number;
  /** The integral of the squared modulus. */
  squared: number;
}

/** Gives the values to subtract on a segment, as real and imaginary parts. The second may be 0 for "absent". */
export type Reference = (segment: Segment) => { re: Address; im: Address };

/** What can be measured of any scheme's output. All are collective. */
export interface Measures {
  norms(field: Field, reference?: Reference): Norms;
  /** The largest modulus on the first plane across `axis`, for a complex field. */
  edgeMax(field: Field, axis: number): number;
  /** A rough integral of |grad u|^2, for a complex field. */
  gradientSquared(field: Field): number;
}

export function createMeasures(team: Team, mesh: Mesh): Measures {
  const vector = team.kernels("vector");
  const sums = createSums(team, segmentCount(mesh), 1);
  const weights = team.allocate(mesh.width * REAL_BYTES);
  const [density, widened, difference] = [1, 2, 3].map(() => team.scratch(SEGMENT_POINTS * COMPLEX_BYTES));
  team.setUp(() => {
    const table = team.doubles(weights, mesh.width);
    const { from, to } = team.strip(mesh.width);
    for (let index = from; index < to; index++) table[index] = mesh.axes[0].weight(index);
  });

  function complexValues(field: Field, segment: Segment, reference?: Reference): Address {
    let values = segmentAddress(field, segment);
    if (field.pointBytes === REAL_BYTES) {
      vector.interleave(widened, values, 0, segment.count);
      values = widened;
    }
    if (!reference) return values;
    const { re, im } = reference(segment);
    vector.interleave(difference, re, im, segment.count);
    vector.combine(difference, 1, values, -1, difference, segment.count * COMPLEX_BYTES);
    return difference;
  }

  const spacings = mesh.axes.map(({ count, coordinate }) => (coordinate(count - 1) - coordinate(0)) / (count - 1));
  const cellVolume = spacings.reduce((volume, spacing) => volume * spacing);

  return {
    norms(field, reference) {
      let largest = 0;
      forEachSegment(team, mesh, (segment, index) => {
        const values = complexValues(field, segment, reference);
        largest = Math.max(largest, vector.maxSquared(values, 0, segment.count));
        vector.density(density, values, segment.count, false);
        const alongRow = vector.dot(density, weights + segment.start * REAL_BYTES, segment.count);
        sums.set(index, 0, alongRow * rowWeight(mesh, segment.row));
      });
      return { max: Math.sqrt(team.max(largest)), squared: sums.total()[0] };
    },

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
      forEachSegment(team, mesh, ({ row, start, count }, index) => {
        const here = pointAddress(field, row, start);
        const alongRow = Math.min(count, mesh.width - 1 - start);
        let sum = vector.sumSquaredDifference(here + COMPLEX_BYTES, here, alongRow) / spacings[0] ** 2;
        for (let axis = 1; axis < mesh.axes.length; axis++) {
          if (indexOfRow(mesh, row, axis) === 0) continue;
          const before = pointAddress(field, row - (axis === 1 ? 1 : mesh.axes[1].count), start);
          sum += vector.sumSquaredDifference(here, before, count) / spacings[axis] ** 2;
        }
        sums.set(index, 0, sum * cellVolume);
      });
      return sums.total()[0];
    },
  };
}
