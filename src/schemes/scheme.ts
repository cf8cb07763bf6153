import type { Context } from "../equation/context.js";
import type { Feature } from "../equation/features.js";
import type { OptionValue, Problem } from "../problem/problem.js";
import type { OptionSpec, Order } from "../stepping/options.js";
import type { Stepper } from "../stepping/stepper.js";

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

/** The options that the user gave, each already checked against its spec. */
export type Given<Specs extends OptionSpecs> = {
  [Key in keyof Specs]?: Specs[Key] extends { choices: readonly (infer Choice)[] } ? Choice : number;
};

export interface Scheme<Specs extends OptionSpecs = OptionSpecs> {
  name: string;
  /** One line for `psigrid schemes`. */
  summary: string;
  dimensions: readonly number[];
  /** What it supports under some options. A problem with any other feature is refused, so no term is ever ignored. */
  features: readonly Feature[];
  options: Specs;
  /** Sets of options that between them use every choice. `compare` tries each, and the tests loop over them. */
  variants: readonly Given<Specs>[];
  /** Fills in the defaults. Throws an `inputError` for a pairing that it does not support, or an option that would be idle. */
  plan(problem: Problem, given: Given<Specs>): Plan;
}

/** Infers the type of `given` from `options`. */
export function defineScheme<const Specs extends OptionSpecs>(scheme: Scheme<Specs>): Scheme {
  return scheme as unknown as Scheme;
}

/** A scheme applied to one problem. Making it is cheap and touches no memory. */
export interface Plan {
  /** Every option in effect. Planning again with these must give the same plan: `resume` does so. */
  options: Record<string, OptionValue>;
  order: Order;
  /** What can be said before any data exists. */
  warnings?: readonly string[];
  /** The largest stable dt for the linear part, if there is one. */
  stableStep?: number;
  /** The most threads that the scheme can use, where that is fewer than the grid allows. */
  mostThreads?: number;
  /** In 2D, where thinner strips gain nothing. It bounds the default number of threads. */
  rowsPerThread?: number;
  /** Where that is more than one. The default number of threads grows with it. */
  unknownsPerPoint?: number;
  /** A factory in the sense of `Team`: it allocates, and defers all else. */
  create(context: Context): Stepper;
}
