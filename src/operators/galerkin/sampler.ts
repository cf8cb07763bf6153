import { CENTRE, DEGREES, INNER, OUTER, TABLE_POINTS } from "../../../workers/kernels/galerkin/cell-layout.js";
import type { Address } from "../../backend/memory.js";
import { type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import type { Elements } from "./elements.js";
import { bandOf, type Cells, scratchField } from "./layout.js";
import { basisAt, gaussRule } from "./legendre.js";

/** Takes one band to its degree + 2 rows of Gauss points, and back by the L2 projection. Not collective. */
export interface Sampler {
  open(band: Field): void;
  /** The values of the open band on one of its rows of points, in runs. */
  valuesAt(point: number): Address;
  /** Takes the values on one row of points. */
  put(point: number, values: Address): void;
  /** Projects the rows that were put. */
  close(band: Field): void;
}

const TABLE_DOUBLES = TABLE_POINTS * DEGREES;

export function createSampler(team: Team, { degree, across, width }: Cells, pointBytes: number): Sampler {
  const { expand, project } = team.kernels("cells");
  const points = degree + 2;
  const runBytes = across * pointBytes;
  const rowBytes = width * pointBytes;
  // Points along y, and still coefficients along x.
  const halfway = scratchField(team, width, points, pointBytes);
  const line = scratchField(team, across * points, 1, pointBytes).address;
  const basis = team.scratch(TABLE_DOUBLES * REAL_BYTES);
  const weightedBasis = team.scratch(TABLE_DOUBLES * REAL_BYTES);

  team.setUp(() => {
    const rule = gaussRule(points);
    for (const [index, point] of [
      [OUTER, points - 1],
      [INNER, points - 2],
      [CENTRE, Math.floor(points / 2)],
    ]) {
      const { place, weight } = rule[point];
      const values = basisAt(degree, place);
      team.doubles(basis, TABLE_DOUBLES).set(values, index * DEGREES);
      team.doubles(weightedBasis, TABLE_DOUBLES).set(
        values.map((value) => weight * value),
        index * DEGREES,
      );
    }
  });

  return {
    open: (band) => expand(halfway.address, halfway.stride, band.address, band.stride, rowBytes, degree, basis),
    valuesAt(point) {
      expand(line, runBytes, pointAddress(halfway, point), runBytes, runBytes, degree, basis);
      return line;
    },
    put: (point, values) =>
      project(pointAddress(halfway, point), runBytes, values, runBytes, runBytes, degree, weightedBasis),
    close: (band) =>
      project(band.address, band.stride, halfway.address, halfway.stride, rowBytes, degree, weightedBasis),
  };
}

/** A factory. Gives a collective that sets `target` to the values of `field` at the Gauss points, in ascending order. */
export function createOutputSampler({ team, cells }: Elements, target: Field, field: Field): () => void {
  const { weave } = team.kernels("cells");
  const points = cells.degree + 2;
  const sampler = createSampler(team, cells, field.pointBytes);
  return () =>
    cells.forEachBand((band) => {
      sampler.open(bandOf(cells, field, band));
      for (let point = 0; point < points; point++)
        weave(
          pointAddress(target, band * points + point),
          sampler.valuesAt(point),
          cells.across,
          points,
          field.pointBytes,
        );
    });
}
