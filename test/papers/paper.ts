// The format of a paper's check values. Each paper is the default export of a file AUTHOR-YEAR.ts beside this one.
import type { Problem } from "../../src/problem/problem.js";
import type { Solution } from "../../src/run/solve.js";

export interface Solved extends Solution {
  problem: Problem;
  /** The first snapshot, laid out like `fields`. */
  initialFields: Solution["fields"];
}

/** Dotted keys of a run file, as `--set` takes them: `{ "grid.intervals": 800, "method.scheme": "leapfrog" }`. */
export type Settings = Record<string, unknown>;

/** Something to read off a finished run. */
export interface Quantity {
  /** With its norm, as the verification page prints it. */
  name: string;
  /** `rerun` solves the row's problem with further settings, for a reference. Equal runs are made once. */
  measure(run: Solved, rerun: (changes: Settings) => Promise<Solved>): number | Promise<number>;
}

export interface Value {
  quantity: Quantity;
  /** What the paper prints, if anything. */
  paper?: number | string;
  /** From an independent computation with NumPy. psigrid must match this one or, without it, the paper's. */
  computed?: number | { below: number };
  /** Relative. The default is the paper's. */
  tolerance?: number;
}

/** One run. */
export interface Row {
  /** The paper's names for the problem and the method. */
  problem: string;
  method: string;
  /** A file in examples/, without `.toml`. The row's settings replace its whole `[method]` if they name a scheme. */
  example: string;
  set: Settings;
  /** "overflow": the run must end in a numerical failure. */
  values: readonly Value[] | "overflow";
  /** Part of `npm test`, so a fraction of a second. `npm run verify` runs all rows. */
  quick?: boolean;
}

export interface Misprint {
  place: string;
  printed: string;
  correct: string;
}

/** How much of the paper's own tables the rows check. */
export interface Coverage {
  tables: readonly [table: string, checked: string, leftOut?: string][];
  /** What the counts count, what else is left out, and why. */
  remarks: string;
}

/** Its text is Markdown, and goes into docs/verification.md. */
export interface Paper {
  /** Authors and year. */
  title: string;
  /** What a reader needs to understand the rows, and why the paper's figures differ where they do. */
  notes: string;
  /** Relative, against the computed values. */
  tolerance: number;
  rows: readonly Row[];
  coverage: Coverage;
  misprints: readonly Misprint[];
}
