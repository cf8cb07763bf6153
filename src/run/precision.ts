import type { Problem } from "../problem/problem.js";
import { formatNumber } from "../units.js";
import type { Row } from "./time-loop.js";

/** Below this, a float32 has fewer than its 7 digits. */
const LEAST_SINGLE = 2 ** -126;

/** For a snapshot that single precision cannot hold, as fields in SI units can be. By topic. */
export function precisionConcerns({ output }: Problem, { t, sample }: Row): [string, string][] {
  if (!output.thinning?.isSingle) return [];
  return Object.entries(sample.maxAbs)
    .filter(([, largest]) => largest > 0 && (largest < LEAST_SINGLE || Math.fround(largest) === Infinity))
    .map(([name, largest]) => [
      `precision of ${name}`,
      `At t = ${formatNumber(t)}, max |${name}| is ${formatNumber(largest, 2)}, beyond the range of single precision (1e-38 to 3e38), so its snapshot is spoilt. The run itself is not. Use output.precision = "double", or other units.`,
    ]);
}
