import type { Address } from "../../parallel/memory.js";
import type { Team } from "../../parallel/team.js";
import { COMPLEX_BYTES } from "../field.js";
import type { Fft } from "./fft.js";
import { createMixedRadix } from "./mixed-radix.js";
import { complexTable, rootOfUnity } from "./tables.js";
import { createTile } from "./tile.js";

const MOST_ROWS = 256;

/**
 * The transform of one long line of smooth length, by the whole team (Bailey 1990). The line is read as a matrix:
 * transform its columns, multiply by twiddles, transform its rows. The shape depends on the length alone.
 */
export function createFourStep(team: Team, length: number): Fft {
  const { multiply, multiplyConjugate } = team.kernels("transform");
  let rows = Math.min(MOST_ROWS, Math.floor(Math.sqrt(length)));
  while (length % rows !== 0) rows--;
  const width = length / rows;
  const stride = width * COMPLEX_BYTES;
  const down = createMixedRadix(team, rows);
  const across = createMixedRadix(team, width);
  const tile = createTile(team, rows);
  const twiddles = complexTable(team, length, (index) =>
    rootOfUnity(down.frequency(Math.floor(index / width)) * (index % width), length),
  );
  const ownColumns = team.strip(width, tile.width);
  const ownRows = team.strip(rows);

  function transformColumns(target: Address, source: Address, transform: Fft["forward"]): void {
    for (let first = ownColumns.from; first < ownColumns.to; first += tile.width) {
      const columns = Math.min(tile.width, width - first);
      tile.gather(source + first * COMPLEX_BYTES, stride, columns);
      for (let column = 0; column < columns; column++) transform(tile.line(column), tile.line(column));
      tile.scatter(target + first * COMPLEX_BYTES, stride, columns);
    }
    team.barrier();
  }

  function forEachRow(visit: (offset: number, row: number) => void): void {
    for (let row = ownRows.from; row < ownRows.to; row++) visit(row * stride, row);
    team.barrier();
  }

  return {
    frequency: (position) => down.frequency(Math.floor(position / width)) + rows * across.frequency(position % width),
    forward(target, source) {
      transformColumns(target, source, down.forward);
      forEachRow((offset) => {
        multiply(target + offset, target + offset, twiddles + offset, width);
        across.forward(target + offset, target + offset);
      });
    },
    inverse(target, source) {
      forEachRow((offset) => {
        across.inverse(target + offset, source + offset);
        multiplyConjugate(target + offset, target + offset, twiddles + offset, width);
      });
      transformColumns(target, target, down.inverse);
    },
    createFilter(table) {
      const filters = Array.from({ length: rows }, (_, row) => across.createFilter(table + row * stride));
      return {
        prepare() {},
        apply(target, source) {
          transformColumns(target, source, down.forward);
          forEachRow((offset, row) => {
            multiply(target + offset, target + offset, twiddles + offset, width);
            filters[row].apply(target + offset, target + offset);
            multiplyConjugate(target + offset, target + offset, twiddles + offset, width);
          });
          transformColumns(target, target, down.inverse);
        },
      };
    },
  };
}
