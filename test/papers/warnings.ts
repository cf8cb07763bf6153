// A warning on a run that is accurate is a false alarm. Each paper's runs are held to that, but for those listed here.
import type { Row, Solved } from "./paper.js";

const ACCURATE = 0.01;

const STABILITY = /is past the stability limit/;
const ENERGY = /the energy, which this equation conserves, has drifted/;
const CHANGING_FACTORS = /the potential inside the ADI factors changes in time/;

/** What the first release already said of accurate runs, by problem and method. Add nothing to it. */
const RELEASED: Record<string, RegExp> = {
  "S1: leapfrog": STABILITY,
  "S2: leapfrog": STABILITY,
  "H1: implicit-explicit": ENERGY,
  "H2: leapfrog": STABILITY,
  "H3: split-step": ENERGY,
  "one: FW": STABILITY,
  "P3, eps = 0.01: SSS": /the spectrum has reached the grid's limit/,
  "solitary wave: (36), J0 = 60": STABILITY,
  "Example 3: ADI (8), with (21)": CHANGING_FACTORS,
  "Example 3: ADI (8), with (23)": CHANGING_FACTORS,
  "oblique soliton: ADI (8), with (23)": CHANGING_FACTORS,
  "forced wave: ADI (8)": CHANGING_FACTORS,
};

/** The new warnings of a run whose errors, as far as they are known, are all below 1% of its largest value. */
export function falseAlarms(row: Row, { summary }: Solved, figures: Record<string, number>): string[] {
  const errors = [
    ...Object.values(summary.error ?? {}).map(({ max }) => max),
    ...Object.entries(figures).flatMap(([name, figure]) => (/error|distance/.test(name) ? [figure] : [])),
  ];
  if (errors.length === 0 || Math.max(...errors) >= ACCURATE * Math.max(...Object.values(summary.max_abs))) return [];
  return summary.warnings.filter((warning) => !RELEASED[`${row.problem}: ${row.method}`]?.test(warning));
}
