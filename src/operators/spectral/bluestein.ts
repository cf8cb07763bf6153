import type { Address } from "../../backend/memory.js";
import { type Complex, ZERO } from "../../complex.js";
import { COMPLEX_BYTES } from "../../fields/field.js";
import { complexTable, rootOfUnity } from "../../fields/tables.js";
import { type Convolution, createConvolver } from "./convolution.js";
import type { Fft, Filter } from "./fft.js";
import type { LineGroup } from "./line-group.js";

/** exp(-2 pi i j^2 / order). On a very long line the square has more digits than a double. */
export function chirpOf(j: number, order: number): Complex {
  return rootOfUnity(Number.isSafeInteger(j * j) ? j * j : Number(BigInt(j) ** 2n % BigInt(order)), order);
}

/**
 * The transform of any length n, through two of a smooth length m of at least n (Bluestein 1970). With the chirp
 * c_j = exp(-i pi j^2 / n), X_k = c_k sum of (c_j x_j) conj(c_(k-j)): a convolution, which padding leaves alone.
 * A filter is a convolution to begin with, so it needs no chirp and costs no more than a transform one way.
 */
export function createBluestein(group: LineGroup, length: number, half: Fft, m: number): Fft {
  const { team } = group;
  const { clear, copy } = team.kernels("vector");
  const createConvolution = createConvolver(group, length, half, m);

  function chirpTransform(sign: number): Convolution {
    const chirp = (j: number, direction: number): Complex => {
      const { re, im } = chirpOf(j, 2 * length);
      return { re, im: direction * im };
    };
    const kernel = complexTable(team, 2 * m, (index) => {
      const lag = Math.min(index, 2 * m - index);
      return lag < length ? chirp(lag, -sign) : ZERO;
    });
    const convolution = createConvolution(
      kernel,
      complexTable(team, length, (j) => chirp(j, sign)),
    );
    team.setUp(convolution.prepare);
    return convolution;
  }

  const [forward, inverse] = [chirpTransform(1), chirpTransform(-1)];
  const [forwardPanel, backPanel] = [forward.applyToPanel, inverse.applyToPanel];
  const [lags, padding] = [group.strip(length - 1), group.strip(2 * (m - length) + 1)];

  function createFilter(table: Address): Filter {
    const kernel = team.allocate(2 * m * COMPLEX_BYTES);
    const at = (index: number): Address => kernel + index * COMPLEX_BYTES;
    const convolution = createConvolution(kernel);
    return {
      ...convolution,
      prepare() {
        group.once(() => {
          inverse.apply(kernel, table);
          clear(at(length + padding.from), (padding.to - padding.from) * COMPLEX_BYTES);
          // The negative lags repeat the positive ones, from the second on.
          copy(at(2 * m - length + 1 + lags.from), at(1 + lags.from), (lags.to - lags.from) * COMPLEX_BYTES);
          group.barrier();
        });
        convolution.prepare();
      },
    };
  }

  return {
    frequency: (position) => position,
    forward: forward.apply,
    inverse: inverse.apply,
    createFilter,
    forwardPanel,
    inversePanel: backPanel && ((panel, stride, width) => backPanel(panel, panel, stride, width)),
  };
}
