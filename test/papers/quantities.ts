import { type Complex, evaluate } from "../../src/problem/formula/evaluate.js";
import type { Quantity, Settings, Solved } from "./paper.js";

const of = (field: string): string => (field === "u" ? "" : ` of ${field}`);

/** The largest modulus of the complex difference from the exact solution, at the end. */
export function maxError(field = "u"): Quantity {
  return { name: `max error${of(field)}`, measure: ({ summary }) => summary.error[field].max };
}

export function l2Error(field = "u"): Quantity {
  return { name: `L2 error${of(field)}`, measure: ({ summary }) => summary.error[field].l2 };
}

export function maxModulus(field = "u"): Quantity {
  return { name: `max abs(${field})`, measure: ({ summary }) => summary.max_abs[field] };
}

export function invariant(name: string): Quantity {
  return { name, measure: ({ summary }) => summary.invariants[name].final };
}

/** The values of a 1D field at the end, or at the start if `snapshot` is 0. */
export function lineOf({ fields, initialFields, axes }: Solved, field = "u", snapshot = -1): Complex[] {
  const values = (snapshot === 0 ? initialFields : fields)[field];
  const isComplex = values.length > axes[0].points;
  return Array.from({ length: axes[0].points }, (_, j) =>
    isComplex ? { re: values[2 * j], im: values[2 * j + 1] } : { re: values[j], im: 0 },
  );
}

/** The largest difference between the moduli of a 1D field and of the exact solution. It ignores the phase. */
export const modulusError: Quantity = {
  name: "max error of abs(u)",
  measure(run) {
    const { from, spacing } = run.axes[0];
    return lineOf(run).reduce((largest, { re, im }, j) => {
      const exact = evaluate(run.problem.exact.u.tree, { x: from + j * spacing, t: run.summary.t });
      return Math.max(largest, Math.abs(Math.hypot(re, im) - Math.hypot(exact.re, exact.im)));
    }, 0);
  },
};

/** The largest complex difference at the points that two lines share. `reference` is periodic, and may be finer. */
export function distance(line: Complex[], reference: Complex[]): number {
  const stride = Math.round(reference.length / line.length);
  return line.reduce((largest, { re, im }, j) => {
    const other = reference[(j * stride) % reference.length];
    return Math.max(largest, Math.hypot(re - other.re, im - other.im));
  }, 0);
}

/** The distance of a 1D field from that of a second run, with further settings. */
export function distanceTo(name: string, reference: Settings): Quantity {
  return { name, measure: async (run, rerun) => distance(lineOf(run), lineOf(await rerun(reference))) };
}
