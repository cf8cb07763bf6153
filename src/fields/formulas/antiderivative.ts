// Integrals of a function g(rho, t) over the density: in closed form where there is one, otherwise by quadrature.
import { multiply, type Real, rowInput, select } from "./graph.js";
import { createQuadrature } from "./mean-value.js";
import { closedMean } from "./powers.js";

type OfDensity = (rho: Real, t: Real, given: readonly Real[]) => Real;

/** (G(q) - G(p)) / (q - p), where G' = g, without cancellation. It is g(p) where q = p. `given` is all else that g reads. */
export function meanValue(g: OfDensity, p: Real, q: Real, t: Real, given: readonly Real[] = []): Real {
  const probe = rowInput(0);
  return (
    closedMean(g(probe, t, given), probe, p, q) ?? {
      kind: "operator",
      operator: {
        rows: [p, q, ...given],
        numbers: [t],
        create(team, mesh) {
          const mean = createQuadrature(team, mesh, g, given.length);
          return (segment, rows, numbers) => mean(segment, numbers[0], rows);
        },
      },
    }
  );
}

/** G(rho), with G(0) = 0. */
export function antiderivative(g: OfDensity, rho: Real, t: Real): Real {
  return select(rho, multiply(rho, meanValue(g, 0, rho, t)), 0);
}
