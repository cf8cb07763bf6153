import type { Feature } from "../equation/features.js";
import type { Field } from "../fields/field.js";
import type { Mesh } from "../fields/mesh.js";
import type { Team } from "../parallel/team.js";
import type { OptionValue, Problem } from "../problem/problem.js";

export type OptionSpec = { description: string } & (
  | { choices: readonly OptionValue[] }
  | { number: "positive" | "positive integer" }
);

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
  /** What it can serve under some options. A problem with any other feature is refused, so no term is ever ignored. */
  features: readonly Feature[];
  options: Specs;
  /** Sets of options that between them use every choice. `compare` tries each, and the tests loop over them. */
  variants: readonly Given<Specs>[];
  /** Fills in the defaults. Throws an `inputError` for a pairing that it cannot serve, or an option that would be idle. */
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
  /**
   * `space` is Infinity for spectral accuracy. Where the error has a term in both dt and h, refinement must keep
   * dt ~ h^dtPerSpacing: 2 for a term dt^2/h^2, and 1 for a term in dt h, which leaves order 1 on a fixed grid.
   */
  order: { time: number; space: number; dtPerSpacing?: 1 | 2 };
  /** What can be said before any data exists. */
  warnings?: readonly string[];
  /** The largest stable dt for the linear part, if there is one. */
  stableStep?: number;
  /** The most threads that the scheme can use, where that is fewer than the grid allows. */
  mostThreads?: number;
  /** Where that is more than one. The default number of threads grows with it. */
  unknownsPerPoint?: number;
  /** A factory in the sense of `Team`: it allocates, and defers all else. */
  create(context: Context): Stepper;
}

export interface Context {
  team: Team;
  problem: Problem;
  mesh: Mesh;
  /** Running totals, for the stepper to add to. `linear` counts V-cycles and other linear iterations. */
  iterations: { linear: number; nonlinear: number };
  /** Tells the user, once per `topic` in a run. Only the leading member's calls count. */
  warn(topic: string, message: string): void;
}

/**
 * All that a checkpoint must hold for the run to go on bit for bit. The names are part of the checkpoint format.
 * After a restore the stepper gets no `start`, so it must derive anything else from these on demand.
 */
export interface State {
  fields: Readonly<Record<string, Field>>;
  /** Finite numbers that every member keeps alike. A restore assigns into this object. */
  numbers?: Record<string, number>;
}

export interface Observation {
  /**
   * The scheme's own discrete forms, under the same names each time: `energy`, `momentum_x` and so on. `mass` and
   * `mass_<component>` are taken from the outputs, unless they are given here.
   */
  invariants: Record<string, number>;
  /** For spectral schemes: the share of the mass in the top sixth of the wavenumbers, on the worst axis. */
  spectralTail?: number;
}

/** The ways to move on. `problem.time.kind` says which one a stepper must offer. All are collective. */
export type Advance =
  | {
      kind: "fixed";
      /** From t to t + dt. `index` counts from 0, and dt is always `problem.time.dt`. */
      step(t: number, dt: number, index: number): void;
    }
  | {
      kind: "adaptive";
      /** The estimate shrinks like dt to this power. */
      errorOrder: number;
      /** Tries a step, leaving the state alone. Returns its estimated largest error over max|u|; 0 for a zero field. */
      attempt(t: number, dt: number): number;
      /** Makes the last attempt the state. */
      accept(): void;
    }
  | {
      kind: "ground-state";
      /** One iteration. Returns the residual, which the loop compares with the tolerance. */
      iterate(): number;
    };

/** One member's part in a running scheme. Its methods are collective, and throw a `numericalError` on failure. */
export interface Stepper {
  state: State;
  /** Fills the state from `problem.initial` (see `loadInitial`). Not called on a resume. */
  start(t: number): void;
  advance: Advance;
  /** What is stored: each component, then `long_wave` or `poisson_potential`. Valid after `observe`. */
  outputs: Readonly<Record<string, Field>>;
  /** Where the outputs live, if not on the grid. */
  outputMesh?: Mesh;
  /** Brings `outputs` to the state's time t. It must not change what later steps compute, so output never changes a result. */
  observe(t: number): Observation;
}
