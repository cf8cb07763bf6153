// A wall penalty other than the default adds s (v v^T) to Sx for each of two vectors v of wall values. Let R be the
// inverse without that term. By Woodbury's formula the solution is R (F - v c), where the wall's response c obeys
//
//   (1 + s v^T R v) c = s v^T R F.
//
// The matrix on the left is a function of Sy, so Sy's eigenvectors make it diagonal. All this costs O(n^2).
import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES, realField } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import type { BlockTransform } from "./block-transform.js";
import type { Cells } from "./layout.js";
import { createLineSolver, type ModeMatrix } from "./line-solver.js";
import { rankOneEigenpairs } from "./rank-one.js";

/** Sy's eigenpairs, each as a function that writes the vector, in terms of the transform's modes, and returns the value. */
function eigenpairWriters(team: Team, transform: BlockTransform): ((modes: Float64Array) => number)[] {
  const { count, wallStrength } = transform;
  const eigenvalues = team.doubles(transform.eigenvalues, count);
  const wallValues = transform.wallValues.map((address) => team.doubles(address, count));
  return wallValues.flatMap((values, symmetry) => {
    const members = [...eigenvalues.keys()].filter((mode) => (wallValues[1][mode] === 0 ? 0 : 1) === symmetry);
    const pick = (list: Float64Array): number[] => members.map((mode) => list[mode]);
    const pairAt = wallStrength === 0 ? undefined : rankOneEigenpairs(pick(eigenvalues), pick(values), wallStrength);
    return members.map((mode, index) => (modes: Float64Array) => {
      modes.fill(0);
      if (!pairAt) {
        modes[2 * mode] = 1;
        return eigenvalues[mode];
      }
      const { value, vector } = pairAt(index);
      for (let j = 0; j < members.length; j++) modes[2 * members[j]] = vector[j];
      return value;
    });
  });
}

/** Row i of the field is an eigenvector of Sy, as a line, with its eigenvalue in one more column. */
function createEigenvectors(team: Team, transform: BlockTransform): Field {
  const { separate } = team.kernels("real-lines");
  const { count } = transform;
  const vectors = realField(team, { width: count + 1, rows: count });
  const line = team.scratch(count * COMPLEX_BYTES);
  team.setUp(() => {
    const writers = eigenpairWriters(team, transform);
    const { from, to } = team.strip(count);
    for (let index = from; index < to; index++) {
      const value = writers[index](team.doubles(line, 2 * count));
      transform.inverse(line, line);
      separate(pointAddress(vectors, index), 0, line, count);
      team.doubles(pointAddress(vectors, index, count), 1)[0] = value;
    }
  });
  return vectors;
}

/** Collective. Turns F into F - v c, given R F. Both are in modes along x. */
export type WallCorrection = (rightSide: Field, trial: Field, operator: ModeMatrix) => void;

export function createWallCorrection(
  team: Team,
  cells: Cells,
  alongX: BlockTransform,
  alongY: BlockTransform,
): WallCorrection {
  const { clear, combine, dot } = team.kernels("vector");
  const { addWeights, weightedSum } = team.kernels("modes");
  const { width, rows, bands, size } = cells;
  const eigenvectors = createEigenvectors(team, alongY);
  const lineSolver = createLineSolver(team, alongX);
  const walls = alongX.wallValues.map((values) => ({
    values,
    squares: team.scratch(width * REAL_BYTES),
    /** v^T R F and then c, as a line along y. */
    trace: team.allocate(rows * COMPLEX_BYTES),
    /** c in terms of the eigenvectors. */
    amplitudes: team.allocate(rows * COMPLEX_BYTES),
  }));
  const sums = team.scratch(2 * COMPLEX_BYTES);
  team.setUp(() => {
    for (const { values, squares } of walls)
      team.doubles(squares, width).set(team.doubles(values, width).map((v) => v * v));
  });
  const rowAt = (field: Field, place: number): number =>
    pointAddress(field, (place % bands) * size + Math.floor(place / bands));
  const { from, to } = team.strip(rows);

  const valuesOf = (line: Address): Float64Array => team.doubles(line, 2 * rows);

  function takeTraces(trial: Field, operator: ModeMatrix): void {
    const traces = walls.map(({ trace }) => valuesOf(trace));
    for (let place = from; place < to; place++) {
      for (const [wall, { values, trace }] of walls.entries()) {
        if (operator.kind === "complex") weightedSum(trace + place * COMPLEX_BYTES, rowAt(trial, place), values, width);
        else traces[wall].set([dot(rowAt(trial, place), values, width), 0], 2 * place);
      }
    }
    team.barrier();
  }

  function findAmplitudes(operator: ModeMatrix): void {
    const [sRe, sIm] = operator.kind === "real" ? [alongX.wallStrength, 0] : [0, alongX.wallStrength * operator.scale];
    const sumParts = team.doubles(sums, 4);
    const amplitudes = walls.map((wall) => valuesOf(wall.amplitudes));
    for (let index = from; index < to; index++) {
      const [eigenvalue] = team.doubles(pointAddress(eigenvectors, index, rows), 1);
      const inverse = lineSolver.diagonalInverse(operator, eigenvalue, eigenvalue);
      for (const [wall, { squares, trace }] of walls.entries()) {
        weightedSum(sums, inverse, squares, width);
        weightedSum(sums + COMPLEX_BYTES, trace, pointAddress(eigenvectors, index), rows);
        const [rRe, paired, tRe, tIm] = sumParts;
        const rIm = operator.kind === "real" ? 0 : paired;
        // s t/(1 + s r)
        const [topRe, topIm] = [sRe * tRe - sIm * tIm, sRe * tIm + sIm * tRe];
        const [re, im] = [1 + sRe * rRe - sIm * rIm, sRe * rIm + sIm * rRe];
        const norm = re * re + im * im;
        amplitudes[wall].set([(topRe * re + topIm * im) / norm, (topIm * re - topRe * im) / norm], 2 * index);
      }
    }
    team.barrier();
  }

  function subtractResponses(rightSide: Field, operator: ModeMatrix): void {
    for (const { values, trace, amplitudes } of walls) {
      const [amounts, responses] = [amplitudes, trace].map(valuesOf);
      const own = trace + from * COMPLEX_BYTES;
      clear(own, (to - from) * COMPLEX_BYTES);
      for (let index = 0; index < rows; index++) {
        addWeights(own, pointAddress(eigenvectors, index, from), amounts[2 * index], amounts[2 * index + 1], to - from);
      }
      for (let place = from; place < to; place++) {
        const [re, im] = [responses[2 * place], responses[2 * place + 1]];
        const row = rowAt(rightSide, place);
        if (operator.kind === "complex") addWeights(row, values, -re, -im, width);
        else combine(row, 1, row, -re, values, width * REAL_BYTES);
      }
    }
    team.barrier();
  }

  return (rightSide, trial, operator) => {
    takeTraces(trial, operator);
    findAmplitudes(operator);
    subtractResponses(rightSide, operator);
  };
}
