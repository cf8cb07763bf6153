import type { Address } from "../../parallel/memory.js";
import { COMPLEX_BYTES, REAL_BYTES } from "../field.js";
import { createFft } from "./choose-fft.js";
import type { Crew } from "./crew.js";
import { type Filter, signed } from "./fft.js";
import { indexTable, realTable, rootOfUnity, twiddleTable } from "./tables.js";

/** A filter whose table is even or odd in k. An odd one turns a sine series into a cosine series, and the reverse. */
interface WallFilter extends Omit<Filter, "prepare"> {
  prepare(oddTable: boolean): void;
}

/** The DFT of a line's odd or even extension, on the n + 1 points from wall to wall. */
export interface WallTransform {
  mode(position: number): number;
  forward(target: Address, source: Address): void;
  inverse(target: Address, source: Address): void;
  createFilter(table: Address): WallFilter;
}

const SHORTEST_FOLDED = 32;

/** target_j = weight_j source_(index_j) */
function createPicker(
  crew: Crew,
  count: number,
  indices: () => ArrayLike<number>,
  weight: (index: number) => number,
): (target: Address, source: Address) => void {
  const { team } = crew;
  const { pick } = team.kernels("transform");
  const { from, to } = crew.strip(count);
  const ownIndices = indexTable(team, count, indices) + from * Uint32Array.BYTES_PER_ELEMENT;
  const ownWeights = realTable(team, count, weight) + from * REAL_BYTES;
  return (target, source) => {
    pick(target + from * COMPLEX_BYTES, source, ownIndices, ownWeights, to - from);
    crew.barrier();
  };
}

/** Writes the extension out and transforms it whole: for the short or odd count that is left when folding ends. */
function createExtended(crew: Crew, n: number, odd: boolean): WallTransform {
  const fft = createFft(crew, 2 * n);
  const work = crew.buffer(2 * n * COMPLEX_BYTES);
  const sign = (index: number, isOdd: boolean): number => (!isOdd ? 1 : index % n === 0 ? 0 : index < n ? 1 : -1);
  const list = (count: number, entry: (index: number) => number) => () =>
    Uint32Array.from({ length: count }, (_, index) => entry(index));

  const extender = (isOdd: boolean, indexAt: (position: number) => number) =>
    createPicker(
      crew,
      2 * n,
      list(2 * n, (position) => Math.abs(signed(indexAt(position), 2 * n))),
      (position) => sign(indexAt(position), isOdd),
    );
  const restricter = (isOdd: boolean, positions: () => ArrayLike<number>) =>
    createPicker(crew, n + 1, positions, (index) => sign(index, isOdd));

  const extendValues = extender(odd, (position) => position);
  const extendModes = [false, true].map((isOdd) => extender(isOdd, fft.frequency));
  const keepValues = [false, true].map((isOdd) => restricter(isOdd, list(n + 1, Number)));
  const keepModes = restricter(odd, () => {
    const positions = new Uint32Array(2 * n);
    for (let position = 0; position < 2 * n; position++) positions[fft.frequency(position)] = position;
    return positions.subarray(0, n + 1);
  });

  return {
    mode: (position) => position,
    forward(target, source) {
      extendValues(work, source);
      fft.forward(work, work);
      keepModes(target, work);
    },
    inverse(target, source) {
      extendModes[Number(odd)](work, source);
      fft.inverse(work, work);
      keepValues[Number(odd)](target, work);
    },
    createFilter(table) {
      const extendedTable = crew.team.allocate(2 * n * COMPLEX_BYTES);
      const filter = fft.createFilter(extendedTable);
      let keep = keepValues[0];
      return {
        prepare(oddTable) {
          keep = keepValues[Number(odd !== oddTable)];
          crew.once(() => extendModes[Number(oddTable)](extendedTable, table));
          filter.prepare();
        },
        apply(target, source) {
          extendValues(work, source);
          filter.apply(work, work);
          keep(target, work);
        },
      };
    },
  };
}

/**
 * The sine (`odd`) or cosine transform on n intervals. While n is even, a fold parts the odd modes, which take one DFT
 * of length n/2, from the even ones, which are the same problem on n/2 intervals. That adds up to a DFT of length n,
 * and unlike the usual shortcut it never divides by a small sine, so it is as accurate as the DFT of length 2n.
 */
export function createWallTransform(crew: Crew, n: number, odd: boolean): WallTransform {
  if (n % 2 === 1 || n < SHORTEST_FOLDED) return createExtended(crew, n, odd);
  const { team } = crew;
  const kernels = team.kernels("transform");
  const half = n / 2;
  const upper = half * COMPLEX_BYTES;
  const twiddles = twiddleTable(team, half, (index) => rootOfUnity(index, 2 * n));
  const oddModes = createFft(crew, half);
  const evenModes = createWallTransform(crew, half, odd);
  const { from, to } = crew.strip(Math.floor(half / 2) + 1);

  function fold(target: Address, source: Address): void {
    if (to > from) kernels.fold(target, source, half, twiddles, odd, from, to);
    crew.barrier();
  }

  function unfold(line: Address, isOdd: boolean): void {
    if (to > from) kernels.unfold(line, half, twiddles, isOdd, from, to);
    crew.barrier();
  }

  return {
    mode: (position) =>
      position < half ? signed(4 * oddModes.frequency(position) + 1, 2 * n) : 2 * evenModes.mode(position - half),
    forward(target, source) {
      fold(target, source);
      oddModes.forward(target, target);
      evenModes.forward(target + upper, target + upper);
    },
    inverse(target, source) {
      oddModes.inverse(target, source);
      evenModes.inverse(target + upper, source + upper);
      unfold(target, odd);
    },
    createFilter(table) {
      const oddFilter = oddModes.createFilter(table);
      const evenFilter = evenModes.createFilter(table + upper);
      let oddResult = odd;
      return {
        prepare(oddTable) {
          oddResult = odd !== oddTable;
          oddFilter.prepare();
          evenFilter.prepare(oddTable);
        },
        apply(target, source) {
          fold(target, source);
          oddFilter.apply(target, target);
          evenFilter.apply(target + upper, target + upper);
          unfold(target, oddResult);
        },
      };
    },
  };
}
