import { createCoefficient } from "../../fields/coefficient.js";
import { COMPLEX_BYTES, complexField, type Field, segmentAddress } from "../../fields/field.js";
import { forEachSegment } from "../../fields/mesh.js";
import { eigenvalue } from "../../operators/poisson/eigenvalue.js";
import { createSpectral } from "../../operators/spectral/spectral.js";
import type { Context } from "../scheme.js";

/** Collective. target = base - i s ((a K + V) u + source). The target must be none of the others. */
export type ExplicitStep = (target: Field, base: Field, s: number, u: Field, t: number, source?: Field) => void;

/** K is the compact form of -Lap. It takes Dirichlet walls to be zero. */
export function createExplicitStep({ team, mesh, problem }: Context): ExplicitStep {
  const { axes, equation } = problem;
  const { addScaled, combine } = team.kernels("vector");
  const { addProduct } = team.kernels("implicit-terms");
  const spectral = createSpectral(team, axes);
  const [alongX, alongY] = axes.map((axis, index) =>
    spectral.multiplier(index, (k) => [equation.kinetic * eigenvalue("compact", axis, k), 0]),
  );
  const secondPart = alongY && complexField(team, mesh);
  const potential = equation.potential && createCoefficient(team, mesh, equation.potential, { once: true });

  return (target, base, s, u, t, source) => {
    spectral.pass([target], [u], alongX);
    if (secondPart) spectral.pass([secondPart], [u], alongY);
    forEachSegment(team, mesh, (segment) => {
      const sum = segmentAddress(target, segment);
      for (const part of [secondPart, source]) {
        if (part) combine(sum, 1, sum, 1, segmentAddress(part, segment), segment.count * COMPLEX_BYTES);
      }
      const given = potential?.values(segment, t);
      if (given) addProduct(sum, sum, 1, given.re, given.im, segmentAddress(u, segment), segment.count);
      addScaled(sum, segmentAddress(base, segment), 0, -s, sum, segment.count);
    });
    team.barrier();
  };
}
