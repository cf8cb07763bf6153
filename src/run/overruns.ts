// A table that is asked past its end gives NaN, and leaves a note. So a trial step or an unchosen branch does no harm, and a
// failure that follows from it can be given its true cause.
import { PsigridError } from "../errors.js";
import { overrunError } from "../problem/formula/spline.js";
import type { Problem } from "../problem/problem.js";
import { formatNumber } from "../units.js";
import type { Row } from "./time-loop.js";

/** Does the work. If that fails where a table was asked past its end, the error says so. */
export async function explainingOverruns<Result>(
  { tables = [], time }: Problem,
  work: () => Result | Promise<Result>,
  position?: () => { t: number },
): Promise<Result> {
  for (const { overrun } of tables) overrun.fill(Number.NaN);
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof PsigridError) || error.kind === "system") throw error;
    const when = position && time.kind !== "ground-state" ? ` near t = ${formatNumber(position().t, 8)}` : "";
    throw tables.map((table) => overrunError(table, when)).find(Boolean) ?? error;
  }
}

/** An observable that is not finite ends no run by itself. Gives an error if a table's end is the cause. */
export function overrunInObservables({ tables = [] }: Problem, rows: readonly Row[]): PsigridError | undefined {
  const isSpoilt = ({ sample }: Row): boolean => !Object.values(sample.observables ?? {}).every(Number.isFinite);
  const error = tables.map((table) => overrunError(table)).find(Boolean);
  return error && rows.some(isSpoilt) ? error : undefined;
}
