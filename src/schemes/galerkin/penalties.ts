import { inputError } from "../../errors.js";
import { type PenaltyForm, spectrumOf } from "../../operators/galerkin/spectrum.js";
import type { Axis } from "../../problem/problem.js";

const BISECTIONS = 24;
/** Thresholds settle within a few cells, so no more than these are looked at: to decide, and to search for one. */
const DECIDING_CELLS = 256;
const SEARCH_CELLS = 32;
/** The lowest eigenvalues have a relative rounding error of a few times 1e-16 penalty cells^2. */
const MOST_CONDITION = 1e11;

/** At or below this penalty, some wave over the cells has no positive energy. */
function facePenaltyLimit(degree: number): number {
  return (degree * (degree + 1)) / 2;
}

/** The wall penalty at which D + strength v v^T turns singular, which is where strength v^T D^-1 v = -1. */
function wallPenaltyLimit(cells: number, form: PenaltyForm): number {
  const { eigenvalues, wallValues } = spectrumOf({ intervals: cells, spacing: 1, boundary: "dirichlet" }, form);
  const responses = wallValues.map((values) => values.reduce((sum, v, mode) => sum + v ** 2 / eigenvalues[mode], 0));
  return 2 * form.penalty - 1 / (2 * Math.max(...responses));
}

function isCoercive(cellCounts: readonly number[], form: PenaltyForm): boolean {
  if (form.penalty <= facePenaltyLimit(form.degree)) return false;
  return (
    form.wallPenalty >= 2 * form.penalty ||
    cellCounts.every((cells) => form.wallPenalty > wallPenaltyLimit(cells, form))
  );
}

/** The least penalty, if the wall penalty keeps its ratio to it. */
function penaltyLimit(cellCounts: readonly number[], { degree, penalty, wallPenalty }: PenaltyForm): number {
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

function checkCondition(axes: readonly Axis[], { penalty, wallPenalty }: PenaltyForm): void {
  const most = Math.max(100, MOST_CONDITION / Math.max(...axes.map((axis) => axis.intervals)) ** 2);
  const cause = "is so large that rounding errors would spoil the result on this grid. Use at most";
  if (penalty > most) throw inputError("method.penalty", `${penalty} ${cause} ${show(0.999 * most)}.`);
  if (wallPenalty > 2 * most) throw inputError("method.wall_penalty", `${wallPenalty} ${cause} ${show(1.998 * most)}.`);
}

/** Refuses penalties that leave the form without a positive energy, or that drown it in rounding errors. */
export function checkPenalties(axes: readonly Axis[], form: PenaltyForm): void {
  checkCondition(axes, form);
  const { degree, penalty, wallPenalty } = form;
  const walled = axes.filter((axis) => axis.boundary === "dirichlet");
  const cellCounts = [...new Set(walled.map((axis) => Math.min(axis.intervals, DECIDING_CELLS)))];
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
