import { inputError } from "../../errors.js";
import type { Axis } from "../../problem/problem.js";
import { type Form, spectrumOf } from "./spectrum.js";

const BISECTIONS = 24;
/** Thresholds settle within a few cells. The search for one uses no more than this, to stay quick. */
const SEARCH_CELLS = 32;

/** At or below this penalty, some wave over the cells has no positive energy. */
function facePenaltyLimit(degree: number): number {
  return (degree * (degree + 1)) / 2;
}

/** The wall penalty at which D + strength v v^T turns singular, which is where strength v^T D^-1 v = -1. */
function wallPenaltyLimit(cells: number, form: Form): number {
  const { eigenvalues, wallValues } = spectrumOf({ intervals: cells, spacing: 1, boundary: "dirichlet" }, form);
  const responses = wallValues.map((values) => values.reduce((sum, v, mode) => sum + v ** 2 / eigenvalues[mode], 0));
  return 2 * form.penalty - 1 / (2 * Math.max(...responses));
}

function isCoercive(cellCounts: readonly number[], form: Form): boolean {
  if (form.penalty <= facePenaltyLimit(form.degree)) return false;
  return (
    form.wallPenalty >= 2 * form.penalty ||
    cellCounts.every((cells) => form.wallPenalty > wallPenaltyLimit(cells, form))
  );
}

/** The least penalty, if the wall penalty keeps its ratio to it. */
function penaltyLimit(cellCounts: readonly number[], { degree, penalty, wallPenalty }: Form): number {
  const ratio = wallPenalty / penalty;
  let low = facePenaltyLimit(degree);
  if (ratio >= 2 || cellCounts.length === 0) return low;
  const fewerCells = cellCounts.map((cells) => Math.min(cells, SEARCH_CELLS));
  // A wall penalty of 2 (degree + 1)^2 always suffices.
  let high = (2 * (degree + 1) ** 2) / Math.min(1, ratio);
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = Math.sqrt(low * high);
    if (isCoercive(fewerCells, { degree, penalty: middle, wallPenalty: ratio * middle })) high = middle;
    else low = middle;
  }
  return high;
}

const show = (limit: number): number => Number(limit.toPrecision(4));

/** Refuses penalties that leave the form without a positive energy. */
export function checkCoercivity(axes: readonly Axis[], form: Form): void {
  const { degree, penalty, wallPenalty } = form;
  const cellCounts = axes.filter((axis) => axis.boundary === "dirichlet").map((axis) => axis.intervals);
  if (isCoercive(cellCounts, form)) return;
  const cause = `is too small for degree ${degree}: the discrete Laplacian would not be coercive.`;
  const scaled = `a penalty above ${show(penaltyLimit(cellCounts, form))}`;
  const ratio = `wall_penalty/penalty kept at ${show(wallPenalty / penalty)}`;
  if (penalty <= facePenaltyLimit(degree)) {
    throw inputError(
      "method.penalty",
      `${penalty} ${cause} Use ${scaled}${wallPenalty < 2 * penalty ? `, with ${ratio}` : ""}.`,
    );
  }
  const wallLimit = show(Math.max(...cellCounts.map((cells) => wallPenaltyLimit(cells, form))));
  throw inputError(
    "method.wall_penalty",
    `${wallPenalty} ${cause} Use more than ${wallLimit}, or ${scaled} with ${ratio}.`,
  );
}
