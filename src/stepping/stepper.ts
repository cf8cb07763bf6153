import type { Observation } from "../equation/invariants.js";
import type { Field } from "../fields/field.js";
import type { Mesh } from "../fields/mesh.js";

import type { Accuracy } from "./accuracy.js";

/**
 * All that a checkpoint must hold for the run to go on bit for bit. The names are part of the checkpoint format.
 * After a restore the stepper gets no `start`, so it must derive anything else from these on demand.
 */
export interface State {
  fields: Readonly<Record<string, Field>>;
  /** Finite numbers that every thread keeps alike. A restore assigns into this object. */
  numbers?: Record<string, number>;
}

/** What a search for stationary states adds to the summary. Energies are in the units of H. */
export interface Findings {
  chemical_potentials?: Record<string, number>;
  energies?: number[];
  starts?: { energy: number; residual: number }[];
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
      /** Set if a step of a new length costs more than another of the last one's. */
      prefersEqualSteps?: boolean;
      /** Tries a step, leaving the state alone. Returns its estimated largest error over max|u|; 0 for a zero field. */
      attempt(t: number, dt: number): number;
      /** Makes the last attempt the state. */
      accept(): void;
    }
  | {
      kind: "ground-state";
      /** How many starts are tried, one after another. */
      starts: number;
      /** One iteration. The search ends with no start left, and the residual within the tolerance. */
      iterate(): { residual: number; startsLeft: number };
      /** For the state as it stands. */
      report(): { residual: number; findings: Findings };
      /** Of several states, chooses the one that `observe` gives. At first that is state 0. */
      select?(state: number): void;
    };

/** One thread's part in a running scheme. Its methods are collective, and throw a `numericalError` on failure. */
export interface Stepper {
  state: State;
  /** Fills the state from `problem.initial` (see `loadInitial`). Not called on a resume. */
  start(t: number): void;
  advance: Advance;
  /** Without it, fixed steps go unguarded. */
  accuracy?: Accuracy;
  /** What is stored: each component, then `long_wave` or `poisson_potential`. Valid after `observe`. */
  outputs: Readonly<Record<string, Field>>;
  /** Where the outputs live, if not on the grid. */
  outputMesh?: Mesh;
  /** Brings `outputs` to the state's time t. It must not change what later steps compute, so output never changes a result. */
  observe(t: number): Observation;
}
