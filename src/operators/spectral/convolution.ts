import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import { complexTable, rootOfUnity } from "../../fields/tables.js";
import type { Fft, Filter, PanelTransform } from "./fft.js";
import type { LineGroup } from "./line-group.js";
import { pitchOf, tileColumns } from "./tile.js";

/** Convolves lines with one kernel. */
export interface Convolution extends Pick<Filter, "apply" | "applyToPanel"> {
  /** Collective. Takes in the kernel's values, and overwrites them. */
  prepare(): void;
}

/** A factory. `kernel` has 2m values by lag, with the negative lags last. `factors` multiply a line before and after. */
type CreateConvolution = (kernel: Address, factors?: Address) => Convolution;

/** The halves of a longer panel would not stay in cache. */
const LONGEST_PANEL = 8192;

/**
 * Convolutions of lines of `length` points, padded with zeros to 2m so that nothing wraps around. The even and the odd modes
 * each take a transform `half` of length m, which is at least `length`. So most of the zeros are never written.
 */
export function createConvolver(group: LineGroup, length: number, half: Fft, m: number): CreateConvolution {
  const { team } = group;
  const { open, close, openPanel, closePanel, openWhole } = team.kernels("halves");
  const hasPanels = !group.together && m <= LONGEST_PANEL;
  const panelWidth = tileColumns(m) * COMPLEX_BYTES;
  const pitch = pitchOf(panelWidth);
  const [even, odd] = [0, 1].map(() => group.buffer(m * (hasPanels ? pitch : COMPLEX_BYTES)));
  const twiddles = complexTable(team, m, (j) => rootOfUnity(j, 2 * m));
  const { from, to } = group.strip(m);
  const own = from * COMPLEX_BYTES;
  const ownCount = Math.max(0, Math.min(to, length) - from);

  function transformKernel(low: Address, high: Address): void {
    openWhole(even + own, odd + own, low + own, high + own, to - from, twiddles + own, 2 * m);
    group.barrier();
    half.forward(low, even);
    half.forward(high, odd);
  }

  return (kernel, factors = 0) => {
    const tables = [kernel, kernel + m * COMPLEX_BYTES];
    const [evenFilter, oddFilter] = tables.map((table) => half.createFilter(table));
    const [evenPanel, oddPanel] = [evenFilter.applyToPanel, oddFilter.applyToPanel];
    const ownFactors = factors && factors + own;

    const applyToPanel: PanelTransform | undefined =
      hasPanels && evenPanel && oddPanel
        ? (target, source, stride, width) => {
            for (let at = 0; at < width; at += panelWidth) {
              const bytes = Math.min(panelWidth, width - at);
              openPanel(even, odd, pitch, m, source + at, stride, bytes, length, twiddles, factors);
              evenPanel(even, even, pitch, bytes);
              oddPanel(odd, odd, pitch, bytes);
              closePanel(target + at, stride, bytes, length, even, odd, pitch, twiddles, factors);
            }
          }
        : undefined;

    return {
      prepare() {
        group.once(() => transformKernel(tables[0], tables[1]));
        evenFilter.prepare();
        oddFilter.prepare();
      },
      apply(target, source) {
        open(even + own, odd + own, to - from, source + own, ownCount, twiddles + own, ownFactors);
        group.barrier();
        evenFilter.apply(even, even);
        oddFilter.apply(odd, odd);
        close(target + own, even + own, odd + own, ownCount, twiddles + own, ownFactors);
        group.barrier();
      },
      applyToPanel,
    };
  };
}
