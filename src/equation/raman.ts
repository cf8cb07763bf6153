import { createDensity } from "../fields/density.js";
import { complexField, type Field, realField, segmentAddress } from "../fields/field.js";
import { gridMesh } from "../fields/mesh.js";
import type { Multiplier, PassHook, Spectral } from "../operators/spectral/spectral.js";
import type { Equation } from "../problem/problem.js";

type Raman = NonNullable<Equation["raman"]>;

/**
 * The filter rho -> (1 - f) rho + f (h * rho) on a periodic line, with the causal response
 * h(x) = (tau1^2 + tau2^2)/(tau1 tau2^2) exp(-x/tau2) sin(x/tau1). It keeps real and imaginary parts apart.
 */
export function ramanFilter(spectral: Spectral, { fraction, tau1, tau2 }: Raman): Multiplier {
  const total = tau1 ** 2 + tau2 ** 2;
  return spectral.multiplier(0, (k, mode) => {
    // The transform of h is total / (re + i im).
    const re = total - (k * tau1 * tau2) ** 2;
    const im = 2 * k * tau1 ** 2 * tau2;
    const scale = (fraction * total) / (re * re + im * im);
    const isNyquist = 2 * Math.abs(mode) === spectral.axes[0].intervals;
    return [1 - fraction + scale * re, isNyquist ? 0 : -scale * im];
  });
}

/** Gives a collective for the density that g sees under a Raman response. The real field holds until the next call. */
export function createRamanDensity(spectral: Spectral, raman: Raman): (components: readonly Field[]) => Field {
  const { team } = spectral;
  const { interleave } = team.kernels("vector");
  const { realParts } = team.kernels("fibre");
  const mesh = gridMesh(spectral.axes);
  const filter = ramanFilter(spectral, raman);
  const density = createDensity(team);
  const work = complexField(team, mesh);
  const delayed = realField(team, mesh);

  return (components) => {
    const hook: PassHook = {
      before: (segment) => interleave(segmentAddress(work, segment), density(components, segment), 0, segment.count),
      after: (segment) => realParts(segmentAddress(delayed, segment), segmentAddress(work, segment), segment.count),
    };
    spectral.pass([work], [work], filter, hook);
    return delayed;
  };
}
