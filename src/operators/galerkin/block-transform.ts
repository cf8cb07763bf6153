import * as layout from "../../../workers/kernels/galerkin/pair-layout.js";
import { type Address, roundUp } from "../../backend/memory.js";
import { wordWriter } from "../../backend/words.js";
import { COMPLEX_BYTES, type Field, pointAddress, REAL_BYTES } from "../../fields/field.js";
import type { Team } from "../../parallel/team.js";
import type { Axis } from "../../problem/problem.js";
import { createLineTransform, type LineTransform } from "../spectral/line.js";
import { type BinPair, type PenaltyForm, spectrumOf, wallStrength } from "./spectrum.js";

/**
 * The orthogonal change from one axis's Legendre coefficients to the eigenvectors of its form, in O(n log n). A line
 * is `count` complex values: a run over the cells for each degree. Not collective; a target may be the source.
 */
export interface BlockTransform {
  cells: number;
  count: number;
  /** These three are as in `Spectrum`. */
  eigenvalues: Address;
  wallValues: readonly Address[];
  wallStrength: number;
  forward(modes: Address, line: Address): void;
  inverse(line: Address, modes: Address): void;
  /** Copies adjacent complex columns of a field, whose rows go cell by cell, into lines for `forwardGathered`. */
  gather(lines: Field, field: Field, firstColumn: number, columns: number): void;
  scatter(field: Field, lines: Field, firstColumn: number, columns: number): void;
  forwardGathered(modes: Address, line: Address): void;
  inverseGathered(line: Address, modes: Address): void;
}

/** The lanes past the last pair repeat it. */
function writePairs(team: Team, table: Address, fields: number, pairs: readonly BinPair[], fft: LineTransform): void {
  const { lanes } = team;
  const cells = fft.points;
  const positions = new Float64Array(cells);
  for (let position = 0; position < cells; position++) positions[(fft.mode(position) + cells) % cells] = position;
  const slots = roundUp(pairs.length, lanes);
  const reals = team.doubles(table, slots * fields);
  const writeWord = wordWriter(team.buffer, table, reals.byteLength);
  for (let slot = 0; slot < slots; slot++) {
    const { bins, cosine, sine, blocks } = pairs[Math.min(slot, pairs.length - 1)];
    const at = (field: number): number => (Math.floor(slot / lanes) * fields + field) * lanes + (slot % lanes);
    const writePlace = (field: number, place: number): void => writeWord(at(field) * REAL_BYTES, place * COMPLEX_BYTES);
    writePlace(layout.FIRST_BIN, positions[bins[0]]);
    writePlace(layout.SECOND_BIN, positions[bins[1]]);
    writePlace(layout.FIRST_MODE, bins[0]);
    writePlace(layout.SECOND_MODE, bins[1]);
    reals[at(layout.COSINE)] = cosine;
    reals[at(layout.SINE)] = sine;
    const matrices = blocks.flat().flatMap((mode) => mode.vector);
    for (const [index, value] of matrices.entries()) reals[at(layout.MATRICES + index)] = value;
  }
}

/** The sign that a degree takes in a wall's mirror, or 0 without walls. */
function reflectionSign({ boundary }: Axis, degree: number): number {
  return { periodic: 0, neumann: 1, dirichlet: -1 }[boundary] * (-1) ** degree;
}

export function createBlockTransform(team: Team, axis: Axis, form: PenaltyForm): BlockTransform {
  const { mix, unmix } = team.kernels("blocks");
  const { fold, unfold, foldColumns, unfoldColumns } = team.kernels("block-order");
  const cells = axis.intervals;
  const size = form.degree + 1;
  const count = cells * size;
  const runBytes = cells * COMPLEX_BYTES;
  const hasWalls = axis.boundary !== "periodic";
  const signs = Array.from({ length: size }, (_, degree) => reflectionSign(axis, degree));
  const fft = createLineTransform(team, { intervals: cells, boundary: "periodic" });
  const fields = layout.MATRICES + 2 * size * size;
  const table = team.allocate(roundUp(Math.floor(cells / 2) + 1, team.lanes) * fields * REAL_BYTES);
  const [eigenvalues, ...wallValues] = [0, 1, 2].map(() => team.allocate((count + 1) * REAL_BYTES));
  const bins = team.scratch(count * COMPLEX_BYTES);

  team.setUp(() => {
    if (!team.leads) return;
    const spectrum = spectrumOf(axis, form);
    writePairs(team, table, fields, spectrum.pairs, fft);
    team.doubles(eigenvalues, count).set(spectrum.eigenvalues);
    for (const [symmetry, values] of spectrum.wallValues.entries())
      team.doubles(wallValues[symmetry], count).set(values);
  });

  function forwardGathered(modes: Address, line: Address): void {
    for (let at = 0; at < size * runBytes; at += runBytes) fft.forward(bins + at, line + at);
    mix(modes, bins, cells, size, table);
  }

  function inverseGathered(line: Address, modes: Address): void {
    unmix(bins, modes, cells, size, table);
    for (let at = 0; at < size * runBytes; at += runBytes) fft.inverse(line + at, bins + at);
  }

  return {
    cells,
    count,
    eigenvalues,
    wallValues,
    wallStrength: wallStrength(axis, form),
    forwardGathered,
    inverseGathered,
    forward(modes, line) {
      if (hasWalls) for (let m = 0; m < size; m++) fold(bins + m * runBytes, line + m * runBytes, cells, signs[m]);
      forwardGathered(modes, hasWalls ? bins : line);
    },
    inverse(line, modes) {
      inverseGathered(hasWalls ? bins : line, modes);
      if (hasWalls) for (let m = 0; m < size; m++) unfold(line + m * runBytes, bins + m * runBytes, cells, signs[m]);
    },
    gather(lines, field, firstColumn, columns) {
      for (let m = 0; m < size; m++) {
        const source = pointAddress(field, m) + firstColumn * COMPLEX_BYTES;
        foldColumns(lines.address + m * runBytes, lines.stride, source, size * field.stride, columns, cells, signs[m]);
      }
    },
    scatter(field, lines, firstColumn, columns) {
      for (let m = 0; m < size; m++) {
        const target = pointAddress(field, m) + firstColumn * COMPLEX_BYTES;
        unfoldColumns(
          target,
          size * field.stride,
          lines.address + m * runBytes,
          lines.stride,
          columns,
          cells,
          signs[m],
        );
      }
    },
  };
}
