import { conservedBy } from "../equation/conservation.js";
import { isComplex } from "../equation/features.js";
import { distinctTerms, mapPotentials } from "../problem/components.js";
import type { Problem } from "../problem/problem.js";
import { hasAbsorbingLayer } from "../run/box-edges.js";
import { formatNumber } from "../units.js";

/** A smaller share of the mass needs no explaining. */
const NOTABLE = 1e-3;

/** Says where the mass went, if the potential is what took or gave it. */
export function explainMassChange(
  problem: Problem,
  t: number,
  { initial, final }: { initial: number; final: number },
): string | undefined {
  const { equation, axes } = problem;
  const change = final / initial - 1;
  if (!(Math.abs(change) > NOTABLE) || !distinctTerms(equation, "potential").some(isComplex)) return undefined;
  const isLayer = change < 0 && axes.some((axis) => hasAbsorbingLayer(problem, axis, t));
  const cause = isLayer ? "the absorbing layer" : equation.fibre ? "the loss or gain" : "the imaginary part of V";
  const isOnlyCause = conservedBy({ ...problem, equation: mapPotentials(equation, () => undefined) }).mass;
  if (!isOnlyCause) return isLayer ? "the absorbing layer is one cause of that" : undefined;
  // The last of the mass must not be rounded away.
  const share =
    change < -0.995 ? `all but ${formatNumber(final / initial, 2)}` : `${formatNumber(100 * Math.abs(change), 3)}%`;
  return `${cause} ${change < 0 ? "removed" : "added"} ${share} of the mass`;
}
