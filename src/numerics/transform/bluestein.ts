import type { Address } from "../../backend/memory.js";
import { COMPLEX_BYTES } from "../field.js";
import type { Fft, Filter } from "./fft.js";
import type { LineCrew } from "./line-crew.js";
import { type Complex, complexTable, rootOfUnity } from "./tables.js";

/** exp(-2 pi i j^2 / order). On a very long line the square has more digits than a double. */
export function chirpOf(j: number, order: number): Complex {
  return rootOfUnity(Number.isSafeInteger(j * j) ? j * j : Number(BigInt(j) ** 2n % BigInt(order)), order);
}

/**
 * The transform of any length n, through a smooth one of at least 2n - 1 (Bluestein 1970). With the chirp
 * c_j = exp(-i pi j^2 / n), X_k = c_k sum of (c_j x_j) conj(c_(k-j)): a convolution, which padding leaves alone.
 * A filter is a convolution to begin with, so it needs no chirp and costs no more than a transform one way.
 */
export function createBluestein(crew: LineCrew, length: number, padded: Fft, paddedLength: number): Fft {
  const { team } = crew;
  const { multiply, multiplyConjugate } = team.kernels("transform");
  const { clear, copy, combine } = team.kernels("vector");
  const bytes = length * COMPLEX_BYTES;
  const paddedBytes = paddedLength * COMPLEX_BYTES;
  const work = crew.buffer(paddedBytes);
  const own = crew.strip(length);
  const ownStart = own.from * COMPLEX_BYTES;
  const ownCount = own.to - own.from;
  const ownBytes = ownCount * COMPLEX_BYTES;
  const padding = crew.strip(paddedLength - length);
  const chirpAt = (index: number) => chirpOf(index, 2 * length);
  const chirp = complexTable(team, length, chirpAt);

  function convolveWork(filter: Filter): void {
    clear(work + bytes + padding.from * COMPLEX_BYTES, (padding.to - padding.from) * COMPLEX_BYTES);
    crew.barrier();
    filter.apply(work, work);
  }

  function chirpTransform(sign: number, timesChirp: typeof multiply): Fft["forward"] {
    const table = complexTable(team, paddedLength, (index) => {
      const lag = Math.min(index, paddedLength - index);
      const [re, im] = lag < length ? chirpAt(lag) : [0, 0];
      return [re / paddedLength, (sign * im) / paddedLength];
    });
    const filter = padded.createFilter(table);
    team.setUp(() => {
      crew.once(() => padded.forward(table, table));
      filter.prepare();
    });
    return (target, source) => {
      timesChirp(work + ownStart, source + ownStart, chirp + ownStart, ownCount);
      convolveWork(filter);
      timesChirp(target + ownStart, work + ownStart, chirp + ownStart, ownCount);
      crew.barrier();
    };
  }

  const inverse = chirpTransform(1, multiplyConjugate);

  function createFilter(table: Address): Filter {
    const response = team.allocate(paddedBytes);
    const filter = padded.createFilter(response);
    return {
      prepare() {
        crew.once(() => {
          inverse(response, table);
          clear(response + bytes + padding.from * COMPLEX_BYTES, (padding.to - padding.from) * COMPLEX_BYTES);
          const lags = response + ownStart;
          combine(lags, 1 / paddedLength, lags, 0, lags, ownBytes);
          crew.barrier();
          // The negative lags repeat the positive ones, from the second on.
          const skipped = own.from === 0 && ownCount > 0 ? COMPLEX_BYTES : 0;
          copy(lags + paddedBytes - bytes + skipped, lags + skipped, ownBytes - skipped);
          crew.barrier();
          padded.forward(response, response);
        });
        filter.prepare();
      },
      apply(target, source) {
        copy(work + ownStart, source + ownStart, ownBytes);
        convolveWork(filter);
        copy(target + ownStart, work + ownStart, ownBytes);
        crew.barrier();
      },
    };
  }

  return { frequency: (position) => position, forward: chirpTransform(-1, multiply), inverse, createFilter };
}
