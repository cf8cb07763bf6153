import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import { complexTable, rootOfUnity } from "../../fields/tables.js";
import { createBalancedLoop } from "../../parallel/balanced-loop.js";
import type { Team } from "../../parallel/team.js";
import type { Fft } from "./fft.js";
import { createMixedRadix } from "./mixed-radix.js";

/** Two stages of radix 8. More rows at a power-of-two stride would evict one another from the fastest cache. */
const MOST_ROWS = 64;
/** Rows of a whole page keep a panel in cache, even if the stride is a power of two. */
const PANEL_BYTES = 4096;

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
  const twiddles = complexTable(team, length, (index) =>
    rootOfUnity(down.frequency(Math.floor(index / width)) * (index % width), length),
  );
  const share = createBalancedLoop(team);

  function forEachPanel(visit: (offset: number, bytes: number) => void): void {
    share(Math.ceil(stride / PANEL_BYTES), (panel) => {
      visit(panel * PANEL_BYTES, Math.min(PANEL_BYTES, stride - panel * PANEL_BYTES));
    });
  }

  const forwardColumns = (target: Address, source: Address): void =>
    forEachPanel((offset, bytes) => down.forwardPanel(target + offset, source + offset, stride, bytes));
  const inverseColumns = (line: Address): void =>
    forEachPanel((offset, bytes) => down.inversePanel(line + offset, stride, bytes));

  function forEachRow(visit: (offset: number, row: number) => void): void {
    share(rows, (row) => visit(row * stride, row));
  }

  return {
    frequency: (position) => down.frequency(Math.floor(position / width)) + rows * across.frequency(position % width),
    forward(target, source) {
      forwardColumns(target, source);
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
      inverseColumns(target);
    },
    createFilter(table) {
      const filters = Array.from({ length: rows }, (_, row) => across.createLineFilter(table + row * stride));
      return {
        prepare: () => forEachRow((_, row) => filters[row].takeIn()),
        apply(target, source) {
          forwardColumns(target, source);
          forEachRow((offset, row) => {
            multiply(target + offset, target + offset, twiddles + offset, width);
            filters[row].apply(target + offset, target + offset);
            multiplyConjugate(target + offset, target + offset, twiddles + offset, width);
          });
          inverseColumns(target);
        },
      };
    },
  };
}
