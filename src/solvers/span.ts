// Inner products and linear combinations of many fields at once. Each segment of each field is read from memory once.
import type { Domain } from "../fields/domain.js";
import { COMPLEX_BYTES, type Field, REAL_BYTES, segmentAddress } from "../fields/field.js";
import { forEachSegment, rowWeight, type Segment, segmentCount, segmentLength } from "../fields/mesh.js";
import { createBalancedLoop } from "../parallel/balanced-loop.js";
import { stripOf } from "../parallel/strips.js";
import { createSums } from "../parallel/sums.js";
import { type Matrix, zeros } from "./dense.js";

/** Each member has a field for each component. */
export type Members = readonly (readonly Field[])[];

/** Both are collective. */
export interface Span {
  /**
   * The columns from `first` on of the matrix <left_i, right_j>, which must be Hermitian. Only the entries on and above
   * its diagonal are computed, and in the earlier columns only their mirror images are set.
   */
  products(left: Members, right: Members, first?: number): Matrix;
  /** Sets each target to the combination of the sources that its column gives. Targets may be among the sources. */
  combine(targets: Members, sources: Members, columns: Matrix): void;
}

const MOST_PARTS = 256;
/** A part has this many points for each member, so that the partial sums take less room than the fields. */
const POINTS_PER_MEMBER = 8;

/** A factory, for up to `most` members on a uniform mesh. */
export function createSpan({ team, mesh }: Pick<Domain, "team" | "mesh">, most: number, isComplex: boolean): Span {
  const kernels = team.kernels("vector");
  const [pointBytes, numbers] = isComplex ? [COMPLEX_BYTES, 2] : [REAL_BYTES, 1];
  const [length, segments] = [segmentLength(mesh.width), segmentCount(mesh)];
  const perRow = segments / mesh.rows;
  const parts = Math.min(MOST_PARTS, segments, Math.ceil((mesh.width * mesh.rows) / (POINTS_PER_MEMBER * most)));
  const termOf = (row: number, column: number): number => numbers * ((column * (column + 1)) / 2 + row);
  const sums = createSums(team, parts, termOf(0, most));
  const share = createBalancedLoop(team);
  const rowBytes = length * pointBytes;
  const [weighted, turned] = [team.scratch(rowBytes), team.scratch(rowBytes)];
  const results = team.scratch(most * rowBytes);
  const [nodes] = mesh.axes;
  const spacing = nodes.weight(1);

  /** Leaves the field times the quadrature weights in `weighted`, and -i times that in `turned`. */
  function weigh(field: Field, segment: Segment): void {
    const { row, start, count } = segment;
    const values = segmentAddress(field, segment);
    kernels.combine(weighted, spacing * rowWeight(mesh, row), values, 0, values, count * pointBytes);
    for (const end of [0, mesh.width - 1]) {
      if (end < start || end >= start + count || nodes.weight(end) === spacing) continue;
      const point = team.doubles(weighted + (end - start) * pointBytes, numbers);
      for (let part = 0; part < numbers; part++) point[part] *= nodes.weight(end) / spacing;
    }
    if (!isComplex) return;
    kernels.clear(turned, count * pointBytes);
    kernels.addScaled(turned, turned, 0, -1, weighted, count);
  }

  function addProducts(terms: Float64Array, left: Members, right: Members, first: number, segment: Segment): void {
    const count = numbers * segment.count;
    for (let m = 0; m < left[0].length; m++) {
      for (let column = first; column < right.length; column++) {
        weigh(right[column][m], segment);
        for (let row = 0, term = termOf(0, column); row <= column; row++, term += numbers) {
          const values = segmentAddress(left[row][m], segment);
          terms[term] += kernels.dot(values, weighted, count);
          if (isComplex && row < column) terms[term + 1] += kernels.dot(values, turned, count);
        }
      }
    }
  }

  function products(left: Members, right: Members, first = 0): Matrix {
    share(parts, (part) => {
      const terms = team.doubles(sums.slot(part), termOf(0, most)).fill(0);
      const { from, to } = stripOf(segments, part, parts);
      for (let index = from; index < to; index++) {
        const start = (index % perRow) * length;
        const segment = { row: Math.floor(index / perRow), start, count: Math.min(length, mesh.width - start) };
        addProducts(terms, left, right, first, segment);
      }
    });
    const totals = sums.total();
    const matrix = right.map(() => zeros(right.length));
    for (let column = first; column < right.length; column++) {
      for (let row = 0; row <= column; row++) {
        const term = termOf(row, column);
        const im = isComplex ? totals[term + 1] : 0;
        matrix[row].set([totals[term], -im], 2 * column);
        matrix[column].set([totals[term], im], 2 * row);
      }
    }
    return matrix;
  }

  function combineSegment(targets: Members, sources: Members, columns: Matrix, m: number, segment: Segment): void {
    const bytes = segment.count * pointBytes;
    for (let target = 0; target < columns.length; target++) {
      const sum = results + target * rowBytes;
      kernels.clear(sum, bytes);
      for (let source = 0; source < sources.length; source++) {
        const [re, im] = [columns[target][2 * source], columns[target][2 * source + 1]];
        const values = segmentAddress(sources[source][m], segment);
        if (im !== 0) kernels.addScaled(sum, sum, re, im, values, segment.count);
        else if (re !== 0) kernels.combine(sum, 1, sum, re, values, bytes);
      }
    }
    for (let target = 0; target < columns.length; target++)
      kernels.copy(segmentAddress(targets[target][m], segment), results + target * rowBytes, bytes);
  }

  function combine(targets: Members, sources: Members, columns: Matrix): void {
    forEachSegment(team, mesh, (segment) => {
      for (let m = 0; m < sources[0].length; m++) combineSegment(targets, sources, columns, m, segment);
    });
    team.barrier();
  }

  return { products, combine };
}
