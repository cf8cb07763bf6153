import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import { complexTable, rootOfUnity } from "../../fields/tables.js";
import { createFft } from "./choose-fft.js";
import { createExtended } from "./extended.js";
import { type PanelTransforms, signed, takesPanels, type WallTransform } from "./fft.js";
import type { LineGroup } from "./line-group.js";
import { fastLength, isSmooth } from "./mixed-radix.js";
import { createWallBluestein } from "./wall-bluestein.js";

/** Below this many intervals, the simplest way is the fastest. */
const SHORT = 64;
/** A padded length is a multiple of this, so that it folds a few times. */
const FOLDABLE = 16;

/**
 * For an even n. A fold parts the odd modes, which take one DFT
 * of length n/2, from the even ones, which are the same problem on n/2 intervals. That adds up to a DFT of length n,
 * and unlike the usual shortcut it never divides by a small sine, so it is as accurate as the DFT of length 2n.
 */
function createFolded(group: LineGroup, n: number, odd: boolean): WallTransform {
  const { team } = group;
  const kernels = team.kernels("fold");
  const half = n / 2;
  const upper = half * COMPLEX_BYTES;
  const twiddles = complexTable(team, half, (index) => rootOfUnity(index, 2 * n));
  const oddModes = createFft(group, half);
  const evenModes = createWallTransform(group, half, odd);
  const { from, to } = group.strip(Math.floor(half / 2) + 1);

  function fold(target: Address, source: Address): void {
    kernels.fold(target, source, half, twiddles, odd, from, to);
    group.barrier();
  }

  function unfold(line: Address, isOdd: boolean): void {
    kernels.unfold(line, half, twiddles, isOdd, from, to);
    group.barrier();
  }

  const onPanels = (oddPart: PanelTransforms, evenPart: PanelTransforms): PanelTransforms => ({
    forwardPanel(target, source, stride, width) {
      kernels.foldPanel(target, source, stride, width, half, twiddles, odd);
      oddPart.forwardPanel(target, target, stride, width);
      evenPart.forwardPanel(target + half * stride, target + half * stride, stride, width);
    },
    inversePanel(panel, stride, width) {
      oddPart.inversePanel(panel, stride, width);
      evenPart.inversePanel(panel + half * stride, stride, width);
      kernels.unfoldPanel(panel, stride, width, half, twiddles, odd);
    },
  });

  return {
    ...(takesPanels(oddModes) && takesPanels(evenModes) && onPanels(oddModes, evenModes)),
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
      const [oddPanel, evenPanel] = [oddFilter.applyToPanel, evenFilter.applyToPanel];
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
        applyToPanel:
          oddPanel &&
          evenPanel &&
          ((target, source, stride, width) => {
            kernels.foldPanel(target, source, stride, width, half, twiddles, odd);
            oddPanel(target, target, stride, width);
            evenPanel(target + half * stride, target + half * stride, stride, width);
            kernels.unfoldPanel(target, stride, width, half, twiddles, oddResult);
          }),
      };
    },
  };
}

/** A factory for the sine (`odd`) or cosine transform on n intervals. */
export function createWallTransform(group: LineGroup, n: number, odd: boolean): WallTransform {
  if (n >= SHORT && n % 2 === 0) return createFolded(group, n, odd);
  if (n < SHORT || isSmooth(n)) return createExtended(group, n, odd);
  const intervals = FOLDABLE * fastLength(Math.ceil((2 * n + 1) / FOLDABLE));
  const transforms = [false, true].map((isOdd) => createWallTransform(group, intervals, isOdd));
  return createWallBluestein(group, n, odd, { intervals, transforms });
}
