// What schemes say of themselves, where the parts that they share say it for them.
import type { OptionValue } from "../problem/problem.js";

export type OptionSpec = { description: string } & (
  | { choices: readonly OptionValue[] }
  | { number: "positive" | "positive integer" }
);

/**
 * `space` is Infinity for spectral accuracy. Where the error has a term in both dt and h, refinement must keep
 * dt ~ h^dtPerSpacing: 2 for a term dt^2/h^2, and 1 for a term in dt h, which leaves order 1 on a fixed grid.
 */
export interface Order {
  time: number;
  space: number;
  dtPerSpacing?: 1 | 2;
}
