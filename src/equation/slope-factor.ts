import type { Complex } from "../complex.js";
import type { Problem } from "../problem/problem.js";

/** What H is multiplied by in du/dt: -i, less the damping, or -1 in imaginary time. */
export function slopeFactor({ time, equation: { damping = 0 } }: Problem): Complex {
  return time.kind !== "ground-state" && time.imaginary ? { re: -1, im: 0 } : { re: 0 - damping, im: -1 };
}
